"""The map's "What if?", against the command on the same changed input."""

import io
import itertools

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from inputs import CENTRE, CRS, DEMO, VALLEY, clustered_points, csv, layer, near, ragged_domain
from pytest import approx
from viewing import drawn_map, number, saved


class Trial:
    def __init__(self, page):
        self.page, self.figure = page, drawn_map(page)
        self.figure.get_by_role("button", name="What if?").press("Enter")

    def click(self, name):
        self.figure.get_by_role("button", name=name).click()

    def field(self, label):
        return self.figure.locator(".trial-tools label", has_text=label).locator("input, select").first

    def choose(self, name):
        self.field("Chosen").select_option(label=name)

    def put(self, x, y):
        for box, at in zip(self.figure.get_by_role("spinbutton").all(), (x, y), strict=False):
            box.fill(str(at))

    def place(self):
        return [float(box.input_value()) for box in self.figure.get_by_role("spinbutton").all()[:2]]

    def settled(self, selector):
        self.figure.and_(self.page.locator("[aria-busy=false]")).wait_for()
        return self.figure.locator(selector)

    def weights(self):
        text = saved(self.figure.get_by_role("button", name="the trial's weights"))
        return pd.read_csv(io.StringIO(text), dtype={"id": str})

    def pixel(self, x, y):
        """Where a place is on the screen, while the whole map shows."""
        self.figure.locator(".plot").scroll_into_view_if_needed()
        script = """(figure, place) => {
            const { origin, step, size } = JSON.parse(figure.querySelector("script").textContent);
            const [, , width, height] = figure.querySelector(".highlight").getAttribute("viewBox").split(" ");
            const view = View.fitting(+width, +height, { left: 0, bottom: 0, right: size[0], top: size[1] });
            const [x, y] = place.map((at, axis) => (at - origin[axis]) / step);
            const box = figure.querySelector(".plot").getBoundingClientRect();
            return [box.left + (view.x(x) * box.width) / width, box.top + (view.y(y) * box.height) / height];
        }"""
        return np.array(self.figure.evaluate(script, [x, y]))

    def drag(self, start, end):
        start, end = self.pixel(*start), self.pixel(*end)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=4)
        self.page.mouse.up()


def holes_in_a_ragged_lease(seed, count=60):
    """Two coincide, and some lie outside."""
    rng = np.random.default_rng(seed)
    layer("lease.gpkg", [ragged_domain(rng)])
    points = np.vstack([near(450, -300), clustered_points(rng, count - 1)]).round(1)
    points[5] = points[6]
    ids = [f"H{row}" for row in range(count)]
    return pd.DataFrame({"x": points[:, 0], "y": points[:, 1], "au": rng.lognormal(size=count).round(2)}, ids)


def command(holes, *options, name="polygons"):
    holes.to_csv("holes.csv", index_label="id")
    return [name, "holes.csv", "-b", "lease.gpkg", "--crs", CRS, "--value", "au", *options]


def assert_matches(trial, thiessen, arguments):
    summary = thiessen(*arguments, "-o", "out.gpkg", "--overwrite")
    expected = gpd.read_file("out.gpkg").groupby("id")["weight"].sum()
    shown = trial.weights().set_index("id")["trial_weight"]
    assert shown.sub(expected, fill_value=0).abs().max() < 1e-4
    assert number(trial.settled(".trial-means .now").inner_text()) == approx(summary["results"][0]["mean"], rel=1e-3)
    listed = trial.settled(".trial-ranks td.now").all_inner_texts()
    assert [number(text) / 100 for text in listed[:5]] == approx(list(expected.nlargest(5)), rel=6e-3)


OPTIONS = [
    "",
    "--outside drop",
    "--radius 150",
    "--anisotropy 30,2.5 --radius 400",
    "--buffer 90",
    "--classes near=100",
]


@pytest.mark.parametrize("seed, options", list(enumerate(OPTIONS)), ids=OPTIONS)
def test_a_drag_a_removal_and_an_addition_give_the_commands_weights(report, thiessen, seed, options):
    holes, options = holes_in_a_ragged_lease(seed), options.split()
    page, summary = report(*command(holes, *options))
    trial, options = Trial(page), [] if "--classes" in options else options

    trial.drag(holes.loc["H0", ["x", "y"]], near(150, 260))
    assert trial.place() == approx(near(150, 260), abs=10)
    holes.loc["H0", ["x", "y"]] = trial.place()
    assert_matches(trial, thiessen, command(holes, *options))

    heaviest = trial.weights()["id"][0]
    trial.choose(heaviest)
    trial.click("Switch off")
    assert_matches(trial, thiessen, command(holes := holes.drop(heaviest), *options))

    trial.click("Add a sample")
    trial.put(*near(1290, 10))
    text = trial.settled(".trial-means").inner_text()
    assert "trial none, as the added sample has no value" in text and "New 1 takes" in text and " ha, or " in text
    trial.field("Its au").fill("7.5")
    holes.loc["New 1"] = [*near(1290, 10), 7.5]
    assert_matches(trial, thiessen, command(holes, *options))

    guard = trial.figure.get_by_label("Guard zone of")
    width = guard.locator("..").inner_text().split()[-2]
    guard.click()
    assert_matches(trial, thiessen, command(holes, *([] if "--buffer" in options else [*options, "--buffer", width])))

    assert number(trial.settled(".trial-means .was").inner_text()) == approx(summary["results"][0]["mean"], rel=5e-4)
    trial.click("Reset the trial")
    assert trial.settled(".trial-means .now").inner_text() == trial.settled(".trial-means .was").inner_text()
    assert trial.weights().eval("run_weight == trial_weight").all()


