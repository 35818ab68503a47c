"""The part of test_desktop.py that runs inside QGIS, once the plugin has been installed from its ZIP."""

import shutil

from pytest import approx
from qgis.core import Qgis, QgsApplication, QgsProject
from qgis.PyQt.QtWidgets import QComboBox, QDoubleSpinBox

from scripts.qgis_desktop import add_layer, fold_advanced, open_dialog, photograph, press_run


def main(folder):
    from processing.core.ProcessingResults import resultsList

    assert shutil.which("thiessen") is None
    holes, lease = add_layer("demo/drillholes.csv", "holes"), add_layer("demo/lease.geojson", "lease")
    algorithms = QgsApplication.processingRegistry().providerById("thiessen").algorithms()
    assert len(algorithms) == 16
    for algorithm in algorithms:
        dialog = open_dialog(algorithm.name())
        wrappers = dialog.mainWidget().wrappers
        shown = [key for key, wrapper in wrappers.items() if wrapper.wrappedWidget().isVisible()]
        assert 4 <= len(shown) <= 8, (algorithm.name(), shown)
        photograph(dialog, folder / f"{Qgis.QGIS_VERSION[:4]}-{algorithm.name()}.png")
        fold_advanced(dialog, False)
        assert [key for key, wrapper in wrappers.items() if not wrapper.wrappedWidget().isVisible()] == []
        fold_advanced(dialog, True)
        dialog.close()

    # Every column of a dragged CSV is text, and it has neither points nor a CRS.
    dialog = open_dialog("polygons", INPUT=holes.id(), BOUNDARY=lease.id(), VALUE="au")
    press_run(dialog)
    assert dialog.results()["MEAN"] == approx(1.926638036079)
    assert "Weighted mean: 1.92664" in dialog.messageBar().currentItem().widget().text()
    [polygons] = QgsProject.instance().mapLayersByName("Thiessen polygons")
    assert polygons.renderer().classAttribute() == "weight"
    assert len(QgsProject.instance().mapLayers()) == 3
    assert [each.filename for each in resultsList.getResults()] == [dialog.results()["REPORT"]]

    # This widget is folded away, where QGIS itself would pass the 2 and drop the kilometres.
    snap = dialog.mainWidget().wrappers["SNAP"].wrappedWidget()
    snap.findChild(QDoubleSpinBox).setValue(2)
    snap.findChild(QComboBox).setCurrentIndex(1)
    assert dialog.createProcessingParameters()["SNAP"] == "2.0km"
