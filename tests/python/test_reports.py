"""What each kind of report says, on screen and on paper."""

import hashlib
import io
import os
import re
import shlex
import subprocess
import unicodedata
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
import shapely
from inputs import CENTRE, CRS, DEMO, DRILLING, VALLEY, csv, layer, near
from pypdf import PdfReader
from pytest import approx
from viewing import body, drawn_map, figure_titles, number, point_at, saved, table, tiles

DECLUSTER = ["decluster", *DEMO, "--value", "au", "--method", "both"]
RAINFALL = ["rainfall", VALLEY / "gauges.csv", "--series", VALLEY / "rain.csv", "-b", VALLEY / "catchments.geojson"]
RAINFALL += ["--zone", "name"]
PATTERN = ["pattern", *DEMO, "--simulations", 99]
EVERY_COMMAND = [
    DECLUSTER,
    RAINFALL,
    PATTERN,
    ["composite", *DRILLING, "--value", "ni", "--length", 2],
    ["polygons", *DEMO, "--value", "au", "--radius", 100],
    ["triangulate", *DEMO],
    ["graph", *DEMO],
    ["contours", *DEMO, "--value", "au", "--interval", 2],
    ["locate", *DEMO],
    ["simulate", *DEMO[1:], "--count", 50],
    ["assign", DEMO[0], "--to", DEMO[0], "--crs", CRS],
]
A4_TEXT_HEIGHT = 1000
A4_TEXT_WIDTH = 680


def test_a_page_holds_enough_to_repeat_its_run(report):
    samples = csv("Jo's holes.csv", x=[0, 9, 0, 3], y=[0, 0, 9, 3])
    page, summary = report("polygons", samples, "--crs", "EPSG:32632", "--radius", "20 ft")
    version = subprocess.check_output([os.environ["THIESSEN"], "--version"], text=True).strip()
    assert summary["warnings"] and page.locator(".verbatim dd").all_text_contents() == summary["warnings"]
    assert page.locator(".warnings li").count() == len(summary["warnings"])
    text = page.locator("main").inner_text()
    assert all(fact in text for fact in (version, samples, "4 rows", "EPSG:32632", "--duplicates"))

    first = Path("report.html").read_bytes()
    Path("report.html").unlink()
    _, *arguments = shlex.split(page.locator(".command").inner_text())
    subprocess.run([os.environ["THIESSEN"], *arguments], check=True, capture_output=True)
    assert Path("report.html").read_bytes() == first


def test_declustering_sets_the_methods_side_by_side(report):
    page, summary = report(*DECLUSTER)
    polygon, cell = summary["results"]
    means = {"Plain mean": polygon["naive_mean"], "Polygon mean": polygon["mean"], "Cell mean": cell["mean"]}
    assert {label: number(tiles(page)[label]) for label in means} == approx(means, rel=5e-4)
    assert figure_titles(page)[1:] == [
        "Weights in order",
        "Histogram, plain and with polygon weights",
        "Histogram, plain and with cell weights",
        "Cumulative distribution",
        "Declustered mean against cell size",
        "Grid and weights at one cell size",
        "Tonnage at or above each cutoff",
        "Mean grade at or above each cutoff",
        "Variogram",
        "Boundary sensitivity",
    ]


def test_the_slider_shows_the_weights_of_each_cell_size(report):
    # At a size of 10 the first two samples share a cell; at 1 none do.
    samples = csv("holes.csv", id=list("abcd"), x=[0, 3, 50, 100], y=[0, 3, 25, 50], au=[9, 9, 3, 3])
    page, _ = report(
        "decluster", samples, "--value", "au", "--method", "cell", "--cell-sizes", "1:10:1", "--offsets", 1
    )
    figure = drawn_map(page, 1)
    assert re.fullmatch(r"10 . 10 .*: mean 5 \(chosen\)", figure.locator("output").inner_text())
    assert number(point_at(figure, 0.5)[-3]) == approx(4 / 3, abs=1e-3)
    before = figure.locator("canvas").evaluate("canvas => canvas.toDataURL()")

    figure.get_by_role("slider").press("ArrowLeft")
    assert re.fullmatch(r"1 . 1 .*: mean 6", figure.locator("output").inner_text())
    assert number(point_at(drawn_map(page, 1), 0.501)[-3]) == 1
    assert figure.locator("canvas").evaluate("canvas => canvas.toDataURL()") != before


def test_rainfall_shows_each_catchments_series_and_weights(report):
    page, _ = report(*RAINFALL, "-o", "areal.csv", "--weights", "weights.csv")
    series, weights = pd.read_csv("areal.csv", index_col="time"), pd.read_csv("weights.csv")
    titles = figure_titles(page)
    assert {"Gauges reporting", "When each gauge reports"} < set(titles)
    for name in series:
        assert f"Areal rainfall, {name}" in titles
        heading = page.get_by_role("heading", name=name, exact=True)
        total = heading.locator("xpath=following::dt[.='Total'][1]/../dd").inner_text()
        assert number(total) == approx(series[name].sum(), rel=5e-4)
        rows = [row.split("\t") for row in heading.locator("xpath=following::tbody[1]/tr").all_inner_texts()]
        shown = {gauge: number(weight) for gauge, weight, *_ in rows if number(weight) > 0}
        assert shown == approx(weights[weights["zone"] == name].set_index("gauge")["weight"].to_dict(), abs=1e-4)


