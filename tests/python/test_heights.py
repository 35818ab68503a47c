"""Mean heights against exactextract, on GEOS's polygons and with pyproj's transformations."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
import tifffile
from exactextract import exact_extract
from exactextract.raster import NumPyRasterSource
from inputs import CENTRE, CRS, VALLEY, codes, csv, layer, ragged_domain
from pytest import approx

NODATA = -9999
RUN = ["rainfall", "gauges.csv", "--crs", CRS, "-b", "basins.gpkg", "--zone", "name", "--series", "rain.csv"]


class Grid:
    """Rough hills with a few voids, over the ragged domain."""

    def __init__(self, rng, code=28351, shape=(90, 110)):
        self.code = code
        self.project = pyproj.Transformer.from_crs(CRS, code, always_xy=True).transform
        self.box = self.carried(shapely.box(*(CENTRE - 1513), *(CENTRE + 1607))).bounds
        rows, columns = np.indices(shape) / np.reshape(shape, (2, 1, 1))
        self.heights = (600 + 300 * np.sin(5 * rows) + 400 * columns + rng.uniform(-40, 40, shape)).round()
        self.heights[rng.random(shape) < 0.02] = NODATA
        self.pixel = np.subtract(self.box[2:], self.box[:2]) / shape[::-1]

    def carried(self, shapes):
        return shapely.transform(shapely.segmentize(shapes, 20), self.project, interleaved=False)

    def write(self, name, **options):
        west, south, _, north = self.box
        if name.endswith(".asc"):
            rows, columns = self.heights.shape
            heading = f"ncols {columns}\nnrows {rows}\nxllcorner {west}\nyllcorner {south}\n"
            np.savetxt(name, self.heights, "%d", header=heading + "dx {}\ndy {}".format(*self.pixel), comments="")
            return name
        kind, key = (2, 2048) if pyproj.CRS(self.code).is_geographic else (1, 3072)
        tags = [
            (33550, "d", 3, (*self.pixel, 0)),
            (33922, "d", 6, (0, 0, 0, west, north, 0)),
            (34735, "H", 12, (1, 1, 0, 2, 1024, 0, 1, kind, key, 0, 1, self.code)),
        ]
        tifffile.imwrite(name, self.heights.astype(np.int16), extratags=tags, **options)
        return name

    def extract(self, polygons, *statistics):
        source = NumPyRasterSource(self.heights, *self.box, nodata=NODATA)
        features = gpd.GeoDataFrame(geometry=self.carried(polygons), crs=self.code)
        return exact_extract(source, features, statistics, output="pandas")


def valley(rng):
    """Writes nested catchments, and twelve gauges with gaps."""
    whole = ragged_domain(rng)
    basins = {"whole": whole, "upper": whole.intersection(shapely.Point(CENTRE + 300).buffer(500))}
    layer("basins.gpkg", basins.values(), name=list(basins))
    places, heights = CENTRE + rng.uniform(-1200, 1200, (12, 2)), rng.uniform(500, 900, 12).round()
    ids = [f"G{number}" for number in range(12)]
    csv("gauges.csv", id=ids, x=places[:, 0], y=places[:, 1], height=heights)
    readings = rng.uniform(0, 30, (8, 12)).round(1)
    readings[1:, 2:][rng.random((7, 10)) < 0.4] = np.nan
    pd.DataFrame(readings, pd.date_range("2024-01-01", periods=8, name="date"), ids).to_csv("rain.csv")
    return basins, places, heights, readings


def pieces_of(basin, places):
    diagram = shapely.voronoi_polygons(shapely.multipoints(places), extend_to=basin.buffer(5000), ordered=True)
    pieces = shapely.intersection(shapely.get_parts(diagram), basin)
    return pieces[shapely.area(pieces) > 0], shapely.area(pieces) > 0


# exactextract takes all pixels to be of one size, which in degrees or Mercator they are to 3e-4 here.
@pytest.mark.parametrize(
    ("code", "shape", "name", "options", "metres"),
    [
        (28351, (90, 110), "a.asc", {}, 1e-4),
        (28351, (90, 110), "a.tif", {"tile": (32, 48), "compression": "zlib"}, 1e-4),
        (28351, (3, 2), "a.tif", {}, 1e-4),
        (28351, (2300, 2900), "a.tif", {"rowsperstrip": 7}, 1e-4),
        (28351, (2300, 2900), "a.asc", {}, 1e-4),
        (4283, (90, 110), "a.tif", {}, 0.02),
        (3857, (90, 110), "a.tif", {}, 0.03),
        (28350, (90, 110), "a.tif", {}, 0.02),
    ],
)
def test_each_step_is_corrected_by_the_heights_of_its_own_polygons(thiessen, code, shape, name, options, metres):
    rng = np.random.default_rng(code)
    (basins, places, heights, readings), grid = valley(rng), Grid(rng, code, shape)
    correction = ["--dem", grid.write(name, **options), "--gradient", 8, "--z", "height"]
    summary = thiessen(*RUN, *correction, "-o", "out.csv", "--weights", "weights.csv")
    found, weights = pd.read_csv("out.csv"), pd.read_csv("weights.csv")
    for (zone, basin), ground in zip(basins.items(), summary["heights"], strict=True):
        for step, values in enumerate(readings):
            reports = ~np.isnan(values)
            pieces, counts = pieces_of(basin, places[reports])
            means = grid.extract(pieces, "mean")["mean"].to_numpy()
            factors = 1 + 0.08 * np.nan_to_num(means - heights[reports][counts]) / 100
            expected = (shapely.area(pieces) * factors) @ values[reports][counts] / basin.area
            assert found[zone][step] == approx(expected, rel=1e-3 * metres)
            if step == 0:
                own = weights[weights["zone"] == zone]["mean_height"].to_numpy()
                assert own == approx(means, abs=metres, nan_ok=True)
                highest = heights[counts].max()
        pixels = grid.extract([basin], "mean", "max", "values", "coverage").iloc[0]
        assert [ground["mean_height"], ground["top_height"]] == approx([pixels["mean"], pixels["max"]], abs=metres)
        above = np.average(pixels["values"] > highest, weights=pixels["coverage"])
        assert (ground["gauge_height"], ground["above_gauge_share"]) == approx((highest, above), abs=1e-4)


def test_gauges_take_the_height_of_their_pixel_and_suggest_the_slope_of_their_totals(thiessen):
    rng = np.random.default_rng(3)
    (_, places, _, readings), grid = valley(rng), Grid(rng, 4283)
    grid.heights[grid.heights == NODATA] = 700
    pd.read_csv("rain.csv").fillna(3).to_csv("rain.csv", index=False)
    summary = thiessen(*RUN, "--dem", grid.write("a.tif", tile=(16, 16)), "--method", "idw", "--weights", "w.csv")
    offsets = np.column_stack(grid.project(*places.T)) - [grid.box[0], grid.box[3]]
    columns, rows = np.abs(offsets / grid.pixel).astype(int).T
    heights, totals = grid.heights[rows, columns], np.nan_to_num(readings, nan=3).sum(axis=0)
    assert pd.read_csv("w.csv")["gauge_height"][:12].to_numpy() == approx(heights)
    assert summary["suggested_gradient"] == approx(1e4 * np.polyfit(heights, totals, 1)[0] / totals.mean())
    assert "beyond_surface" not in codes(summary)


def test_a_pixel_in_degrees_counts_by_its_ground(thiessen):
    """Heights rise with latitude over four degrees, and the southern pixels are the larger."""
    latitudes = 64 - (np.arange(400) + 0.5) / 100
    heights = np.repeat(500 * (latitudes - 60), 3).reshape(400, 3)
    np.savetxt("a.asc", heights, header="ncols 3\nnrows 400\nxllcorner 9\nyllcorner 60\ndx 1\ndy 0.01", comments="")
    gauges = csv("gauges.csv", id=["A"], lon=[10.5], lat=[62], rain=[1])
    options = ["--crs", "EPSG:4326", "--extent", "10,60,11,64", "--value", "rain", "--dem", "a.asc"]
    expected = np.average(heights[:, 0], weights=np.cos(np.radians(latitudes)))
    assert thiessen("rainfall", gauges, *options)["heights"][0]["mean_height"] == approx(expected, abs=0.2)
    assert expected < 980


def test_the_report_shows_validation_heights_and_maxima(report):
    inputs = [VALLEY / "gauges.csv", "--series", VALLEY / "rain.csv", "-b", VALLEY / "catchments.geojson"]
    options = ["--zone", "name", "--dem", VALLEY / "ground.asc", "--gradient", 5, "--durations", "1d,3d"]
    page, summary = report("rainfall", *inputs, *options, "--validate", "v.csv")
    assert {"Validation", "Heights", "Annual maxima"} <= set(page.locator("h2").all_inner_texts())
    assert f"{summary['best_method']} predicts this network best" in page.locator(".verdict").inner_text()
    text = page.locator("body").inner_text()
    assert "Rain against height" in text
    assert all(f"{row['greatest']:.2f}\t{row['start']}" in text for row in summary["maxima"])
