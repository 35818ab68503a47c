"""What each dialog offers, and the widgets that take it."""

import re

import pytest
from pytest import approx
from qgis.core import (
    QgsApplication,
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelParameter,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
)
from qgis.PyQt.QtWidgets import QComboBox, QDoubleSpinBox
from support import Log, algorithm, memory_layer, pair, project_context, run, square, table


def algorithms():
    return QgsApplication.processingRegistry().providerById("thiessen").algorithms()


def dialog(name):
    return algorithm(name).createCustomParametersWidget(None)


def test_each_opens_with_at_most_eight_and_all_have_a_label_and_help_without_flags():
    for each in algorithms():
        parameters = each.parameterDefinitions()
        advanced = [one for one in parameters if one.flags() & QgsProcessingParameterDefinition.FlagAdvanced]
        assert len(parameters) - len(advanced) <= 8, each.name()
        assert all(one.flags() & one.FlagOptional or one.defaultValue() is not None for one in advanced), each.name()
        labels = [one.description().partition(" (")[0] for one in parameters]
        assert len(set(labels)) == len(labels), each.name()
        for one in parameters:
            assert one.help() and not re.search("--[a-z]|`", one.description() + one.help()), (each.name(), one.name())


def test_every_option_of_every_command_is_reachable():
    from thiessen.commands import COMMANDS, key_of

    # QGIS itself holds a layer's name and CRS, and the plugin sets the others.
    settled = {"json", "quiet", "progress", "overwrite", "layer", "to-layer", "to-crs", "dem-layer", "dem-crs"}
    settled |= {"assays-layer", "surveys-layer", "intervals-layer"}
    for name in COMMANDS.keys() - {"qgis", "completions", "manual", "help"}:
        offered = algorithm(name)
        assert {option for option in COMMANDS[name] if not offered.parameterDefinition(key_of(option))} <= settled


def test_widgets_are_those_of_qgis():
    kinds = {
        "polygons": {"BUFFER": "distance", "CRS": "crs", "EXTENT": "extent", "ZONE": "field", "OUTPUT": "sink"},
        "decluster_3d": {"TOP_RASTER": "raster", "Z": "field"},
        "rainfall": {"SERIES_FILES": "multilayer", "DEM": "raster"},
    }
    for name, wanted in kinds.items():
        offered = algorithm(name)
        assert {key: offered.parameterDefinition(key).type() for key in wanted} == wanted
    composite = algorithm("composite")
    grades = composite.parameterDefinition("VALUE")
    assert (grades.parentLayerParameterName(), grades.dataType()) == ("ASSAYS", QgsProcessingParameterField.Numeric)


def test_a_picker_of_numbers_offers_text_only_where_it_holds_numbers():
    plain = pair()
    assayed = memory_layer("Point", ["name:string", "au:string"], [("Point(0 0)", "DH1", "<0.01")])
    window = dialog("polygons")
    picker = window.mainWidget().wrappers["VALUE"].wrappedWidget()
    for layer, offered in (plain, ["", "au"]), (assayed, ["", "name", "au"]), (plain, ["", "au"]):
        window.setParameters({"INPUT": layer.id()})
        assert [picker.itemText(row) for row in range(picker.count())] == offered
    window = dialog("decluster")
    window.setParameters({"INPUT": assayed.id(), "VALUE": ["au"]})
    assert window.createProcessingParameters()["VALUE"] == ["au"]


def test_samples_are_points_or_tables_and_start_on_points():
    lease, rows, holes = square(), table(["x:double"]), pair()
    for layer, name in (lease, "a"), (rows, "b"), (holes, "c"):
        layer.setName(name)
    for name, offered in ("decluster", "bc"), ("polygons", "abc"):
        window = dialog(name)
        box = window.mainWidget().wrappers["INPUT"].wrappedWidget().findChild(QComboBox)
        assert ("".join(box.itemText(row)[0] for row in range(box.count())), box.currentText()[0]) == (offered, "c")


@pytest.mark.parametrize(("buffer", "side"), [(10, 80), ("10", 80), ("100ft", 39.04), ("0.01km", 80), ("", 100)])
def test_a_distance_is_metres_or_text_with_a_unit(buffer, side):
    shrunk = f"-{buffer}" if isinstance(buffer, str) and buffer else buffer and -buffer
    assert run("polygons", INPUT=pair(), BOUNDARY=square(), BUFFER=shrunk)["AREA"] == approx(side**2)


def test_the_distance_widget_keeps_units_and_a_local_grid_refuses_them():
    samples, lease, window = pair(), square(), dialog("polygons")
    window.setParameters({"INPUT": samples.id(), "BOUNDARY": lease.id(), "RADIUS": "100ft", "SNAP": ""})
    chosen = window.createProcessingParameters()
    assert chosen["RADIUS"] == approx(30.48) and chosen["SNAP"] in (None, "")
    widget = window.mainWidget().wrappers["RADIUS"].wrappedWidget()
    units = widget.findChild(QComboBox)
    widget.findChild(QDoubleSpinBox).setValue(50)
    units.setCurrentIndex(units.findText("feet"))
    chosen = window.createProcessingParameters()
    assert chosen["RADIUS"] == "50.0ft"
    assert "'RADIUS':'50.0ft'" in window.algorithm().asPythonCommand(chosen, project_context())
    with pytest.raises(QgsProcessingException, match="unit of a local grid is not known"):
        run("polygons", **{**chosen, "LOCAL_GRID": True})


def test_a_saved_model_with_distances_as_text_runs_and_survives_editing(tmp_path):
    import processing
    from processing.modeler.ModelerParametersDialog import ModelerParametersDialog

    saved, child = QgsProcessingModelAlgorithm("saved"), QgsProcessingModelChildAlgorithm("thiessen:polygons")
    child.generateChildId(saved)
    # An empty text box was saved as empty text.
    settings = {"BOUNDARY": square().id(), "BUFFER": "-100ft", "RADIUS": ""}
    for key, value in settings.items():
        child.addParameterSources(key, [QgsProcessingModelChildParameterSource.fromStaticValue(value)])
    saved.addModelParameter(QgsProcessingParameterFeatureSource("holes"), QgsProcessingModelParameter("holes"))
    child.addParameterSources("INPUT", [QgsProcessingModelChildParameterSource.fromModelParameter("holes")])
    step = saved.addChildAlgorithm(child)
    model = QgsProcessingModelAlgorithm()
    assert saved.toFile(str(tmp_path / "saved.model3")) and model.fromFile(str(tmp_path / "saved.model3"))
    assert [complaint for complaint in model.validateChildAlgorithm(step)[1] if "mandatory" not in complaint] == []

    def area():
        lines = Log()
        processing.run(model, {"holes": pair()}, feedback=lines, context=project_context())
        return re.search(r"; area: ([\d.]+)", " ".join(lines.lines))[1]

    assert area() == "1524.12"
    editor = ModelerParametersDialog(algorithm("polygons"), model, step)
    model.setChildAlgorithm(editor.createAlgorithm())
    assert area() == "1524.12"
