"""A function for each command, with a signature and a docstring made from its options."""

from __future__ import annotations

import difflib
import inspect
from collections.abc import Callable, Iterator
from typing import Any

from ._commands import Command, Option, commands, with_keywords
from ._findings import CallError
from ._result import Result

RUNNING = {
    "threads": ("int | None", None, "How many threads to use [default: one per core]"),
    "progress": (
        "bool | Callable[[str, int], object]",
        False,
        "True shows the stages on standard error. A function is called with each stage and its percentage",
    ),
}
OF_KIND = {"integer": "int", "number": "float", "length": "float | str", "input": "Input", "path": "FilePath"}
OF_FORM = {"CRS": "Crs", "DURATION": "timedelta | str", "HH:MM": "time | str", "SHARE": "float | str"}


def annotation(option: Option) -> str:
    """`FilePath`, `Input` and `Crs` are defined in the stubs."""
    if option.kind == "switch":
        return "bool"
    if option.kind in ("numbers", "steps"):
        one = "Sequence[float | str] | str" + " | float" * ("[" in option.form)
    elif option.kind == "product":
        one = "FilePath | bool"
    elif option.choices:
        one = "Literal[" + ", ".join(f'"{name}"' for name, _ in option.choices) + "]"
    else:
        one = OF_FORM.get(option.form.split(",")[0]) or OF_KIND.get(option.kind, "str | float")
    types = [one, *[f"Sequence[{one}]"] * option.repeats, *["Mapping[Any, Any]"] * option.is_mapping]
    return " | ".join(types + ["None"] * (not option.is_required and option.default is None))


def signature(command: Command) -> inspect.Signature:
    def parameter(option: Option) -> inspect.Parameter:
        kind = inspect.Parameter.POSITIONAL_OR_KEYWORD if option.name == "input" else inspect.Parameter.KEYWORD_ONLY
        default = inspect.Parameter.empty if option.is_required else option.python_default
        return inspect.Parameter(option.keyword, kind, default=default, annotation=annotation(option))

    running = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=hint)
        for name, (hint, default, _) in RUNNING.items()
    ]
    return inspect.Signature([*map(parameter, command.options), *running], return_annotation="Result")


def described(option: Option) -> Iterator[str]:
    if option.kind in ("numbers", "steps"):
        yield "As (" + option.form.replace(":", ",").replace(",", ", ").lower() + ")."
    if option.kind == "product":
        yield f'Give a path, or True for `result.table("{option.name}")`.'
    yield from (f'"{name}": {meaning}.' for name, meaning in option.choices if meaning)


def docstring(command: Command) -> str:
    entries = {option.keyword: [option.help + ".", *described(option)] for option in command.options}
    entries.update({name: [text + "."] for name, (_, _, text) in RUNNING.items()})
    lines = [f"{command.about}.", "", "Parameters", "----------"]
    for name, sentences in entries.items():
        lines += [name, *("    " + with_keywords(sentence) for sentence in sentences)]
    return "\n".join([*lines, "", "Returns", "-------", "Result"])


def function(command: Command) -> Callable[..., Result]:
    shape = signature(command)
    options = [option for option in command.options if option.name != "input"]
    aliases = {alias: option.keyword for option in options for alias in [*option.aliases, option.name]}

    def call(*arguments: Any, **keywords: Any) -> Result:
        # pandas takes longer to import than the command takes to run.
        from ._call import run

        for name in keywords:
            if aliases.get(name, name) not in shape.parameters:
                nearest = difflib.get_close_matches(name, shape.parameters, 1)
                raise CallError(f"{command.name} has no keyword `{name}`" + "".join(f"; try `{it}`" for it in nearest))
        named = {aliases.get(name, name): value for name, value in keywords.items()}
        try:
            if len(named) < len(keywords):
                raise TypeError("one keyword is given under two names")
            given = shape.bind(*arguments, **named).arguments
        except TypeError as error:
            raise CallError(f"{command.name}: {error}") from None
        return run(command, given)

    call.__name__ = call.__qualname__ = command.name
    call.__module__, call.__doc__ = "thiessen", docstring(command)
    call.__annotations__ = {}
    call.__dict__["__signature__"] = shape
    return call


def define() -> dict[str, Callable[..., Result]]:
    return {command.name: function(command) for command in commands()}
