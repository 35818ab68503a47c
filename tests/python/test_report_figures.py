"""The figures that only a report has, against pandas."""

import re

import numpy as np
import pandas as pd
import shapely
from inputs import CENTRE, CRS, DEMO, FIXTURES, HOLES, csv, layer, near
from pytest import approx
from viewing import body, drawn_map, figure_titles, point_at, table


def record(scale_from=None):
    """Three gauges from July 2018 to 2022. All are silent on one day of 2020, and A for the winter of 2021."""
    rng, days = np.random.default_rng(3), pd.date_range("2018-07-01", "2022-12-31", name="date")
    storms = rng.exponential(3 + 2 * np.cos(days.day_of_year / 58), len(days))
    rain = pd.DataFrame({name: storms * wetness for name, wetness in zip("ABC", (1, 1.5, 2), strict=True)}, days)
    rain.loc["2020-03-05"] = np.nan
    rain.loc["2021-01-01":"2021-03-31", "A"] = np.nan
    if scale_from:
        rain.loc[scale_from:, "C"] *= 1.25
    rain = rain.round(2)
    rain.to_csv("rain.csv")
    gauges = csv("gauges.csv", id=list("ABC"), x=CENTRE[0] + [1e3, 4e3, 9e3], y=[CENTRE[1] + 3e3] * 3)
    basin = layer("basin.gpkg", [shapely.box(*CENTRE, *near(1e4, 6e3))], name=["upper"])
    return rain, ["rainfall", gauges, "--series", "rain.csv", "-b", basin, "--zone", "name"]


def test_mean_annual_rainfall_is_over_the_complete_years_alone(report):
    _, command = record()
    page, _ = report(*command, "--unit", "mm", "-o", "areal.csv")
    areal = pd.read_csv("areal.csv", index_col="time", parse_dates=True)["upper"]
    years = areal.groupby(areal.index.year).sum()
    answer = re.match(r"Mean annual rainfall is (\S+) mm in upper, over 3 complete years", page.inner_text(".answer"))
    assert "from 2019 to 2022. The record" in page.inner_text(".answer")
    assert "no result at 0.0608% of its time steps" in page.inner_text(".answer")
    assert float(answer[1].replace(",", "")) == approx(years[[2019, 2021, 2022]].mean(), rel=5e-4)
    shown = {int(year): row["upper (mm)"] for year, row in table(page, "Annual totals").items()}
    assert [year for year, depth in shown.items() if depth.endswith("*")] == [2018, 2020]
    assert {year: float(depth.rstrip("*")) for year, depth in shown.items()} == approx(years.to_dict(), rel=5e-4)

    months = areal.resample("MS").sum().drop(pd.Timestamp("2020-03-01"))
    shown = [float(row["upper (mm)"]) for row in table(page, "complete months").values()]
    assert shown == approx(list(months.groupby(months.index.month).mean()), rel=5e-4)
    assert figure_titles(page)[:2] == ["Annual totals, upper", "Monthly pattern, upper"]
    assert table(page, "Catchments")["upper"]["Area (km²)"] == "60"
    assert "Thiessen, A. H. (1911)" in body(page)


def test_a_water_year_is_kept_and_an_unknown_unit_is_not_guessed(report):
    page, _ = report(*record()[1], "--period", "water-year", "--totals", "totals.csv")
    totals = pd.read_csv("totals.csv")
    assert list(table(page, "Annual totals")) == list(totals["period"])
    assert f"is {totals[totals['complete']]['total'].mean():,.0f} in upper" in page.inner_text(".answer")
    assert "complete water years" in page.inner_text(".answer") and "from October to September" in body(page)
    assert "The unit of the readings is not known." in page.inner_text(".answer")
    assert not re.search(r"\bmm\b|\bsamples?\b(?!')", body(page))


def test_a_gauges_annual_depth_is_not_lowered_by_its_gaps(report):
    rain, command = record()
    page, _ = report(*command, "--unit", "mm")
    months = (rain.resample("MS").mean().mul(rain.resample("MS").size(), axis=0)).dropna(how="all")
    expected = months.groupby(months.index.month).mean().sum()
    shown = {gauge: float(row["Annual depth (mm)"]) for gauge, row in table(page, "Each gauge's record").items()}
    assert shown == approx(expected.to_dict(), rel=5e-4)
    assert float(point_at(drawn_map(page, 1), 0.1)[-1].replace(",", "")) == shown["A"]


def test_a_double_mass_curve_bends_where_a_gauge_changed(report):
    page, _ = report(*record(scale_from="2020-09-01")[1])
    caption = page.locator("figcaption", has_text="C. Against").inner_text()
    when, before, after = re.search(r"on (\S+), with a slope of (\S+) before and (\S+) after", caption).groups()
    assert abs(pd.Timestamp(when) - pd.Timestamp("2020-09-01")).days < 10
    assert [float(before), float(after)] == approx([2 / 1.25, 2.5 / 1.25], abs=0.011)


