"""Takes the screenshots of docs/qgis.md, by following its walk-throughs. in-qgis.sh runs it."""

from pathlib import Path

from qgis.core import QgsCoordinateReferenceSystem, QgsProject
from qgis.PyQt.QtWidgets import QApplication, QDockWidget, QListWidget, QTabWidget, QToolBar, QTreeView, QWidget
from qgis.utils import iface

from scripts.qgis_desktop import add_layer, open_dialog, photograph, press_run, wait


def installing(folder: Path) -> None:
    manager = next(each for each in QApplication.topLevelWidgets() if each.inherits("QgsPluginManager"))
    pages = manager.findChild(QListWidget, "mOptionsListWidget")
    pages.setCurrentRow(next(row for row in range(pages.count()) if "ZIP" in pages.item(row).text()))
    for bar in manager.findChildren(QWidget):
        if bar.inherits("QgsMessageBar"):
            bar.hide()
    manager.resize(820, 420)
    manager.show()
    wait()
    photograph(manager, folder / "qgis-install.png")
    manager.close()


def arrange_window() -> None:
    window = iface.mainWindow()
    for bar in window.findChildren(QToolBar):
        if bar.parent() is window and bar.objectName() not in ("mMapNavToolBar", "mAttributesToolBar", "mFileToolBar"):
            bar.hide()
    window.findChild(QDockWidget, "Browser").hide()
    toolbox = window.findChild(QDockWidget, "ProcessingToolbox")
    toolbox.show()
    window.resize(1200, 760)
    wait()
    tree = toolbox.findChild(QTreeView)
    for row in range(tree.model().rowCount()):
        tree.setRowHidden(row, tree.rootIndex(), tree.model().index(row, 0).data() != "Thiessen")
    tree.expandAll()


def run_and_photograph(folder: Path, name: str, algorithm: str, **choices: object) -> None:
    dialog = open_dialog(algorithm, **choices)
    press_run(dialog)
    dialog.findChild(QTabWidget).setCurrentIndex(0)
    wait()
    photograph(dialog, folder / f"qgis-{name}-dialog.png")
    dialog.close()


def photograph_map(path: Path) -> None:
    arrange_window()
    # It shows a path in the temporary folder.
    iface.mainWindow().findChild(QWidget, "txtDescription").hide()
    iface.layerTreeView().expandAllNodes()
    iface.messageBar().clearWidgets()
    iface.mapCanvas().zoomToFullExtent()
    wait(1, until=lambda: not iface.mapCanvas().isDrawing())
    photograph(iface.mainWindow(), path)


def main(folder: Path) -> None:
    from processing.core.ProcessingResults import resultsList

    installing(folder)
    arrange_window()
    lease, holes = add_layer("demo/lease.geojson", "lease"), add_layer("demo/drillholes.csv", "drillholes")
    run_and_photograph(folder, "lease", "polygons", INPUT=holes.id(), BOUNDARY=lease.id(), VALUE="au")
    photograph_map(folder / "qgis-lease.png")

    QgsProject.instance().removeAllMapLayers()
    resultsList.getResults().clear()
    catchments = add_layer("rainfall/catchments.geojson", "catchments")
    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem(catchments.crs()))
    gauges, rain = add_layer("rainfall/gauges.csv", "gauges"), add_layer("rainfall/rain.csv", "rain")
    choices = {"INPUT": gauges.id(), "BOUNDARY": catchments.id(), "ZONE": "name"}
    run_and_photograph(folder, "rainfall", "rainfall", SERIES=rain.id(), **choices)
    press_run(open_dialog("gauge_weights", **choices))
    photograph_map(folder / "qgis-catchment.png")
