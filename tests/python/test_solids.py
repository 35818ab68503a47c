"""Wireframes as ezdxf writes them, with volumes by Qhull, and classes by GEOS."""

import itertools
import zipfile
from pathlib import Path

import ezdxf
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from ezdxf.render import MeshBuilder
from inputs import CENTRE, clustered_points, codes, csv, layer, ragged_domain
from pytest import approx
from scipy.optimize import linprog
from scipy.spatial import ConvexHull, HalfspaceIntersection

ORIGIN = np.array([*CENTRE, 300.0])
RUN = ["decluster", "holes.csv", "--crs", "local", "--z", "z", "--value", "au"]


def common_volume(halfspaces):
    """Each row is a normal and an offset, negative inside."""
    norms = np.linalg.norm(halfspaces[:, :3], axis=1, keepdims=True)
    deepest = linprog([0, 0, 0, -1], np.hstack([halfspaces[:, :3], norms]), -halfspaces[:, 3], bounds=(None, None))
    if deepest.x[3] < 1e-6:
        return 0.0
    return ConvexHull(HalfspaceIntersection(halfspaces, deepest.x[:3]).intersections).volume


@pytest.fixture
def lens(thiessen):
    """Writes holes.csv, and returns a convex wireframe and each sample's volume in it."""
    rng = np.random.default_rng(1)
    hull, places = ConvexHull(rng.normal(size=(200, 3)) * [60, 30, 15]), rng.uniform(-90, 90, (30, 3)).round(2)
    csv("holes.csv", **dict(zip("xyz", (ORIGIN + places).T, strict=True)), au=rng.lognormal(size=30))
    volumes = []
    for index, place in enumerate(places):
        others = np.delete(places, index, axis=0)
        bisectors = np.column_stack([others - place, ((place**2).sum() - (others**2).sum(axis=1)) / 2])
        volumes.append(common_volume(np.vstack([hull.equations, bisectors])))
    mesh = MeshBuilder()
    mesh.add_mesh(vertices=ORIGIN + hull.points, faces=hull.simplices.tolist())
    return mesh, volumes


def volumes_in(thiessen, *solid):
    thiessen(*RUN, "--solid", *solid, "-o", "out.csv", "--overwrite")
    return pd.read_csv("out.csv")["volume"].to_numpy()


@pytest.mark.parametrize("kind", ["3dfaces", "polyface", "mesh"])
@pytest.mark.parametrize("form", ["asc", "bin"])
def test_every_kind_of_dxf_face_gives_the_volumes_of_qhull(thiessen, lens, kind, form):
    drawing = ezdxf.new()
    getattr(lens[0], f"render_{kind}")(drawing.modelspace())
    drawing.modelspace().add_line((0, 0), (1, 1), dxfattribs={"layer": "frame"})
    drawing.saveas("ore.dxf", fmt=form)
    assert volumes_in(thiessen, "ore.dxf") == approx(lens[1], rel=1e-7, abs=1e-4)


def test_a_block_is_inserted_and_one_of_several_layers_must_be_chosen(thiessen, refusal, lens):
    drawing = ezdxf.new()
    lens[0].render_polyface(drawing.blocks.new("lens", base_point=ORIGIN))
    drawing.modelspace().add_blockref("lens", ORIGIN, dxfattribs={"layer": "ore"})
    drawing.modelspace().add_3dface([(0, 0, 0), (1, 0, 0), (0, 1, 0)], dxfattribs={"layer": "topo"})
    drawing.saveas("ore.dxf")
    with zipfile.ZipFile("ore.zip", "w") as archive:
        archive.write("ore.dxf")
    assert "choose one with --solid-layer" in refusal(*RUN, "--solid", "ore.dxf")
    for name in ["ore.dxf", "ore.zip"]:
        assert volumes_in(thiessen, name, "--solid-layer", "ore") == approx(lens[1], rel=1e-7, abs=1e-4)


@pytest.mark.parametrize("wraps", [False, True])
def test_a_polyface_may_number_its_vertices_past_16_bits(thiessen, refusal, wraps):
    csv("holes.csv", x=[1, 2], y=[1, 1], z=[1, 1], au=[1, 2])
    corners = [(0, 0, 0)] * 32766 + [(6, 0, 0), (0, 6, 0), (0, 0, 6)]
    records = [f"VERTEX\n10\n{x}\n20\n{y}\n30\n{z}\n70\n192" for x, y, z in corners]
    for face in itertools.combinations([32766, 32767, -32768, -32767] if wraps else range(32766, 32770), 3):
        records.append("VERTEX\n70\n128\n71\n{}\n72\n{}\n73\n{}".format(*face))
    records = ["0\nSECTION\n2\nENTITIES", "POLYLINE\n70\n64", *records, "SEQEND", "ENDSEC", "EOF\n"]
    Path("ore.dxf").write_text("\n0\n".join(records))
    if wraps:
        assert "wrapped round" in refusal(*RUN, "--solid", "ore.dxf")
    else:
        assert volumes_in(thiessen, "ore.dxf").sum() == approx(36)


