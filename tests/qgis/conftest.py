"""Starts headless QGIS with the plugin installed in an empty profile. THIESSEN is the binary under test."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsProject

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
def application(tmp_path_factory, thiessen):
    home = tmp_path_factory.mktemp("qgis")
    os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=str(home))
    app = QgsApplication([], True)
    app.initQgis()
    profile = Path(app.qgisSettingsDirPath())
    profile.mkdir(parents=True, exist_ok=True)
    thiessen("qgis", "install")
    sys.path += [str(Path(app.pkgDataPath()) / "python" / "plugins"), str(profile / "python" / "plugins")]

    from processing.core.Processing import Processing
    from qgis import utils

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
    yield
    QgsProject.instance().clear()
