"""Finds the thiessen program and runs it, passing its progress and warnings on to QGIS."""

from __future__ import annotations

import json
import os
import queue
import re
import shlex
import shutil
import subprocess
import tempfile
import threading
from pathlib import Path
from typing import IO, Any, Iterator

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback

SETTING = "THIESSEN_PROGRAM"
WHERE_TO_SET = "set its path under Settings, Options, Processing, Providers, Thiessen"
INSTALLER = Path(__file__).with_name("installed_by.txt")
PROGRESS = re.compile(r"progress: (\d+) ?(.*)")


def find() -> str:
    """The setting if there is one, else the program that installed the plugin, else the one on the PATH."""
    chosen = ProcessingConfig.getSetting(SETTING)
    if chosen:
        candidates = [chosen]
    else:
        candidates = [INSTALLER.read_text(encoding="utf-8")] if INSTALLER.exists() else []
        candidates.append("thiessen")
    for found in filter(None, map(shutil.which, candidates)):
        return found
    raise QgsProcessingException(f"The thiessen program was not found ({', '.join(candidates)}): {WHERE_TO_SET}.")


def run(
    program: str, arguments: list[str], labels: dict[str, str], feedback: QgsProcessingFeedback
) -> dict[str, Any] | None:
    """The run's JSON summary, or None if the user cancelled it. Its messages call settings by their `labels`."""
    feedback.pushCommandInfo(" ".join(map(shlex.quote, [program, *arguments])))
    with tempfile.TemporaryFile() as summary:
        with start(program, arguments, labels, summary) as process:
            complaints = relay(lines_until_cancelled(process, feedback), feedback)
        if process.returncode and feedback.isCanceled():
            return None
        if process.returncode:
            raise QgsProcessingException("\n".join(complaints) or f"thiessen stopped with status {process.returncode}.")
        summary.seek(0)
        try:
            return json.load(summary)
        except ValueError:
            raise QgsProcessingException(f"{program} does not answer as thiessen does: {WHERE_TO_SET}.") from None


def start(program: str, arguments: list[str], labels: dict[str, str], summary: IO[bytes]) -> subprocess.Popen[str]:
    try:
        return subprocess.Popen(
            [program, *arguments],
            env={**os.environ, "THIESSEN_LABELS": json.dumps(labels)},
            stdin=subprocess.DEVNULL,
            stdout=summary,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise QgsProcessingException(f"{program} could not be started ({error}): {WHERE_TO_SET}.") from None


def lines_until_cancelled(process: subprocess.Popen[str], feedback: QgsProcessingFeedback) -> Iterator[str]:
    # A thread does the reading, as a silent program would otherwise keep us from noticing the Cancel button.
    lines: queue.Queue[str] = queue.Queue()

    def read() -> None:
        for line in process.stderr or []:
            lines.put(line)

    reader = threading.Thread(target=read, daemon=True)
    reader.start()
    while reader.is_alive() or not lines.empty():
        if feedback.isCanceled():
            process.terminate()
        reader.join(0.05)
        while not lines.empty():
            yield lines.get().rstrip()


def relay(lines: Iterator[str], feedback: QgsProcessingFeedback) -> list[str]:
    """Shows progress and warnings, and returns the other lines, which explain a failure."""
    others, stage = [], ""
    for line in lines:
        progress = PROGRESS.fullmatch(line)
        if progress:
            feedback.setProgress(int(progress[1]))
            if progress[2] != stage:
                stage = progress[2]
                feedback.setProgressText(stage)
        elif line.startswith("warning: "):
            feedback.pushWarning(line)
        elif line:
            others.append(line)
    return others
