"""What may be given, and what comes back of the caller's own."""

import datetime
import decimal

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
import thiessen
from pandas.testing import assert_frame_equal, assert_index_equal, assert_series_equal
from pytest import approx

pytestmark = pytest.mark.filterwarnings("ignore::thiessen.ThiessenWarning")
# From GEOS.
MEAN = 1.926638036079
COUNT = 200


def of_every_type(count):
    numbers, times = np.arange(count), pd.date_range("2021-03-27", periods=count, freq="7h")
    gappy = lambda cells, dtype: pd.Series(list(cells), dtype=dtype).mask(numbers % 7 == 0)  # noqa: E731
    return {
        "small": numbers.astype("int16"),
        "huge": numbers.astype("uint64") + np.uint64(2**63),
        "single": (numbers / 3).astype("float32"),
        "nullable": gappy(numbers, "Int32"),
        "flag": gappy(numbers % 2 == 0, "boolean"),
        "text": gappy((f"00{it}" for it in numbers), "string"),
        "rock": pd.Categorical.from_codes(numbers % 3 - 1, ["oxide", "fresh", "unused"], ordered=True),
        "naive": times,
        "zoned": times.tz_localize("UTC").tz_convert("Europe/Berlin").as_unit("ms"),
        "day": times.date,
        "month": times.to_period("M"),
        "span": times - times[0],
        "bin": pd.cut(numbers, 4),
        "exact": [decimal.Decimal(int(it)) / 10 for it in numbers],
        "mixed": [[1, "a", (2,), None, {"b": 1}][it % 5] for it in numbers],
        "arrow": pd.array(numbers, "int64[pyarrow]"),
        "sparse": pd.arrays.SparseArray(numbers % 2),
        "bytes": [bytes([it % 256]) for it in numbers],
        "nothing": [None] * count,
        7: numbers,
    }


@pytest.mark.parametrize("function", [thiessen.polygons, thiessen.decluster])
def test_columns_keep_their_types_and_the_input_is_unchanged(holes, lease, function):
    for name, cells in of_every_type(COUNT).items():
        holes[name] = cells
    holes["toe"] = holes.geometry.translate(5, 5)
    before = holes.copy(deep=True)
    result = function(holes, boundary=lease, value="au", where={"rock": ["oxide", "fresh"]})
    own = [name for name in holes if name != "geometry"]
    assert_frame_equal(pd.DataFrame(result.data[own]), pd.DataFrame(holes.loc[holes["rock"].notna(), own]))
    result.data.loc[:, "au"] = 0.0
    result.write("all.gpkg")
    assert_frame_equal(holes, before)


