"""The program's commands and options, from commands.json."""

from __future__ import annotations

import json
from pathlib import Path
from typing import NamedTuple, Sequence


class Option(NamedTuple):
    name: str
    help: str
    value_name: str
    kind: str
    choices: Sequence[str] = ()
    choice_help: Sequence[str] = ()
    default: str | None = None
    required: bool = False
    repeatable: bool = False
    # For another way to give an option, as a file in place of a layer: that option's name.
    in_place_of: str = ""

    @property
    def key(self) -> str:
        """The parameter's name in Processing."""
        return key_of(self.name)

    @property
    def flag(self) -> str:
        return self.in_place_of or self.name


def key_of(name: str) -> str:
    return name.upper().replace("-", "_")


DESCRIBED = json.loads(Path(__file__).with_name("commands.json").read_text(encoding="utf-8"))
COMMANDS = {each["name"]: {one["name"]: Option(**one) for one in each["options"]} for each in DESCRIBED["commands"]}
