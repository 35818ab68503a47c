"""The algorithms as Processing's own dialogs run them, with whatever their untouched widgets hand over."""

import time

import pytest
from pytest import approx
from qgis.core import QgsApplication, QgsProject
from support import column, pair, points, rectangles, square, table


def algorithm(name):
    return QgsApplication.processingRegistry().createAlgorithmById(f"thiessen:{name}")


def scattered():
    return points(*[(7 * row % 97, 3 * row * row % 89, str(row), float(row)) for row in range(1, 31)])


def assays():
    return table(["name:string", "from:double", "to:double", "cu:double"], ("a", 0, 1, 1.0), ("b", 0, 2, 3.0))


def readings():
    return table(["date:string", "a:double", "b:double"], ("2020-01-01", 10.0, 20.0))


def finish(dialog):
    """Runs it, and returns the layers that it adds to the project."""
    before = set(QgsProject.instance().mapLayers())
    dialog.runAlgorithm()
    deadline = time.monotonic() + 120
    # QGIS hangs at exit if a task of its own is left waiting for an event.
    while not dialog.runButton().isEnabled() or QgsApplication.taskManager().countActiveTasks():
        assert time.monotonic() < deadline
        QgsApplication.processEvents()
        time.sleep(0.01)
    return [layer for key, layer in QgsProject.instance().mapLayers().items() if key not in before]


@pytest.fixture(autouse=True)
def no_message_boxes(monkeypatch):
    from qgis.PyQt.QtWidgets import QMessageBox

    for kind in ("warning", "question"):
        monkeypatch.setattr(QMessageBox, kind, lambda _parent, *words: pytest.fail(str(words)))


@pytest.mark.parametrize(
    ("name", "choices", "field", "total"),
    [
        ("polygons", {"INPUT": pair, "BOUNDARY": square}, "area", 10_000),
        ("decluster", {"INPUT": pair, "BOUNDARY": square, "VALUE": ["au"]}, "area", 10_000),
        ("composite", {"INPUT": pair, "ASSAYS": assays, "VALUE": ["cu"], "ID": "name", "HOLE": "name"}, "cu", 4),
        ("rainfall", {"INPUT": pair, "ID": "name", "SERIES": readings, "BOUNDARY": square}, "mean", 16),
        ("triangulate", {"INPUT": pair, "BOUNDARY": square}, "area", 10_000),
        ("graph", {"INPUT": pair}, "length", 40),
        ("contours", {"INPUT": scattered, "VALUE": "au", "LEVELS": "10.5,20.5"}, "level", 31),
        ("locate", {"INPUT": pair, "BOUNDARY": square}, "radius", (40**2 + 50**2) ** 0.5),
        ("assign", {"INPUT": lambda: points((20, 53, "t", 0.0)), "TO": pair}, "distance", 3),
        ("simulate", {"BOUNDARY": square, "COUNT": 4}, "fid", 1 + 2 + 3 + 4),
        ("pattern", {"INPUT": scattered, "BOUNDARY": square, "SIMULATIONS": 19}, "fid", sum(range(1, 23))),
    ],
)
def test_each_dialog_runs_with_its_main_choices_alone(name, choices, field, total):
    from processing.gui.AlgorithmDialog import AlgorithmDialog

    choices = {key: value().id() if callable(value) else value for key, value in choices.items()}
    dialog = AlgorithmDialog(algorithm(name))
    dialog.setParameters(choices)
    layers = finish(dialog)
    assert len(layers) == 1, dialog.feedback and dialog.feedback.textLog()
    assert sum(column(layers[0], field)) == approx(total)


def test_batch_mode_runs_each_row(tmp_path):
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    samples, widths = pair(), [80, 160]
    leases = [rectangles(lease=(0, width)) for width in widths]
    dialog = BatchAlgorithmDialog(algorithm("polygons"))
    panel = dialog.mainWidget()
    panel.addRow(len(leases) - panel.batchRowCount())
    for row, lease in enumerate(leases):
        wrappers = {each.parameterDefinition().name(): each for each in panel.wrappers[row] if each}
        wrappers["INPUT"].setParameterValue(samples.id(), panel.processing_context)
        wrappers["BOUNDARY"].setParameterValue(lease.id(), panel.processing_context)
        panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["OUTPUT"]).setValue(f"{tmp_path}/{row}.gpkg")
    finish(dialog)
    weights = [column(f"{tmp_path}/{row}.gpkg", "weight") for row in range(len(leases))]
    assert weights == [approx([0.5, 0.5]), approx([0.25, 0.75])]