INDEXES = {
    "shuffled": pd.Index(np.random.default_rng(1).permutation(COUNT) * 3),
    "text": pd.Index([f"n{it}" for it in range(COUNT)]),
    "named": pd.Index([f"n{it}" for it in range(COUNT)], name="site"),
    "named as a column": pd.Index(np.arange(COUNT) + 0.5, name="au"),
    "named as ours": pd.Index(np.arange(COUNT) + 5, name="sample"),
    "levels": pd.MultiIndex.from_product([["a", "b"], range(COUNT // 2)], names=["pit", None]),
    "times": pd.date_range("2020", periods=COUNT, tz="Australia/Perth"),
    "categories": pd.CategoricalIndex(range(COUNT, 0, -1)),
    "intervals": pd.interval_range(0, COUNT),
    "repeated": pd.Index([0, 1] * (COUNT // 2)),
}


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_a_result_has_the_callers_index(holes, lease, index):
    holes.loc[3, "geometry"] = None
    holes.loc[8, "au"] = np.nan
    expected = thiessen.polygons(holes, boundary=lease, value="au").data
    assert list(expected.index) == [row for row in range(COUNT) if row not in (3, 8)]
    assert expected.contains(holes.geometry[expected.index]).all()

    holes.index = index
    polygons = thiessen.polygons(holes, boundary=lease, value="au").data
    assert_index_equal(polygons.index, index.take(expected.index))
    assert_frame_equal(polygons.reset_index(drop=True), expected.reset_index(drop=True))
    holes["weight"] = thiessen.decluster(holes, boundary=lease, value="au").data["weight"]
    assert list(holes["weight"].iloc[expected.index]) == approx(list(expected["weight"]), rel=1e-12)


def test_a_sample_has_a_row_in_each_of_its_zones(holes, lease):
    west = lease.clip_by_rect(0, 0, 353_000, 1e7)[0]
    zones = gpd.GeoDataFrame({"part": [1, 2]}, geometry=[west, lease.geometry[0] - west], crs=lease.crs)
    data = thiessen.polygons(holes.set_index("hole"), boundary=zones, zone="part").data
    assert data.index.has_duplicates and "hole" not in data
    assert_series_equal(data["au"], holes.set_index("hole")["au"].loc[data.index])


def test_a_clashing_column_is_renamed_and_a_merged_value_is_the_merged_one(holes, lease):
    holes["weight"] = pd.array(range(COUNT), "Int16")
    holes.loc[1, "geometry"] = holes.geometry[0]
    data = thiessen.decluster(holes, boundary=lease, value="au", duplicates="merge").data
    assert_series_equal(data["src_weight"], holes["weight"], check_names=False)
    assert data["au"][0] == approx(holes["au"][:2].mean())


def test_each_kind_of_input_gives_the_same_weights(holes, lease):
    expected = list(thiessen.polygons(holes, boundary=lease).data["weight"])
    table = pd.DataFrame({"east": holes.geometry.x, "north": holes.geometry.y})
    outline = lease.geometry[0]
    for samples, boundary, keywords in [
        (holes.geometry, lease.geometry, {}),
        (holes.rename_geometry("collar"), outline, {}),
        (table, lease, {"x": "east", "y": "north", "crs": holes.crs}),
        (pd.DataFrame({"at": list(holes.geometry)}), [outline], {"crs": "local"}),
        (holes.geometry.force_3d(5), outline.exterior if outline.geom_type == "Polygon" else outline, {}),
        (list(holes.geometry), outline, {"crs": 28351}),
        (holes.geometry.apply(lambda at: shapely.MultiPoint([at])), lease, {}),
    ]:
        assert list(thiessen.polygons(samples, boundary=boundary, **keywords).data["weight"]) == expected


def test_values_may_be_nullable_text_or_decimals(holes, lease):
    au = holes["au"]
    for cells in (
        au.astype("Float64"),
        au.astype("float32"),
        au.astype(str),
        au.map(lambda it: decimal.Decimal(str(it))),
    ):
        assert thiessen.decluster(holes.assign(au=cells), boundary=lease, value="au").results["mean"][0] == approx(MEAN)


def test_heights_come_from_points_and_go_back_in_them(holes, lease):
    holes.geometry = holes.geometry.force_3d(np.arange(COUNT) % 10)
    data = thiessen.decluster(holes, boundary=lease, value="au", z="z", z_range=(0, 10)).data
    assert list(data.geometry.z) == list(holes.geometry.z)
    assert data["volume"].sum() == approx(10 * lease.area[0])


def test_a_later_change_to_the_input_does_not_reach_the_result(holes, lease):
    result, first = thiessen.polygons(holes, boundary=lease), holes["au"][0]
    holes.loc[0, "au"] = -1
    assert result.data["au"][0] == first


def test_an_empty_layer_is_still_a_geodataframe(holes, lease):
    empty = thiessen.polygons(holes, boundary=lease).table("unassigned")
    assert isinstance(empty, gpd.GeoDataFrame) and empty.empty and empty.crs == holes.crs


TIMES = {
    "days": lambda count: pd.date_range("2024-01-01", periods=count, name="day", unit="s"),
    "mornings": lambda count: pd.date_range("2024-01-01 09:00", periods=count),
    "hours across a change of clocks": lambda count: pd.date_range("2023-10-28", periods=count, freq="h", tz="CET"),
    "zoned days": lambda count: pd.date_range("2024-02-01", periods=count, tz="America/New_York"),
    "zoned mornings": lambda count: pd.date_range("2024-02-01 09:00", periods=count, tz="Europe/London"),
    "fixed offset": lambda count: pd.date_range("2024", periods=count, freq="15min", tz="+05:30"),
    "months": lambda count: pd.date_range("2001", periods=count, freq="MS"),
    "ends of months": lambda count: pd.date_range("2001", periods=count, freq=pd.offsets.MonthEnd()),
    "quarters": lambda count: pd.period_range("2001-01", periods=count, freq="Q"),
    "periods": lambda count: pd.period_range("2001-01", periods=count, freq="M"),
}


@pytest.mark.parametrize("times", TIMES.values(), ids=TIMES)
def test_a_series_comes_back_on_the_readings_own_times(valley, times):
    expected = thiessen.rainfall(**valley).data
    assert list(expected) == ["upper", "outlet"]
    valley["series"].index = times(len(expected))
    assert_frame_equal(thiessen.rainfall(**valley).data, expected.set_axis(valley["series"].index), check_exact=True)


def test_gauges_may_be_named_by_an_index_and_readings_be_long(valley):
    expected = thiessen.rainfall(**valley).data
    gauges = valley["gauges"].set_index("id").rename_axis(None)
    assert_frame_equal(thiessen.rainfall(**{**valley, "gauges": gauges}).data, expected)
    numbers = {name: 100 + at for at, name in enumerate(gauges.index)}
    numbered = {
        "gauges": gauges.rename(numbers).rename_axis("station"),
        "series": valley["series"].rename(columns=numbers),
    }
    assert_frame_equal(thiessen.rainfall(**{**valley, **numbered}).data, expected)
    long = valley["series"].rename_axis(columns="gauge").stack().rename("rain")
    assert_frame_equal(thiessen.rainfall(**{**valley, "series": long}).data, expected)
    apart = [valley["series"][name] for name in gauges.index]
    assert_frame_equal(thiessen.rainfall(**{**valley, "series": apart}).data, expected)


def test_hours_are_summed_to_days_that_start_in_the_morning(valley):
    valley["series"] = pd.DataFrame(
        1.0, pd.date_range("2024-01-01 09:00", periods=72, freq="h"), list(valley["series"])
    )
    data = thiessen.rainfall(**valley, step=datetime.timedelta(1), day_start=datetime.time(9), stamps="start").data
    assert list(data["upper"]) == [24] * 3


@pytest.mark.parametrize("start, hour", [("2024-03-01", 1), ("2024-04-01", 0)])
def test_a_summed_day_is_labelled_with_the_moment_that_it_starts(valley, start, hour):
    times = pd.date_range(start, "2024-04-20", freq="h", tz="Europe/Berlin")
    rain = pd.Series(np.arange(len(times)) % 29 / 10, times)
    valley["series"] = pd.DataFrame(dict.fromkeys(valley["series"], rain))
    days = thiessen.rainfall(**valley, step="1d").data["upper"].dropna()
    assert days.index[-1].hour == hour and len(days) > 15
    assert list(days) == approx([rain[day:].iloc[:24].sum() for day in days.index])


def test_the_zone_of_the_readings_is_that_of_every_time_in_any_layout(valley):
    wide = valley["series"]
    wide.index = pd.date_range("2024-03-01", periods=len(wide), tz="Europe/London", name="day")
    result = thiessen.rainfall(**{**valley, "series": wide}, maxima=True, durations="1d")
    maxima = result.table("maxima").set_index("zone")
    assert result.data.loc[maxima["start"]["upper"], "upper"] == maxima["depth"]["upper"]
    melted = wide.melt(ignore_index=False)
    for series in (wide.stack(), melted, melted.reset_index(), dict(wide.items())):
        data = thiessen.rainfall(**{**valley, "series": series}).data
        assert_frame_equal(data, result.data, check_freq=False)


def test_an_index_of_times_and_a_column_of_its_name_must_agree(valley):
    expected = thiessen.rainfall(**valley).data
    valley["series"] = valley["series"].reset_index().set_index("date", drop=False)
    assert_frame_equal(thiessen.rainfall(**valley).data, expected)
    with pytest.raises(thiessen.InputError, match="its index and its column 'date' differ"):
        thiessen.rainfall(**{**valley, "series": valley["series"].shift(-1, freq="D")})


def test_weights_join_on_gauges_numbers_and_are_the_data_if_there_are_no_readings(valley):
    numbers = {name: 100 + at for at, name in enumerate(valley["gauges"]["id"])}
    gauges = valley["gauges"].assign(id=list(numbers.values())).set_index("id")
    series = valley.pop("series").rename(columns=numbers).rename(columns=float)
    weights = thiessen.rainfall(**{**valley, "gauges": gauges}).data
    assert gauges.join(weights.set_index("gauge"))["weight"].sum() == approx(2)
    read = thiessen.rainfall(**{**valley, "gauges": gauges}, series=series).table("weights")
    assert_series_equal(read["gauge"], weights["gauge"])


def test_a_crs_keeps_its_heights_and_geometry_its_name(holes, lease):
    holes = holes.set_crs("EPSG:28351+8228", allow_override=True).rename_geometry("collar")
    result = thiessen.decluster(holes, boundary=lease, value="au", thickness=10)
    assert result.data.crs == holes.crs and result.data.geometry.name == "collar"
    assert result.results["volume"][0] == approx(3.048 * lease.area[0])
    assert thiessen.polygons(holes, boundary=lease, output_crs=28351).data.crs == lease.crs


def test_a_keyword_that_overrides_a_frames_crs_is_warned_of(holes, lease):
    for crs, is_warned in [(holes.crs, False), (28351, False), (7851, True)]:
        findings = thiessen.polygons(holes, boundary=lease, crs=crs).findings
        assert any(each.code == "overridden_crs" for each in findings) == is_warned


def test_columns_that_differ_in_case_stay_apart(holes, lease):
    holes["Au"] = pd.array(range(COUNT), "Int16")
    result = thiessen.decluster(holes, boundary=lease, value="Au")
    assert result.results["naive_mean"][0] == approx(99.5)
    assert_series_equal(result.data["Au_2"], holes["Au"], check_names=False)


def test_limits_may_be_infinite_marks_a_dict_and_paths_start_at_home(holes, lease, monkeypatch, tmp_path):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    lease.to_file("lease.gpkg")
    holes.loc[0, "au"] = 777
    result = thiessen.decluster(holes, boundary="~/lease.gpkg", value="au", trim=(0, np.inf), nodata={"au": 777})
    assert result.results["samples"][0] == COUNT - 1
