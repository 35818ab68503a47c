"""The map of a report, and a map alone."""

import base64
import mimetypes
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from inputs import CRS, DEMO, csv
from pytest import approx
from viewing import colour_at, drawn_map, legend, point_at, scale_bar


def three_strips(ids=("a", "b", "c"), value="au"):
    """They take 20%, 30% and 50% of the extent, from west to east."""
    samples = csv("holes.csv", id=ids, x=[400_100, 400_300, 400_700], y=[6_600_300] * 3, **{value: [7.5, 2, 4]})
    return ["polygons", samples, "--crs", CRS, "--extent", "400000,6600000,401000,6600600", "--value", value]


def test_pointing_shows_a_samples_id_weight_and_value(report):
    figure = drawn_map(report(*three_strips())[0])
    for across, (name, weight, value) in {
        0.1: ("a", "20%", "7.5"),
        0.4: ("b", "30%", "2"),
        0.9: ("c", "50%", "4"),
    }.items():
        words = point_at(figure, across)
        assert (words[:3], words[-2:]) == ([name, "weight", weight], ["au", value])
    assert point_at(figure, 0.01) == []


def test_colours_are_the_legends_by_weight_or_by_value(report):
    figure = drawn_map(report(*three_strips())[0])
    for theme, labels in {"weight": ["20%", "30%", "50%"], "au": ["7.5", "2", "4"]}.items():
        figure.get_by_label("Colour by").select_option(theme)
        colours = [colour_at(figure, across, 0.3) for across in (0.1, 0.4, 0.9)]
        assert legend(figure) == dict(zip(labels, colours, strict=True))
        assert len(set(colours)) == 3


def test_zooming_and_panning_move_the_ground_and_the_scale_bar(report):
    page, _ = report(*three_strips())
    figure = drawn_map(page)
    assert scale_bar(figure) == "100 m"
    figure.get_by_label("Zoom in").click()
    assert (scale_bar(drawn_map(page)), point_at(figure, 0.1)[0]) == ("50 m", "b")
    page.mouse.down()
    point_at(figure, 0.6)
    page.mouse.up()
    assert point_at(drawn_map(page), 0.3)[0] == "a"
    figure.get_by_label("Show all").click()
    assert (scale_bar(drawn_map(page)), point_at(figure, 0.3)[0]) == ("100 m", "b")


def test_the_weights_in_order_and_the_map_point_at_each_other(report):
    page, _ = report(*three_strips())
    figure, weights = drawn_map(page), page.locator("figure.weights")
    assert [point_at(weights, across)[0] for across in (0.2, 0.5, 0.8)] == ["c", "b", "a"]
    outline, plot = figure.locator(".highlight path").bounding_box(), figure.locator(".plot").bounding_box()
    assert outline["x"] + outline["width"] < plot["x"] + 0.25 * plot["width"]

    point_at(figure, 0.9)
    assert weights.locator(".marker").bounding_box()["x"] < plot["x"] + 0.4 * plot["width"]


def test_users_text_stays_text(report, thiessen):
    ids = ["</script><script>alert(1)</script>", "<img src=x onerror=alert(2)>", "<!--&amp;"]
    title, value = '</title><h1 id="added">&', "<b>au</b>"
    page, _ = report(*three_strips(ids, value), "--title", title, "-o", "map.svg")
    figure = drawn_map(page)
    assert [page.title(), page.locator("h1").inner_text()] == [title, title]
    for across, name in zip((0.1, 0.4, 0.9), ids, strict=True):
        words = " ".join(point_at(figure, across))
        assert words.startswith(name) and value in words
    assert page.locator("img, #added").count() == 0
    assert {title, ids[2]} <= {element.text for element in ElementTree.parse("map.svg").iter()}


def test_a_picture_stands_in_where_scripts_do_not_run(report):
    page, _ = report("polygons", *DEMO, scripts=False)
    assert page.locator("figure.map noscript svg").is_visible()
    assert not page.locator("figure.map canvas").is_visible()


def test_a_hundred_thousand_samples_stay_usable(report):
    rng = np.random.default_rng(1)
    x, y = rng.uniform(0, 10_000, (2, 100_000)).round(2)
    samples = csv("holes.csv", id=[f"DH{row}" for row in range(len(x))], x=x, y=y, au=rng.lognormal(size=len(x)))
    page, _ = report("polygons", samples, "--extent", "0,0,10000,10000", "--value", "au")
    figure = drawn_map(page)
    assert Path("report.html").stat().st_size < 12e6
    assert "Thinned" in figure.locator(".legend").inner_text()
    for _ in range(6):
        figure.get_by_label("Zoom in").click()
    assert "Thinned" not in drawn_map(page).locator(".legend").inner_text()
    assert point_at(figure, 0.5)[0] == f"DH{np.hypot(x - 5000, y - 5000).argmin()}"


def test_a_png_shows_what_a_browser_makes_of_the_svg(thiessen, browser):
    for name in ("map.svg", "map.png"):
        thiessen(*three_strips(), "-o", name)
    shares = """async (source) => {
        const image = Object.assign(new Image(), { src: source });
        await image.decode();
        const context = new OffscreenCanvas(600, 400).getContext("2d");
        context.drawImage(image, 0, 0, 600, 400);
        const counts = new Map();
        for (const pixel of new Uint32Array(context.getImageData(0, 0, 600, 400).data.buffer)) {
            counts.set(pixel, (counts.get(pixel) ?? 0) + 1);
        }
        counts.delete(0xffffffff);
        return [...counts].sort((one, other) => other[1] - one[1]).slice(0, 3);
    }"""
    page = browser.new_page()
    found = [page.evaluate(shares, data_url(name)) for name in ("map.svg", "map.png")]
    page.close()
    assert [colour for colour, _ in found[0]] == [colour for colour, _ in found[1]]
    for strips in found:
        counts = np.array([count for _, count in strips])
        assert counts / counts.sum() == approx([0.5, 0.3, 0.2], abs=0.01)


def data_url(name):
    return f"data:{mimetypes.guess_type(name)[0]};base64,{base64.b64encode(Path(name).read_bytes()).decode()}"
