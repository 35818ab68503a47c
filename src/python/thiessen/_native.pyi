from collections.abc import Callable, Sequence
from typing import Any, TypedDict, final

VERSION: str

class Failure(Exception): ...

class _Column(TypedDict):
    name: str
    source: int | None
    cells: Any
    is_time: bool

class _Frame(TypedDict):
    columns: list[_Column]
    rows: Any
    geometry: tuple[str, Any] | None
    crs: str | None

@final
class Outcome:
    def json(self) -> str: ...
    def text(self) -> str: ...
    def digest(self) -> tuple[list[str], list[list[str]]]: ...
    def thumbnail(self) -> bytes: ...
    def frame(self, product: str) -> tuple[_Frame, str]: ...
    def write(
        self, product: str | None, path: str, output_layer: str | None, overwrite: bool, title: str | None
    ) -> str: ...

def describe() -> str: ...
def run(
    command: str,
    keywords: Sequence[tuple[str, Sequence[str]]],
    frames: Sequence[object],
    kept: Sequence[str],
    threads: int | None,
    progress: Callable[[str, int], object] | None,
) -> Outcome: ...
def main(program: str | None, arguments: Sequence[str]) -> int: ...
