"""One call: its keywords go to the native module, and the outcome comes back as a `Result`."""

from __future__ import annotations

import contextlib
import dataclasses
import numbers
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pandas as pd
import pyproj

from . import _databases, _native
from ._commands import Command, Option
from ._findings import CallError, our_errors
from ._inputs import Frame, prepared
from ._outputs import by_time, data_frame, own_crs
from ._readings import Clock, check_times, own_ids
from ._result import Result
from ._words import file_path, is_flag, refuse, words

MOST_THREADS = 1024
SURROGATE = re.compile("[\ud800-\udfff]")


@dataclasses.dataclass
class Call:
    command: Command
    keywords: list[tuple[str, list[str]]] = dataclasses.field(default_factory=list)
    frames: list[Frame] = dataclasses.field(default_factory=list)
    kept: list[str] = dataclasses.field(default_factory=list)
    read: list[str] = dataclasses.field(default_factory=list)
    written: list[str] = dataclasses.field(default_factory=list)
    systems: dict[str, pyproj.CRS] = dataclasses.field(default_factory=dict)
    readings: list[Frame] = dataclasses.field(default_factory=list)

    def add(self, option: Option, value: Any) -> None:
        if option.kind == "switch" or (option.kind == "product" and is_flag(value)):
            if not is_flag(value):
                raise refuse(option, "True or False", value)
            if value and option.kind == "switch":
                self.keywords.append((option.name, []))
            elif value:
                self.kept.append(option.name)
            return
        given = self.inputs(option, value) if option.kind == "input" else words(option, value)
        if option.kind not in ("input", "path", "product") and SURROGATE.search("".join(given)):
            raise refuse(option, "valid Unicode", value)
        if given:
            self.keywords.append((option.name, given))
        if option.kind in ("path", "product"):
            self.written += given
        if isinstance(value, pyproj.CRS):
            self.systems[option.name] = value

    def inputs(self, option: Option, value: Any) -> list[str]:
        is_list = option.repeats and isinstance(value, (list, tuple))
        names = []
        for number, each in enumerate(value if is_list else [value]):
            if isinstance(each, (str, os.PathLike)):
                names.append(file_path(each))
                self.read.append(names[-1])
            else:
                names.append(f"{option.keyword}[{number}]" if is_list else option.keyword)
                self.frames.append(prepared(names[-1], each, is_samples=option.name == "input"))
                if option.name == "series":
                    check_times(self.frames[-1])
                    self.readings.append(self.frames[-1])
        return names

    def data_frame(self, product: str, made: _native._Frame, summary: Mapping[str, Any]) -> pd.DataFrame:
        samples = next((frame for frame in self.frames if frame.is_samples), None)
        systems = [self.systems.get("crs"), *(each.own_crs for each in self.frames)]
        if "output_crs" in dict(self.keywords):
            systems = [self.systems.get("output_crs")]
        clock = Clock.of(self.readings, summary.get("utc_offset"))
        frame = data_frame(made, samples, own_crs(made["crs"], [each for each in systems if each]), clock)
        if self.command.name != "rainfall":
            return frame
        if product in ("output", "filled"):
            return by_time(frame, clock)
        return frame.assign(gauge=own_ids(frame["gauge"], samples)) if samples and "gauge" in frame else frame


@contextlib.contextmanager
def shown(progress: Any) -> Iterator[Callable[[str, int], object] | None]:
    if not (progress is None or is_flag(progress) or callable(progress)):
        raise CallError("`progress` takes True, False or a function", "progress")

    def on_standard_error(stage: str, percent: int) -> None:
        print(f"\r{percent:3}% {stage:<40}", end="", file=sys.stderr, flush=True)

    show, reached = progress if callable(progress) else on_standard_error, 0

    def rising(stage: str, percent: int) -> None:
        nonlocal reached
        reached = max(reached, percent)
        show(stage, reached)

    if not (callable(progress) or progress):
        yield None
        return
    try:
        yield rising
        rising("Done", 100)
    finally:
        if not callable(progress):
            print(file=sys.stderr)


def run(command: Command, given: Mapping[str, Any]) -> Result:
    call, threads = Call(command), given.get("threads")
    is_count = isinstance(threads, numbers.Integral) and not is_flag(threads) and 1 <= int(threads) <= MOST_THREADS
    if threads is not None and not is_count:
        raise CallError(f"`threads` takes a whole number from 1 to {MOST_THREADS}", "threads")
    for option in command.options:
        if given.get(option.keyword) is not None:
            call.add(option, given[option.keyword])
    if command.name == "rainfall" and not {"series", "value"} & dict(call.keywords).keys():
        call.kept.append("weights")
    _databases.check(call.read, call.written)
    with our_errors(), shown(given.get("progress")) as progress:
        outcome = _native.run(command.name, call.keywords, call.frames, call.kept, threads, progress)
    for frame in call.frames:
        frame.columns = frame.geometry = None
    return Result(outcome, call)
