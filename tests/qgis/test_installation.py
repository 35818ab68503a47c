"""What the plugin's ZIP holds, how the plugin finds its program, and what it says when it cannot."""

import configparser
import hashlib
import json
import os
import shutil
import sys
import zipfile
from pathlib import Path

import pytest
from pytest import approx
from qgis.core import QgsProcessingException
from support import algorithm, pair, run, square

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it needs a run bit or a shell script")


@pytest.fixture
def set_program():
    from processing.core.ProcessingConfig import ProcessingConfig

    yield lambda path: ProcessingConfig.setSettingValue("THIESSEN_PROGRAM", str(path))
    ProcessingConfig.setSettingValue("THIESSEN_PROGRAM", "")


@pytest.fixture
def own(tmp_path, monkeypatch):
    """The program in a copy of the plugin's folder."""
    from thiessen import installation

    shutil.copytree(installation.FOLDER / "bin", tmp_path / "Año 1" / "bin")
    monkeypatch.setattr(installation, "FOLDER", tmp_path / "Año 1")
    return next(tmp_path.glob("*/bin/thiessen*"))


def mean():
    return run("polygons", INPUT=pair(), BOUNDARY=square(), VALUE="au")["MEAN"]


def assert_refused(words):
    with pytest.raises(QgsProcessingException, match=words):
        mean()
    can_run, reason = algorithm("polygons").canExecute()
    assert not can_run and words in reason and "--" not in reason


def test_the_zip_is_one_that_qgis_takes():
    path = Path(os.environ["THIESSEN_PLUGIN"])
    with zipfile.ZipFile(path) as archive:
        names, metadata = archive.namelist(), configparser.ConfigParser()
        metadata.optionxform = str
        metadata.read_string(archive.read("thiessen/metadata.txt").decode())
        licences = archive.read("thiessen/bin/LICENSES.txt").decode()
    assert all(name.startswith("thiessen/") and "pyc" not in name for name in names)
    assert {"thiessen/__init__.py", "thiessen/LICENSE", f"thiessen/{metadata['general']['icon']}"} <= set(names)
    assert all(metadata["general"][key] for key in ["name", "description", "about", "version", "author"])
    assert {"qgisMinimumVersion", "email", "tracker", "repository"} <= set(metadata["general"])
    assert all(words in licences for words in ["spade ", "Gerald Evenden", "IOGP", "UBUNTU FONT LICENCE", "Lohmann"])
    assert f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}" in path.with_name("SHA256SUMS").read_text()


@posix_only
def test_the_run_bit_is_restored(own):
    own.chmod(0o644)
    assert mean() == approx(4)


def test_a_program_that_is_gone_is_explained(own):
    own.unlink()
    assert_refused("a virus scanner may have removed it. Install the plugin from the ZIP")
    shutil.rmtree(own.parent)
    assert_refused("came without its program")


def test_the_zip_for_another_system_is_explained(own):
    own.rename(own.with_suffix("" if own.suffix else ".exe"))
    assert_refused("for another operating system")


def test_a_program_that_cannot_start_is_explained(own):
    own.write_bytes(b"\x7fELF for another kind of computer")
    assert_refused("cannot be started")


def test_the_setting_names_the_program(own, set_program):
    program = own.rename(own.with_stem("renamed"))
    program.chmod(0o755)
    set_program(program)
    assert mean() == approx(4)
    program.unlink()
    assert_refused("Providers, Thiessen")


@posix_only
@pytest.mark.parametrize("change", ["version", "options", "all"])
def test_an_older_program_is_not_run(tmp_path, set_program, change):
    from thiessen.commands import DESCRIBED

    described = json.loads(json.dumps(DESCRIBED))
    if change == "version":
        described["version"] = "0.0.9"
    elif change == "options":
        described["commands"][0]["options"].pop()
    program = tmp_path / "thiessen"
    program.write_text(f"#!/bin/sh\ncat <<'END'\n{'' if change == 'all' else json.dumps(described)}\nEND\n")
    program.chmod(0o755)
    set_program(program)
    assert_refused("does not match this plugin")


@posix_only
def test_a_wheels_command_is_not_given_the_paths_of_qgiss_python(own, tmp_path, set_program, monkeypatch):
    launcher = tmp_path / "launcher"
    launcher.write_text(f'#!/bin/sh\n[ -z "$PYTHONHOME$PYTHONPATH" ] && exec "{own}" "$@"\n', encoding="utf-8")
    launcher.chmod(0o755)
    set_program(launcher)
    monkeypatch.setenv("PYTHONHOME", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert mean() == approx(4)
