"""Starts headless QGIS with an empty profile, and installs the ZIP in THIESSEN_PLUGIN there as QGIS does.

THIESSEN is the same program, for tests of the files that it writes. The plugin finds none on the path.
"""

import gc
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtWidgets import QMessageBox

DEMO = Path(__file__).parents[2] / "fixtures" / "demo"


@pytest.fixture(scope="session")
def thiessen():
    def run(*args):
        subprocess.run([os.environ["THIESSEN"], *map(str, args)], check=True)

    return run


@pytest.fixture(scope="session")
def demo():
    return DEMO


@pytest.fixture(scope="session", autouse=True)
def application(tmp_path_factory):
    home = tmp_path_factory.mktemp("qgis")
    os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=str(home), PROJ_NETWORK="OFF")
    folders = [folder for folder in os.get_exec_path() if not shutil.which("thiessen", path=folder)]
    os.environ["PATH"] = os.pathsep.join(folders)
    app = QgsApplication([], True)
    app.initQgis()
    profile = Path(app.qgisSettingsDirPath())
    python = Path(app.pkgDataPath()) / "python"
    sys.path += [str(python), str(python / "plugins"), str(profile / "python" / "plugins")]

    from processing.core.Processing import Processing
    from pyplugin_installer.unzip import unzip
    from qgis import utils

    unzip(os.environ["THIESSEN_PLUGIN"], sys.path[-1])
    Processing.initialize()
    utils.plugin_paths = [sys.path[-1]]
    utils.updateAvailablePlugins()
    assert utils.loadPlugin("thiessen")
    assert utils.startProcessingPlugin("thiessen")
    yield app
    utils.plugins["thiessen"].unload()
    app.exitQgis()


@pytest.fixture(autouse=True)
def empty_project():
    # A dropped dialog still hears of new layers, and Python must not collect it while it is answering.
    gc.disable()
    yield
    gc.collect()
    QgsProject.instance().clear()


@pytest.fixture(autouse=True)
def no_message_boxes(monkeypatch):
    for kind in ("warning", "question"):
        monkeypatch.setattr(QMessageBox, kind, lambda _parent, *words: pytest.fail(str(words)))
