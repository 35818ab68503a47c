"""One sitting of the benchmarks: its settings, its cached inputs and its runs."""

import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from benches.harness.timing import Command, Skipped, Timing, time_once

BASELINES = Path(__file__).parents[1] / "baselines"
SLOW_SECONDS = 5


@dataclass
class Bench:
    binary: Path
    wheels: Path
    cache: Path
    scratch: Path
    data: Path | None
    repeats: int
    quick: bool
    shrink: int
    limit: float
    prepare_only: bool
    _timed: dict[Command, Timing] = field(default_factory=dict)

    def sized(self, count: int, least: int = 20) -> int:
        """A workload's size, cut down when the benchmarks are only being tried out."""
        return max(count // self.shrink, min(count, least))

    def cached(self, name: str, write: Callable[[Path], object]) -> Path:
        """The path of an input file or folder, which `write` makes the first time that it is asked for."""
        path = self.cache / f"shrink-{self.shrink}" / name
        if not path.exists():
            print(f"  writing {name}", file=sys.stderr)
            staging = path.with_name(f"{path.name}.partial")
            shutil.rmtree(staging, ignore_errors=True)
            staging.mkdir(parents=True)
            write(staging / path.name)
            # The named file moves last, so an interrupted shapefile is never taken for a whole one.
            for part in sorted(staging.iterdir(), key=lambda part: part.name == path.name):
                part.replace(path.with_name(part.name))
            staging.rmdir()
        return path

    def data_set(self, name: str) -> Path:
        """A folder of real data, which the project does not carry."""
        if self.data is None or not (self.data / name).is_dir():
            raise Skipped(f"needs --data with a folder named {name}")
        return self.data / name

    def thiessen(self, *args: object, output: str | None = None) -> Command:
        """Our command, printing JSON, with `-o` naming a scratch file if there is an output."""
        path = self.scratch / output if output else None
        return Command(tuple(map(str, [self.binary, *args, "--json", *(["-o", path] if path else [])])), path)

    def baseline(self, script: str, *args: object, output: str | None = None) -> Command:
        """A script in benches/baselines, with the path of a scratch file as its last argument if there is an output."""
        path = self.scratch / output if output else None
        return Command(tuple(map(str, [sys.executable, BASELINES / script, *args, *([path] if path else [])])), path)

    def race(self, *commands: Command) -> list[Timing]:
        """Each command's medians. They take turns, so that a slow spell of the machine falls on all alike."""
        if self.prepare_only:
            raise Skipped("inputs written")
        runs: dict[Command, list[Timing]] = {command: [] for command in commands}
        for _ in range(self.repeats):
            for command, done in runs.items():
                if not (self.quick and done and done[0].seconds > SLOW_SECONDS):
                    done.append(time_once(command, self.limit))
        self._timed |= {command: Timing.median_of(done) for command, done in runs.items()}
        return [self._timed[command] for command in commands]

    def race_against(self, command: Command, yardstick: Command) -> list[Timing]:
        """Like `race`, but a quick sitting takes the yardstick's figures from an earlier case if there is one."""
        if self.quick and yardstick in self._timed:
            return [*self.race(command), self._timed[yardstick]]
        return self.race(command, yardstick)
