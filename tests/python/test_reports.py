"""What each kind of report says, on screen and on paper."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from inputs import DEMO, VALLEY, csv
from pytest import approx
from viewing import drawn_map, figure_titles, number, point_at, tiles

DECLUSTER = ["decluster", *DEMO, "--value", "au", "--method", "both"]
RAINFALL = ["rainfall", VALLEY / "gauges.csv", "--series", VALLEY / "rain.csv", "-b", VALLEY / "catchments.geojson"]
RAINFALL += ["--zone", "name"]
PATTERN = ["pattern", *DEMO, "--simulations", 99]
A4_TEXT_WIDTH = 680


def test_a_page_holds_enough_to_repeat_its_run(report):
    samples = csv("Jo's holes.csv", x=[0, 9, 0, 3], y=[0, 0, 9, 3])
    page, summary = report("polygons", samples, "--crs", "EPSG:32632", "--radius", "20 ft")
    version = subprocess.check_output([os.environ["THIESSEN"], "--version"], text=True).strip()
    assert summary["warnings"] and page.locator(".warnings li").all_text_contents() == summary["warnings"]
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
    means = {"Naive mean": polygon["naive_mean"], "Polygon mean": polygon["mean"], "Cell mean": cell["mean"]}
    assert {label: number(tiles(page)[label]) for label in means} == approx(means, rel=1e-4)
    assert figure_titles(page)[1:] == [
        "Weights in order",
        "Histogram, naive and with polygon weights",
        "Histogram, naive and with cell weights",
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
        assert number(total) == approx(series[name].sum(), rel=1e-4)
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


@pytest.mark.parametrize("command", [DECLUSTER, RAINFALL, PATTERN], ids=lambda command: command[0])
def test_a_print_fits_the_paper_and_has_every_map_but_no_control(report, command):
    page, _ = report(*command)
    assert page.pdf(format="A4").count(b"/Subtype /Image") >= page.locator("canvas").count()
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_WIDTH
    assert page.locator("button:visible, select:visible, input:visible").count() == 0
    assert page.locator("figure.map:not(.drawn)").count() == 0
