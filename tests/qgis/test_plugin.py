"""The plugin's dealings with QGIS: layers of every kind, the log, styles and models."""

import pytest
from pytest import approx
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsField,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProject,
    QgsProperty,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QVariant
from support import Log, column, memory_layer, pair, points, project_context, results, run, saved, square


@pytest.fixture
def holes(tmp_path):
    samples = points((20, 50, "a", 1.0), (60, 50, "b", 6.0), (80, 50, "c", 2.0))
    return saved(samples, tmp_path / "project.gpkg", "holes")


def weights(samples, **more):
    return column(run("polygons", **{"INPUT": samples, "BOUNDARY": square(), **more})["OUTPUT"], "weight")


def selection(layer, expression):
    layer.selectByExpression(expression)
    return QgsProcessingFeatureSourceDefinition(layer.id(), selectedFeaturesOnly=True)


def test_only_selected_features_take_part(holes):
    assert weights(selection(holes, "name != 'c'")) == approx([0.4, 0.6])
    assert weights(holes) == approx([0.4, 0.3, 0.3])


def test_a_filter_counts(holes):
    holes.setSubsetString("name != 'b'")
    assert weights(holes) == approx([0.5, 0.5])


def test_unsaved_edits_count(holes):
    holes.startEditing()
    holes.deleteFeature(3)
    assert weights(holes) == approx([0.4, 0.6])
    holes.rollBack()


def test_virtual_fields_count(holes):
    holes.addExpressionField("au * 2", QgsField("twice", QVariant.Double))
    assert results(run("polygons", INPUT=holes, BOUNDARY=square(), VALUE="twice"))[0]["mean"] == approx(5.6)


def test_a_crs_set_in_qgis_counts(holes):
    holes.setCrs(QgsCoordinateReferenceSystem("EPSG:32631"))
    output = run("polygons", INPUT=holes, EXTENT="0,100,0,100")["OUTPUT"]
    assert QgsVectorLayer(output).crs().authid() == "EPSG:32631"


def test_a_local_grid_ignores_the_layers_crs():
    samples = pair()
    samples.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    assert weights(samples, LOCAL_GRID=True) == approx([0.4, 0.6])


def test_curved_and_self_crossing_boundaries_are_taken():
    circle = memory_layer("CurvePolygon", [], [("CurvePolygon(CircularString(0 50, 80 50, 0 50))",)])
    assert weights(pair(), BOUNDARY=circle) == approx([0.5, 0.5], rel=1e-3)
    bow_tie = memory_layer("Polygon", [], [("Polygon((0 0, 80 100, 80 0, 0 100, 0 0))",)])
    assert weights(pair(), BOUNDARY=bow_tie) == approx([0.5, 0.5])


def test_names_stay_text(tmp_path):
    # QGIS itself splits a field's name at a semicolon.
    name = '--au & $(touch x) "é"'
    rows = [("Point(20 50)", 7, 1.0), ("Point(60 50)", 7, 6.0)]
    samples = memory_layer("Point", ["fid:integer", "au:double"], rows)
    samples.dataProvider().renameAttributes({1: name})
    samples.updateFields()
    samples.setName("../holes & more")
    outputs = run("polygons", INPUT=samples, BOUNDARY=square(), VALUE=name, OUTPUT=str(tmp_path / "a b; é.gpkg"))
    assert results(outputs)[0]["mean"] == approx(4.0)
    assert column(outputs["OUTPUT"], "src_fid") == [7, 7]


def test_warnings_and_progress_reach_the_log():
    log = Log()
    run("polygons", log, INPUT=points((0, 0, "a", 1.0), (9, 0, "b", 1.0), (0, 9, "c", 1.0)))
    assert any("convex hull" in warning for warning in log.warnings)
    assert len(log.percentages) > 2
    assert log.percentages == sorted(log.percentages)
    assert log.percentages[-1] == 100


