"""The commands and their options, as the native module describes them."""

from __future__ import annotations

import dataclasses
import json
import keyword
import re
from typing import Any

from ._native import describe


@dataclasses.dataclass(frozen=True)
class Option:
    name: str
    aliases: list[str]
    help: str
    form: str
    """As in the command's help, such as "MIN,MAX"."""
    kind: str
    choices: list[tuple[str, str | None]]
    default: str | None
    is_required: bool
    repeats: bool
    splits: bool
    """Whether one text may hold several values, with commas between them."""

    @property
    def keyword(self) -> str:
        return self.form.lower() if self.name == "input" else python_name(self.name)

    @property
    def is_mapping(self) -> bool:
        return "=" in self.form or self.name == "nodata"

    @property
    def python_default(self) -> object:
        if self.kind == "switch":
            return False
        return int(self.default) if self.default and self.kind == "integer" else self.default


@dataclasses.dataclass(frozen=True)
class Command:
    name: str
    about: str
    options: list[Option]


def python_name(name: str) -> str:
    return name + "_" * keyword.iskeyword(name)


def with_keywords(text: str) -> str:
    return re.sub(r"--([a-z]+(?:-[a-z]+)*)", lambda flag: f"`{python_name(flag[1].replace('-', '_'))}`", text)


def commands() -> list[Command]:
    def command(entry: dict[str, Any]) -> Command:
        options = sorted((Option(**each) for each in entry["options"]), key=lambda option: option.name != "input")
        return Command(entry["name"], entry["about"], options)

    return [command(entry) for entry in json.loads(describe())]
