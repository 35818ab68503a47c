"""The algorithms as Processing's own dialogs run them, with whatever their untouched widgets hand over."""

import pytest
from pytest import approx
from support import algorithm, column, finish, pair, points, rectangles, run_in_dialog, square, table


def scattered():
    return points(*[(7 * row % 97, 3 * row * row % 89, str(row), float(row)) for row in range(1, 31)])


def assays():
    return table(["name:string", "from:double", "to:double", "cu:double"], ("a", 0, 1, 1.0), ("b", 0, 2, 3.0))


def readings():
    return table(["date:string", "a:double", "b:double"], ("2020-01-01", 10.0, 20.0))


@pytest.mark.parametrize(
    ("name", "choices", "field", "total"),
    [
        ("polygons", {"INPUT": pair, "BOUNDARY": square}, "area", 10_000),
        ("decluster", {"INPUT": pair, "BOUNDARY": square, "VALUE": ["au"]}, "area", 10_000),
        ("composite", {"INPUT": pair, "ASSAYS": assays, "VALUE": ["cu"], "ID": "name", "HOLE": "name"}, "cu", 4),
        ("rainfall", {"INPUT": pair, "ID": "name", "SERIES": readings, "BOUNDARY": square}, "mean", 16),
        ("decluster_cells", {"INPUT": scattered, "VALUE": ["au"], "SWEEP": None}, "weight", 1),
        ("decluster_3d", {"INPUT": scattered, "VALUE": ["au"], "Z": "au", "BOUNDARY": square}, "volume", 290_000),
        ("gauge_weights", {"INPUT": pair, "BOUNDARY": square, "POLYGONS": None}, "area", 10_000),
        ("annual_maxima", {"INPUT": pair, "SERIES": readings, "BOUNDARY": square, "DURATIONS": "1d"}, "depth", 16),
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
    choices = {key: value().id() if callable(value) else value for key, value in choices.items()}
    [layer] = [layer for layer in run_in_dialog(name, **choices) if layer.name() != "Warnings and notes"]
    assert sum(column(layer, field)) == approx(total)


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
