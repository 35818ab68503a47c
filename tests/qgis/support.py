"""Small layers in memory, and ways to run an algorithm on them and check what it writes."""

import json
import time

from osgeo_utils.samples import validate_gpkg
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

TEMPORARY = QgsProcessing.TEMPORARY_OUTPUT


def memory_layer(shape, fields, rows, crs="EPSG:28351"):
    """Each row is WKT, or None in a table, and then the attributes."""
    layer = QgsVectorLayer("&".join([f"{shape}?crs={crs}", *(f"field={field}" for field in fields)]), shape, "memory")
    for wkt, *attributes in rows:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(wkt or ""))
        feature.setAttributes(attributes)
        assert layer.dataProvider().addFeature(feature)
    return QgsProject.instance().addMapLayer(layer)


def points(*rows):
    """Each row is x, y, a name and a grade."""
    return memory_layer("Point", ["name:string", "au:double"], [(f"Point({x} {y})", *rest) for x, y, *rest in rows])


def table(fields, *rows):
    return memory_layer("None", fields, [(None, *row) for row in rows])


def rectangles(**spans):
    """Each is named, spans the given x, and has y from 0 to 100."""
    rows = [(f"Polygon(({a} 0, {b} 0, {b} 100, {a} 100, {a} 0))", name) for name, (a, b) in spans.items()]
    return memory_layer("Polygon", ["basin:string"], rows)


def square():
    return rectangles(whole=(0, 100))


def pair():
    """They split the square at x = 40."""
    return points((20, 50, "a", 1.0), (60, 50, "b", 6.0))


def saved(layer, path, name):
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.layerName = name
    if path.exists():
        options.actionOnExistingFile = QgsVectorFileWriter.CreateOrOverwriteLayer
    QgsVectorFileWriter.writeAsVectorFormatV3(layer, str(path), layer.transformContext(), options)
    return QgsProject.instance().addMapLayer(QgsVectorLayer(f"{path}|layername={name}", name))


def column(source, name):
    layer = QgsVectorLayer(source) if isinstance(source, str) else source
    assert layer.isValid()
    return [feature[name] for feature in layer.getFeatures()]


def assert_valid(path):
    faults = validate_gpkg.check(path, abort_at_first_error=False, extra_checks=True, warning_as_error=True)
    assert faults == [], faults


def results(outputs):
    return json.loads(outputs["SUMMARY"])["results"]


def project_context():
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    return context


def run(command, feedback=None, **parameters):
    import processing

    if command not in ("gauge_weights", "annual_maxima", "validate_drillholes"):
        parameters.setdefault("OUTPUT", TEMPORARY)
    return processing.run(f"thiessen:{command}", parameters, feedback=feedback or Log(), context=project_context())


def algorithm(name):
    return QgsApplication.processingRegistry().createAlgorithmById(f"thiessen:{name}")


def run_in_dialog(name, **choices):
    dialog = algorithm(name).createCustomParametersWidget(None)
    dialog.setParameters(choices)
    return finish(dialog)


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


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings, self.lines, self.percentages = [], [], []
        self.progressChanged.connect(self.percentages.append)

    def pushWarning(self, warning):
        self.warnings.append(warning)

    def pushInfo(self, line):
        self.lines.append(line)