def test_a_pattern_report_gives_the_verdict_and_every_envelope(report):
    page, summary = report(*PATTERN)
    assert page.locator(".verdict").inner_text() == "Clustered"
    assert len({result["characteristic"] for result in summary["results"]}) >= 9
    assert page.locator("figure", has_text="Random band").count() >= 10


@pytest.mark.parametrize(
    "command",
    [
        "triangulate",
        "graph --kind gabriel",
        "contours --value au --interval 2",
        "locate --count 3",
    ],
)
def test_other_commands_have_a_map(report, command):
    name, *options = command.split()
    page, _ = report(name, *DEMO, *options)
    assert drawn_map(page).locator(".classes li").count() >= 3


def test_the_last_section_has_the_checksum_of_every_part_of_every_input(report):
    Path("data").mkdir()
    lease = layer("data/lease.shp", [shapely.box(*CENTRE, *CENTRE + 100)])
    holes = csv("data/holes.csv", x=CENTRE[0] + [10, 50, 900], y=CENTRE[1] + [10, 70, 20], au=[1, -999, 3])
    page, _ = report("polygons", holes, "-b", lease, "--value", "au")
    expected = {str(path): hashlib.sha256(path.read_bytes()).hexdigest() for path in Path("data").iterdir()}
    assert {name: row["SHA-256"] for name, row in table(page, "Checksums").items()} == expected
    assert any(
        warning.startswith('holes.csv, column "au"') for warning in page.locator(".warnings li").all_inner_texts()
    )
    assert "data/" not in body(page) and "--" not in body(page)


@pytest.mark.parametrize("command", EVERY_COMMAND, ids=lambda command: command[0])
def test_every_page_opens_with_its_answer_and_ends_with_its_method(report, command):
    page, _ = report(*command)
    assert page.locator("main > *").nth(1).get_attribute("class") == "answer"
    assert 2 <= len(re.findall(r"\.( [A-Z]|$)", page.locator(".answer").inner_text())) <= 3
    assert page.locator("h2").all_inner_texts()[-2:] == ["Method", "To repeat this run"]
    assert "--" not in body(page) and "fixtures" not in body(page) and "NaN" not in body(page)
    terms = page.locator("dfn").all_inner_texts()
    assert len(terms) == len(set(terms))
    first = Path("report.html").read_bytes()
    report(*command)
    assert Path("report.html").read_bytes() == first


@pytest.mark.parametrize("command", EVERY_COMMAND[:4], ids=lambda command: command[0])
def test_a_page_fits_a_phone(report, command):
    page, _ = report(*command, phone=True)
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


@pytest.mark.parametrize("command", EVERY_COMMAND[:4], ids=lambda command: command[0])
def test_a_print_fits_the_paper_and_has_every_map_but_no_control(report, command):
    page, _ = report(*command)
    titles = [title.removesuffix("Save as CSV") for title in page.locator("h4").all_text_contents()]
    firsts = [table.locator("td").first.inner_text() for table in page.locator(".table").all()]
    pdf = page.pdf(prefer_css_page_size=True)
    assert pdf.count(b"/Subtype /Image") >= page.locator("canvas").count()
    sheets = PdfReader(io.BytesIO(pdf)).pages
    assert [round(side / 72 * 25.4) for side in sheets[0].mediabox[2:]] == [210, 297]
    texts = [re.sub(r"\s", "", unicodedata.normalize("NFKC", sheet.extract_text())) for sheet in sheets]
    for title, first in zip(titles, firsts, strict=True):
        after = next(text.partition(title.replace(" ", ""))[2] for text in texts if title.replace(" ", "") in text)
        assert first.replace(" ", "") in after, f"{title} is parted from its table"
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_WIDTH
    assert max(figure.bounding_box()["height"] for figure in page.locator("figure").all()) <= A4_TEXT_HEIGHT
    assert page.locator("button:visible, select:visible, input:visible").count() == 0
    assert page.locator("figure.map:not(.drawn)").count() == 0


def test_every_chart_and_map_saves_as_svg_with_its_title_and_legend(report):
    page, _ = report(*DECLUSTER)
    for figure, title in zip(page.locator("figure").all(), figure_titles(page), strict=True):
        figure.scroll_into_view_if_needed()
        svg = ElementTree.fromstring(saved(figure.get_by_role("button", name="as SVG")))
        texts = [(element.text or "").strip() for element in svg.iter("{http://www.w3.org/2000/svg}text")]
        assert texts[0].endswith(title) and len(texts) > 5
        assert set(figure.locator(".key li, .legend li span").all_inner_texts()) <= set(texts)


def test_a_saved_table_has_plain_numbers_and_keeps_text_as_text(report):
    names = ["=1+1", "1,100", '@a "b"', "</td><img src=x>", "007", "-"]
    boxes = [shapely.box(*near(x, 0), *near(x + 9e3, 2e5)) for x in range(0, 60_000, 10_000)]
    holes = csv("holes.csv", x=[CENTRE[0]], y=[CENTRE[1]], cu_pct=[2.5])
    zones = layer("zones.gpkg", boxes, name=names)
    page, _ = report("polygons", holes, "-b", zones, "--zone", "name", "--value", "cu_pct", "--work-crs", CRS)
    rows = table(page, "Results")
    assert list(rows) == ["'=1+1", "1,100", '\'@a "b"', names[3], "007", "'-"]
    assert [rows["1,100"][column] for column in ("Area (km²)", "Weighted mean (%)")] == ["1800", "2.5"]
    svg = ElementTree.fromstring(saved(drawn_map(page).get_by_role("button", name="as SVG")))
    assert names[0] in {element.text for element in svg.iter()}