def test_messages_name_the_dialogs_labels(tmp_path):
    log, holes = Log(), points((0, 0, "a", 1.0), (9, 0, "b", 1.0), (0, 9, "c", 1.0), (0, 9, "d", 2.0))
    outputs = run("polygons", log, INPUT=holes, FINDINGS=str(tmp_path / "findings.gpkg"))
    assert 'give "Boundary", "Extent" or "Hull"' in log.warnings[0] and 'see "Duplicates"' in log.warnings[1]
    assert column(outputs["FINDINGS"], "code")[:3] == ["no_domain", "coincident_samples", "coincident_samples"]
    for radius in ("0", "far"):
        with pytest.raises(QgsProcessingException, match='"Greatest reach"') as error:
            run("polygons", INPUT=holes, RADIUS=radius)
        assert "--" not in str(error.value)


def test_errors_are_the_programs_own_words():
    with pytest.raises(QgsProcessingException, match='merge for "Duplicates"'):
        weights(points((1, 1, "a", 1.0), (1, 1, "b", 1.0)), DUPLICATES="error")


@pytest.mark.parametrize(
    "output", ["TEMPORARY_OUTPUT", "memory:", "{}/cells.shp", "{}/cells.geojson", "{}/project.gpkg"]
)
def test_results_are_loaded_with_their_style(holes, tmp_path, output):
    import processing

    parameters = {"INPUT": holes, "BOUNDARY": square(), "OUTPUT": output.format(tmp_path)}
    before = set(QgsProject.instance().mapLayers())
    processing.runAndLoadResults("thiessen:polygons", parameters, feedback=Log(), context=project_context())
    [layer] = [layer for key, layer in QgsProject.instance().mapLayers().items() if key not in before]
    assert column(layer, "weight") == approx([0.4, 0.3, 0.3])
    assert (layer.renderer().type(), layer.renderer().classAttribute()) == ("graduatedSymbol", "weight")
    assert column(holes.source(), "name") == ["a", "b", "c"]


def test_the_layer_behind_a_selection_is_not_overwritten(holes, tmp_path):
    with pytest.raises(QgsProcessingException, match="overwrite an input"):
        weights(selection(holes, "name != 'c'"), OUTPUT=str(tmp_path / "project.gpkg"), OUTPUT_LAYER="holes")
    assert column(holes.source(), "name") == ["a", "b", "c"]


def test_a_model_chains_our_algorithms_with_those_of_qgis():
    import processing

    source = QgsProcessingModelChildParameterSource
    model, previous, lease = QgsProcessingModelAlgorithm(), None, square().id()
    steps = {
        "thiessen:simulate": {"BOUNDARY": lease, "KIND": "poisson", "COUNT": 30},
        "native:extractbyexpression": {"EXPRESSION": "$id <= 10"},
        "thiessen:polygons": {"BOUNDARY": lease, "BUFFER": QgsProperty.fromExpression("-5 * 2")},
    }
    for name, settings in steps.items():
        child = QgsProcessingModelChildAlgorithm(name)
        child.generateChildId(model)
        for key, value in settings.items():
            child.addParameterSources(key, [source.fromStaticValue(value)])
        if previous:
            child.addParameterSources("INPUT", [source.fromChildOutput(previous, "OUTPUT")])
        if name == "thiessen:polygons":
            cells = QgsProcessingModelOutput("cells")
            cells.setChildOutputName("OUTPUT")
            child.setModelOutputs({"cells": cells})
        previous = model.addChildAlgorithm(child)
    model.updateDestinationParameters()

    [key] = [parameter.name() for parameter in model.destinationParameterDefinitions()]
    output = processing.run(model, {key: "TEMPORARY_OUTPUT"}, feedback=Log(), context=project_context())[key]
    assert sum(column(output, "area")) == approx(80 * 80)
    assert set(column(output, "sample")) <= set(range(1, 11))
