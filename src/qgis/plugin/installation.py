"""Finds the thiessen program, and checks that it runs here and suits this plugin."""

from __future__ import annotations

import contextlib
import functools
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException

from .commands import DESCRIBED

SETTING = "THIESSEN_PROGRAM"
WHERE_SET = "under Settings, Options, Processing, Providers, Thiessen"
SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, "linux")
REINSTALL = (
    f'Install the plugin from the ZIP that has "qgis" and "{SYSTEM}" in its name, under Plugins, Manage and Install '
    "Plugins, Install from ZIP."
)
FOLDER = Path(__file__).parent
# Without this, Windows opens a console window for each run.
NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def environment() -> dict[str, str]:
    """A wheel's command starts in a Python of its own, which the paths of QGIS's would mislead."""
    return {name: value for name, value in os.environ.items() if name not in ("PYTHONHOME", "PYTHONPATH")}


def ask(*command: str, timeout: float | None = None) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(
        command,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=timeout,
        env=environment(),
        creationflags=NO_WINDOW,
    )


def find() -> str:
    """The setting if there is one, else the program that installed the plugin, its own, or the one on the PATH."""
    chosen = ProcessingConfig.getSetting(SETTING)
    if chosen:
        advice = f"Clear its path {WHERE_SET}, so that the plugin uses its own program, or correct the path."
        found = shutil.which(chosen)
        if not found:
            raise QgsProcessingException(f"There is no thiessen program at {chosen}. {advice}")
        return checked(found, advice)
    record = FOLDER / "installed_by.txt"
    installer = shutil.which(record.read_text(encoding="utf-8")) if record.exists() else None
    found = installer or own_program() or shutil.which("thiessen")
    if not found:
        raise QgsProcessingException(f"{why_missing()} {REINSTALL} Or set the program's path {WHERE_SET}.")
    return checked(found, REINSTALL)


def own_program() -> str | None:
    path = FOLDER / "bin" / ("thiessen.exe" if SYSTEM == "windows" else "thiessen")
    if not path.is_file():
        return None
    # QGIS unzips without the run bit. If it cannot be restored, the check says so.
    if not os.access(path, os.X_OK):
        with contextlib.suppress(OSError):
            path.chmod(path.stat().st_mode | 0o111)
    return str(path)


def why_missing() -> str:
    if any(FOLDER.glob("bin/thiessen*")):
        return "This copy of the Thiessen plugin is for another operating system."
    if (FOLDER / "bin").is_dir():
        return "The Thiessen plugin's program is missing from its folder; a virus scanner may have removed it."
    return "This copy of the Thiessen plugin came without its program, and none was found."


def checked(path: str, advice: str) -> str:
    path = os.path.abspath(path)
    try:
        fault = mismatch(path, os.stat(path).st_mtime_ns)
    except (OSError, subprocess.SubprocessError) as error:
        reason = getattr(error, "strerror", None) or "it does not answer"
        fault = f"cannot be started ({reason}). It may be for another kind of computer, or blocked on this one"
    if fault:
        raise QgsProcessingException(f"The program {path} {fault}. {advice}")
    return path


@functools.lru_cache(maxsize=None)
def mismatch(path: str, _changed_at: int) -> str:
    """Empty if the program is as new as the plugin, and has all the options that it offers."""
    done = ask(path, "qgis", "describe", timeout=60)
    if b"GLIBC" in done.stderr:
        return "needs a newer Linux than this one"
    try:
        theirs = json.loads(done.stdout)
        if version(theirs) >= version(DESCRIBED) and offered(theirs) >= offered(DESCRIBED):
            return ""
    except (ValueError, KeyError, TypeError):
        pass
    return f"does not match this plugin, which is for thiessen {DESCRIBED['version']}: it is older, or another program"


def version(described: dict[str, Any]) -> list[int]:
    return [int(part) for part in described["version"].partition("-")[0].split(".")]


def offered(described: dict[str, Any]) -> set[tuple[str, str, str]]:
    options = [(command["name"], option) for command in described["commands"] for option in command["options"]]
    return {(command, option["name"], choice) for command, option in options for choice in ["", *option["choices"]]}