def test_each_class_has_a_layer_in_a_drawing(thiessen):
    csv("holes.csv", x=[20, 80], y=[50, 50])
    thiessen("polygons", "holes.csv", "--extent", "0,0,999,999", "--classes", "sure=10", "-o", "out.dxf")
    outlines = ezdxf.readfile("out.dxf").modelspace().query("POLYLINE")
    assert {outline.dxf.layer for outline in outlines} == {"1_SURE", "2_UNCLASSIFIED"}


@pytest.mark.parametrize("kind", ["quilt", "contours"])
def test_a_drawing_is_a_surface(thiessen, kind):
    csv("holes.csv", x=[20, 80], y=[50, 50], z=[1, 2], au=[1, 2])
    drawing = ezdxf.new()
    space = drawing.modelspace()
    if kind == "quilt":
        quilt = space.add_polymesh((3, 2))
        for row, column in itertools.product(range(3), range(2)):
            quilt.set_mesh_vertex((row, column), (50 * row, 100 * column, [10, 30, 10][row]))
    else:
        for x, z in [(0, 10), (50, 30), (100, 10)]:
            space.add_lwpolyline([(x, 0), (x, 100)], dxfattribs={"elevation": z})
    drawing.saveas("topo.dxf")
    summary = thiessen(*RUN, "--extent", "0,0,100,100", "--z-range", "0,99", "--top", "topo.dxf")
    assert summary["results"][0]["volume"] == approx(20 * 100 * 100)
    assert "beyond_surface" not in codes(summary)


@pytest.mark.parametrize("radius", [None, 120, 200])
def test_classes_are_an_exact_coverage_with_the_areas_of_geos(thiessen, radius):
    rng = np.random.default_rng(2)
    domain, places = ragged_domain(rng), clustered_points(rng, 80)
    points = shapely.points(np.vstack([places, places[:1]]))
    layer("holes.gpkg", points, au=rng.lognormal(size=81))
    layer("lease.gpkg", [domain])
    job = ["holes.gpkg", "-b", "lease.gpkg", "--value", "au", "--classes", "near=60,far=120"]
    job += ["--radius", radius] if radius else []
    drawn, exact = thiessen("polygons", *job, "-o", "out.gpkg")["classes"], thiessen("decluster", *job)["classes"]

    def within(distance):
        return shapely.union_all(shapely.buffer(points, distance, quad_segs=512)).intersection(domain).area

    want = np.diff([0, within(60), within(120), within(radius) if radius else domain.area])
    cells = gpd.read_file("out.gpkg", layer=0)
    distinct = cells[cells["sample"] < 81].geometry.to_numpy()
    assert shapely.is_valid(distinct).all() and shapely.coverage_is_valid(distinct)
    assert cells["weight"].sum() == approx(1)
    assert (cells.area / cells["shared"]).to_numpy() == approx(cells["area"].to_numpy())
    sums = cells.groupby("class")["area"].sum().reindex(["near", "far", "unclassified"], fill_value=0)
    for areas in [list(sums), [each["area"] for each in drawn], [each["area"] for each in exact]]:
        assert areas == approx(want, rel=2e-4 if radius else 1e-5)
    means = np.array([[each["mean"] for each in classes] for classes in (drawn, exact)], dtype=float)
    assert means[0] == approx(means[1], rel=2e-4, nan_ok=True)


def test_a_page_names_the_classes(report):
    csv("holes.csv", x=[20, 80], y=[50, 50])
    page, _ = report("polygons", "holes.csv", "--crs", "local", "--extent", "0,0,100,100", "--classes", "<b>sure=10")
    assert page.get_by_text("<b>sure").count() >= 2


def test_the_parts_in_each_class_are_not_ranked_as_samples(report):
    csv("holes.csv", x=[20, 80], y=[50, 50])
    job = ["polygons", "holes.csv", "--crs", "local", "--extent", "0,0,100,100", "--overwrite"]
    for options, charts in [([], 1), (["--classes", "sure=10"], 0)]:
        page, _ = report(*job, *options)
        assert page.get_by_text("Weights in order").count() == charts