@pytest.mark.parametrize(
    "points",
    [
        [(0, 0)],
        [(-300, 0), (300, 0)],
        [(x, x) for x in range(-500, 501, 100)],
        [*itertools.product(range(-600, 601, 200), repeat=2)],
    ],
    ids=["one", "two", "line", "grid"],
)
def test_samples_in_a_line_or_a_grid_are_no_trouble(report, thiessen, points):
    holes_in_a_ragged_lease(9)
    holes = pd.DataFrame(CENTRE + points, [f"H{row}" for row in range(len(points))], ["x", "y"])
    holes["au"] = np.arange(len(holes)) + 1.0
    trial = Trial(report(*command(holes))[0])
    trial.choose("H0")
    holes.loc["H0", ["x", "y"]] = near(-800, -800)
    trial.put(*near(-800, -800))
    assert_matches(trial, thiessen, command(holes))


@pytest.mark.parametrize("lean", [0, 8], ids=["vertical", "inclined"])
def test_a_hole_moves_as_one_and_weighs_by_its_thickness(report, thiessen, lean):
    holes = holes_in_a_ragged_lease(11, 30)
    holes = pd.concat(
        [holes.assign(thick=1.5, rock="ox"), holes[::2].assign(x=holes["x"][::2] + lean, thick=4.0, au=0.5, rock="fr")]
    )
    options = ["--hole", "id", "--thickness", "thick", "--density", 2.7, "--by", "rock"]
    trial = Trial(report(*command(holes, *options, name="decluster"))[0])
    trial.choose("H0")
    holes.loc["H0", "x"] -= trial.place()[0] - near(-500, 300)[0]
    holes.loc["H0", "y"] = near(-500, 300)[1]
    trial.put(*near(-500, 300))
    result = thiessen(*command(holes, *options, name="decluster"), "-o", "out.csv")["results"][0]
    expected = pd.read_csv("out.csv").query("rock == @result['by']").set_index("id")["weight"]
    assert trial.weights().set_index("id")["trial_weight"].sub(expected, fill_value=0).abs().max() < 1e-4
    assert number(trial.settled(".trial-means .now").inner_text()) == approx(result["mean"], rel=1e-3)

    trial.click("Add a sample")
    assert "thickness, density or domain is not known" in trial.settled(".trial-means").inner_text()
    assert trial.weights()["trial_area"].max() > 0 and trial.weights()["trial_weight"].isna().all()


def test_a_record_offers_each_catchments_weights_alone(report, thiessen):
    catchments = ["-b", VALLEY / "catchments.geojson", "--zone", "name"]
    trial = Trial(report("rainfall", VALLEY / "gauges.csv", "--series", VALLEY / "rain.csv", *catchments)[0])
    assert "There is no trial depth" in trial.figure.inner_text() and trial.settled(".trial-means .now").count() == 0
    gauges = pd.read_csv(VALLEY / "gauges.csv")
    trial.choose(gauges.iloc[0, 0])
    trial.click("Switch off")
    gauges[1:].to_csv("fewer.csv", index=False)
    thiessen("rainfall", "fewer.csv", *catchments, "--weights", "weights.csv")
    expected = pd.read_csv("weights.csv").set_index(["zone", "gauge"])["weight"].to_dict()
    shown = trial.weights().query("trial_weight > 0").set_index(["zone", "id"])["trial_weight"].to_dict()
    assert shown == approx(expected, abs=1e-4)


def test_the_keyboard_alone_is_enough(report, thiessen):
    holes = holes_in_a_ragged_lease(12)
    page, _ = report(*command(holes))
    trial = Trial(page)
    trial.field("Chosen").press("ArrowDown")
    plot = page.locator("canvas[tabindex]")
    for key in ("ArrowUp", "Shift+ArrowUp", "ArrowLeft", "Delete", "Delete"):
        plot.press(key)
    west, north = holes.loc["H0", "x"] - trial.place()[0], trial.place()[1] - holes.loc["H0", "y"]
    assert west > 0 and north == approx(9 * west, rel=1e-2)
    holes.loc["H0", ["x", "y"]] = trial.place()
    assert_matches(trial, thiessen, command(holes))


