"""QGIS itself on a screen of its own: Install from ZIP, every dialog, and a run. Screenshots go to out/dialogs."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.skipif(sys.platform != "linux", reason="it needs Xvfb")
def test_from_the_zip_to_a_styled_result():
    command = ["bash", "scripts/in-qgis.sh", "tests/qgis/in_desktop.py", "out/dialogs"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
