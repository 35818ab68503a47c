"""Works QGIS's own windows as a user does. It runs inside QGIS, which in-qgis.sh starts."""

import os
import runpy
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QWidget
from qgis.utils import iface

FIXTURES = Path(__file__).parents[1] / "fixtures"


def start() -> None:
    QTimer.singleShot(0, run_script)


def run_script() -> None:
    # QGIS would show an exception in a box, and wait.
    def stop(*error: Any) -> None:
        traceback.print_exception(*error, file=sys.__stderr__)
        os._exit(1)

    sys.excepthook = stop
    import pyplugin_installer

    pyplugin_installer.instance().installFromZipFile(os.environ["THIESSEN_PLUGIN"])
    runpy.run_path(os.environ["THIESSEN_SCRIPT"])["main"](Path(os.environ["THIESSEN_FOLDER"]))
    os._exit(0)


def wait(seconds: float = 0.2, until: Callable[[], bool] = lambda: True) -> None:
    end = time.monotonic() + seconds
    while time.monotonic() < end or not until():
        QgsApplication.processEvents()
        time.sleep(0.01)


def add_layer(fixture: str, name: str) -> QgsVectorLayer:
    """As when a file is dragged onto the map."""
    return QgsProject.instance().addMapLayer(QgsVectorLayer(str(FIXTURES / fixture), name))


def open_dialog(algorithm: str, **choices: object) -> Any:
    import processing

    dialog = processing.createAlgorithmDialog(f"thiessen:{algorithm}", choices)
    dialog.resize(940, 760)
    dialog.show()
    wait()
    return dialog


def fold_advanced(dialog: Any, is_folded: bool) -> None:
    dialog.findChild(QWidget, "grpAdvanced").setProperty("collapsed", is_folded)
    wait()


def press_run(dialog: Any) -> None:
    ended = []
    dialog.algorithmFinished.connect(lambda *outcome: ended.append(outcome))
    dialog.runButton().click()
    wait(until=lambda: bool(ended))
    wait(until=lambda: not iface.mapCanvas().isDrawing())


def photograph(window: QWidget, path: Path) -> None:
    if not window.grab().save(str(path)):
        raise OSError(f"{path} could not be written")
