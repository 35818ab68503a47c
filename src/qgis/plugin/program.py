"""Runs the thiessen program, passing its progress and warnings on to QGIS, and Cancel on to it."""

from __future__ import annotations

import json
import queue
import re
import subprocess
import tempfile
import threading
from typing import IO, Any, Iterator, NamedTuple

from qgis.core import QgsProcessingException, QgsProcessingFeedback

from .destinations import Destination
from .installation import NO_WINDOW, ask, environment

PROGRESS = re.compile(r"progress: (\d+) ?(.*)")
# Windows' error for a command line of over 32,767 characters.
TOO_LONG = 206


class Call(NamedTuple):
    program: str
    command: str
    arguments: list[str]
    destinations: list[Destination]
    # What messages are to call each setting.
    labels: dict[str, str]
    # Exported layers are here, so that messages name them without a folder.
    folder: str


class Answer(NamedTuple):
    # After a failure it has at most the findings.
    summary: dict[str, Any]
    failure: str


def run(call: Call, feedback: QgsProcessingFeedback) -> Answer | None:
    """None if the user cancelled it in time. Once its outputs have begun to appear, the program finishes."""
    with tempfile.TemporaryFile() as printed:
        with start(call, printed) as process:
            complaints = relay(lines_until_cancelled(process, feedback), feedback)
        printed.seek(0)
        text = printed.read()
    if process.returncode == 0:
        if feedback.isCanceled():
            feedback.pushWarning("The results were already being saved, so they are complete.")
        return Answer(json.loads(text), "")
    # Any other status is that of a run that was ended, and could not clear up.
    if process.returncode not in (1, 2):
        ask(call.program, "qgis", "tidy", "--", *(each.target.path for each in call.destinations))
    if feedback.isCanceled():
        return None
    crash = f"The thiessen program stopped with status {process.returncode}. It may have run out of memory."
    return Answer(json.loads(text) if process.returncode == 1 and text else {}, "\n".join(complaints) or crash)


def start(call: Call, printed: IO[bytes]) -> subprocess.Popen[str]:
    names = {each.option.name: each.target.layer_name for each in call.destinations if each.target.layer_name}
    outputs = [f"--{each.option.name}={each.target.path}" for each in call.destinations]
    outputs += [f"--output-layer={names.pop('output')}"] if "output" in names else []
    layer_names = {name.replace("-", "_"): layer_name for name, layer_name in names.items()}
    try:
        return subprocess.Popen(
            [call.program, call.command, "--json", "--progress=lines", "--overwrite", *outputs, *call.arguments],
            cwd=call.folder,
            env={
                **environment(),
                "THIESSEN_LABELS": json.dumps(call.labels),
                "THIESSEN_LAYERS": json.dumps(layer_names),
            },
            stdin=subprocess.PIPE,
            stdout=printed,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            creationflags=NO_WINDOW,
        )
    except OSError as error:
        if getattr(error, "winerror", None) == TOO_LONG:
            raise QgsProcessingException('Windows cannot pass so many files: use "Folder of readings".') from None
        raise QgsProcessingException(f"{call.program} could not be started: {error}") from None


def lines_until_cancelled(process: subprocess.Popen[str], feedback: QgsProcessingFeedback) -> Iterator[str]:
    # A thread does the reading, as a silent program would otherwise keep us from noticing the Cancel button.
    lines: queue.Queue[str] = queue.Queue()

    def read() -> None:
        for line in process.stderr or []:
            lines.put(line)

    reader = threading.Thread(target=read, daemon=True)
    reader.start()
    while reader.is_alive() or not lines.empty():
        # The program stops when its standard input ends.
        if feedback.isCanceled() and process.stdin:
            process.stdin.close()
        reader.join(0.05)
        while not lines.empty():
            yield lines.get().rstrip()


def relay(lines: Iterator[str], feedback: QgsProcessingFeedback) -> list[str]:
    """Shows progress and warnings, and returns the other lines, which explain a failure."""
    others, stage, start = [], "", feedback.progress()
    for line in lines:
        progress = PROGRESS.fullmatch(line)
        if progress:
            feedback.setProgress(start + int(progress[1]) * (100 - start) / 100)
            if progress[2] != stage:
                stage = progress[2]
                feedback.setProgressText(stage)
        elif line.startswith("warning: "):
            feedback.pushWarning(line)
        elif line:
            others.append(line)
    return others