def test_a_finger_drags_a_sample_and_a_tap_only_chooses_it(report, thiessen):
    holes = holes_in_a_ragged_lease(13, 12)
    page, _ = report(*command(holes), phone=True)
    trial, start = Trial(page), holes.loc["H0", ["x", "y"]].to_numpy()
    page.touchscreen.tap(*trial.pixel(*start) + 6)
    assert trial.place() == approx(start, abs=1e-3)
    screen, pixel = page.context.new_cdp_session(page), trial.pixel(*start)
    for kind, shift in [("touchStart", 0), ("touchMove", 20), ("touchMove", 60), ("touchEnd", None)]:
        points = [] if shift is None else [{"x": pixel[0], "y": pixel[1] - shift}]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    trial.settled("canvas")
    assert trial.place()[1] > start[1] + 300
    holes.loc["H0", ["x", "y"]] = trial.place()
    assert_matches(trial, thiessen, command(holes))
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_a_print_shows_the_run_and_not_the_trial(report):
    page, _ = report("polygons", *DEMO, "--value", "au")

    def printed():
        page.emulate_media(media="print")
        page.mouse.move(0, 0)
        shown = page.inner_text("main"), page.locator(".map-view").screenshot()
        page.emulate_media(media="screen")
        return shown

    drawn_map(page)
    before, trial = printed(), Trial(page)
    trial.click("Add a sample")
    assert "Trial." in trial.settled(".trial-head").inner_text()
    assert printed() == before


def test_hostile_names_stay_text_in_a_trial(report):
    ids = ["</script><img src=x onerror=alert(1)>", "=cmd|'/c calc'!A1", "<!--"]
    holes = csv("holes.csv", id=ids, x=[0, 9, 0], y=[0, 0, 9], **{"<b>au</b>": [1, 2, 3]})
    page, _ = report("polygons", holes, "--value", "<b>au</b>", "--buffer", 3)
    trial = Trial(page)
    trial.choose(ids[0])
    assert f"{ids[0]} takes" in trial.settled(".trial-means").inner_text() and "<b>au</b>" in trial.figure.inner_text()
    assert set(trial.weights()["id"]) == {ids[0], f"'{ids[1]}", ids[2]}
    assert page.locator("img").count() == 0


def test_two_thousand_samples_are_offered_and_a_larger_job_says_why_not(report, thiessen):
    holes = holes_in_a_ragged_lease(14, 2000)
    trial = Trial(report(*command(holes))[0])
    trial.choose("H0")
    trial.click("Switch off")
    assert_matches(trial, thiessen, command(holes.drop("H0")))
    page, _ = report(*command(holes_in_a_ragged_lease(14, 5001)))
    assert "there are over 5,000 samples" in page.inner_text(".no-trial") and page.locator(".what-if").count() == 0
    assert "d3-delaunay" not in page.content()


@pytest.mark.parametrize("options", ["--distance constrained", "--distance manhattan", "--order 2", "--farthest"])
def test_another_model_says_why_it_has_no_trial(report, options):
    page, _ = report("polygons", *DEMO, *options.split())
    assert page.inner_text(".no-trial").startswith("Changes cannot be tried on this map, as ")
    assert page.locator(".what-if").count() == 0


def test_the_library_comes_with_its_licence(report):
    layer("lease.gpkg", [shapely.box(*CENTRE, *CENTRE + 100)])
    page, _ = report("polygons", csv("holes.csv", x=[CENTRE[0]], y=[CENTRE[1]]), "-b", "lease.gpkg")
    assert "Permission to use, copy, modify" in page.content()


@pytest.mark.parametrize("options", [[], ["--radius", "30", "--anisotropy", "30,2"]])
def test_a_picture_that_is_patched_after_each_change_is_that_of_a_whole_redrawing(report, options):
    trial = Trial(report("polygons", *DEMO, *options)[0])

    def pixels():
        script = "(it) => it.getContext('2d').getImageData(0, 0, it.width, it.height).data"
        return trial.settled("canvas.trial").evaluate_handle(script)

    def differing(one, other):
        return one.evaluate("(one, other) => one.filter((it, at) => Math.abs(it - other[at]) > 60).length", other)

    untouched = pixels()
    for name, key in [("DH182", "Shift+ArrowLeft"), ("DH182", "Shift+ArrowUp"), ("DH131", "Delete")]:
        trial.choose(name)
        trial.settled("canvas[tabindex]").press(key)
    patched = pixels()
    for name in "Zoom in", "Show all":
        trial.click(name)
        redrawn = pixels()
    assert differing(patched, untouched) > 500
    assert differing(patched, redrawn) == 0
