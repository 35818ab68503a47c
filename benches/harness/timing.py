"""Times one process from start to exit."""

import os
import signal
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median


class Failed(Exception):
    """A case crashed, ran out of time or gave the wrong answer."""


class Skipped(Exception):
    """A case cannot run here."""


@dataclass(frozen=True)
class Command:
    args: tuple[str, ...]
    # Removed before each run, so that no run pays for replacing the last one's file.
    output: Path | None = None


@dataclass(frozen=True)
class Timing:
    seconds: float
    peak_bytes: float
    stdout: str

    @staticmethod
    def median_of(runs: list["Timing"]) -> "Timing":
        return Timing(median(run.seconds for run in runs), median(run.peak_bytes for run in runs), runs[-1].stdout)


def time_once(command: Command, limit: float) -> Timing:
    if command.output:
        for stale in command.output.parent.glob(f"{command.output.stem}.*"):
            stale.unlink()
    with tempfile.NamedTemporaryFile("r") as usage:
        # A child inherits its parent's peak memory, so a small program has to stand between us and the job.
        args = ["/usr/bin/time", "--format=%M", f"--output={usage.name}", *command.args]
        start = time.perf_counter()
        process = subprocess.Popen(args, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, process_group=0)
        try:
            stdout, stderr = process.communicate(timeout=limit)
        except subprocess.TimeoutExpired:
            raise Failed(f"stopped after {limit:g} s") from None
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
        elapsed = time.perf_counter() - start
        if process.returncode:
            last_line = stderr.strip().rpartition("\n")[2]
            raise Failed(f"exit status {process.returncode}: {last_line}")
        return Timing(elapsed, int(usage.read()) * 1024, stdout)