def test_declustering_gives_each_domain_its_top_cut_tonnes_and_metal(report):
    holes = csv("holes.csv", x=[10, 30, 70, 90], y=[50] * 4, au=[1, 9, 2, 4], rock=["ox", "ox", "fr", "fr"])
    options = "--crs EPSG:32632 --extent 0,0,100,100 --work-crs EPSG:32632 --value au --by rock --cap 5 --thickness 2"
    page, _ = report("decluster", holes, *options.split(), "--density", 2.5, "--grade-unit", "g/t", "--allow-distant")
    # Oxide has strips of 20 and 30 m at 1 and 5 g/t, and fresh rock of 30 and 20 m at 2 and 4.
    assert page.inner_text(".answer") == (
        "Declustered by polygons, the mean of au is 3.4 g/t in ox and 2.8 g/t in fr. "
        "The samples stand for 50,000 t, which hold 0.155 t (4,983 troy oz) of metal."
    )
    assert "1 of the values and removes 41.4% of the metal" in body(page)
    assert {"Mean au by domain", "Metal removed at each top-cut"} < set(figure_titles(page))


def test_a_3d_job_has_a_section_as_well_as_the_plan(report):
    lens = FIXTURES / "lens"
    page, _ = report("decluster", lens / "composites.csv", "--value", "cu", "--z", "z", "--solid", lens / "lens.obj")
    assert {"Declustering weights of cu", "Section looking west, by weight"} < set(figure_titles(page))
    assert "Wireframe" in page.locator("figure", has_text="Section looking").first.inner_text()
    assert "shares of a volume in 3D" in page.inner_text(".no-trial")


def test_compositing_accounts_for_the_metal_and_lists_the_faults(report):
    assays = pd.read_csv(HOLES / "assays.csv")
    assays.loc[assays["hole"] == "RC002", "hole"] = "lost"
    assays.to_csv("assays.csv", index=False)
    options = ["--assays", "assays.csv", "--value", "ni", "--length", 2, "--cap", 1.5, "--crs", CRS]
    page, _ = report("composite", HOLES / "collars.csv", *options)
    lengths = assays["to"] - assays["from"]
    after = (lengths * assays["ni"].clip(upper=1.5))[assays["hole"] != "lost"].sum()
    row = table(page, "The assays and the composites")["ni"]
    assert [float(row["Metal before"]), float(row["Metal after"])] == approx(
        [(lengths * assays["ni"]).sum(), after], rel=5e-4
    )
    checks = {name: row["Found"] for name, row in table(page, "Checks of").items()}
    assert [checks["Holes with no collar"], checks["Intervals that overlap"]] == ["1", "none"]
    assert checks["Impossible surveys"].startswith("not checked")
    assert table(page, "first few cases")["lost"]["File"] == "assays.csv"
    assert {"Hole traces and composites in plan", "Assay lengths", "Composite lengths"} < set(figure_titles(page))


def test_a_unit_comes_from_a_heading_or_a_setting_and_is_never_guessed(report):
    for heading, shown in {
        "Au (g/t)": " 2 g/t,",
        "zn_ppm": " 2 ppm,",
        "mag_t": "units of mag_t and the grid are not known",
    }.items():
        holes = csv("holes.csv", x=[0, 9, 0], y=[0, 0, 9], **{heading: [2] * 3})
        assert shown in report("polygons", holes, "--value", heading)[0].inner_text(".answer")
    assert "cover 306 ha" in report("polygons", *DEMO)[0].inner_text(".answer")
    assert " 1.927 ppm," in report("decluster", *DEMO, "--value", "au", "--grade-unit", "ppm")[0].inner_text(".answer")


def test_tonnes_on_a_local_grid_say_what_they_take_the_density_to_be(report):
    rock = ["--value", "au", "--thickness", "2", "--density", "2.7"]
    holes = csv("holes.csv", x=[0, 9, 0], y=[0, 0, 9], au=[1, 2, 3])
    assert "per cubic grid unit" in report("decluster", holes, "--crs", "local", *rock)[0].inner_text(".answer")
    assert "per cubic grid unit" not in report("decluster", *DEMO, *rock)[0].inner_text("main")


def test_readings_that_are_not_rain_are_never_summed(report):
    page, _ = report(*record()[1], "--allow-negative")
    assert page.inner_text("h1") == "Areal means"
    assert not {"Total", "Ratio to neighbours"} & set(page.locator("th").all_inner_texts())


def test_the_method_has_the_thickness_in_cell_weights_and_the_ellipse_of_a_radius(report):
    holes = csv("holes.csv", x=[10, 12, 90], y=[10, 10, 90], au=[1, 2, 3], seam=[1, 2, 3])
    square = [holes, "--crs", "local", "--extent", "0,0,100,100", "--value", "au"]
    assert "C(i) \N{MULTIPLICATION SIGN} thickness(i)" in body(
        report("decluster", *square, "--method", "cell", "--thickness", "seam")[0]
    )
    text = body(report("polygons", *square, "--anisotropy", "160,2", "--radius", "20")[0])
    assert "20 grid units along and 10 grid units across" in text


def test_means_of_different_samples_are_said_to_be(report):
    holes = csv("holes.csv", x=[10, 12, 90, 104], y=[10, 10, 90, 20], au=[1, 2, 3, 9])
    text = body(report("decluster", holes, "--crs", "local", "--extent", "0,0,100,100", "--value", "au")[0])
    assert "the polygon mean is from 4, and the cell mean is from 3" in text


def test_a_warning_gives_unassigned_ground_in_the_pages_units(report):
    page, _ = report("polygons", *DEMO, "--radius", "50")
    assert re.search(r"\b\d{3}(\.\d)? ha \(\d+\.\d%\) is unassigned", page.inner_text(".warnings"))
