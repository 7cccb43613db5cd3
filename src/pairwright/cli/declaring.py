"""Makes a Click command from an annotated function. A dataclass parameter stands for a whole group of options.

Typer reads the same style of declaration, but loading it takes longer than answering a small file.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import is_dataclass
from inspect import Parameter, signature
from pathlib import Path
from types import NoneType
from typing import Any, Literal, NamedTuple, get_args, get_origin

import click

Completer = Callable[[str], list[str]]


class Declared(NamedTuple):
    """How a parameter looks on the command line. An argument has no `section`."""

    section: str | None
    metavar: str | None
    text: str
    names: tuple[str, ...]
    complete: Completer | None


def option(
    section: str, metavar: str | None, text: str, *names: str, autocompletion: Completer | None = None
) -> Declared:
    """Declare an option under a heading of the help. Without `names` it is named after its parameter."""
    return Declared(section, metavar, text, names, autocompletion)


def argument(metavar: str, text: str, autocompletion: Completer | None = None) -> Declared:
    return Declared(None, metavar, text, (), autocompletion)


class Command(click.Command):
    """The command that calls `function`. Its help is the docstring, and then the options by section."""

    def __init__(self, name: str, function: Callable[..., None]) -> None:
        own = signature(function).parameters
        self._function = function
        self._groups: dict[str, Any] = {k: p.annotation for k, p in own.items() if is_dataclass(p.annotation)}
        flat = [p for k in own for p in (self._fields(k).values() if k in self._groups else [own[k]])]
        self._declared: dict[str | None, Declared] = {p.name: get_args(p.annotation)[1] for p in flat}
        parameters = [_parameter(p, self._declared[p.name]) for p in flat]
        super().__init__(name, params=parameters, help=function.__doc__, no_args_is_help=True)

    def _fields(self, group: str) -> Any:
        return signature(self._groups[group]).parameters

    def invoke(self, ctx: click.Context) -> None:
        values = {
            name: list(value) or None if type(value) is tuple else value for name, value in ctx.params.items()
        }
        groups = {name: group(*map(values.pop, self._fields(name))) for name, group in self._groups.items()}
        self._function(**values, **groups)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections = defaultdict(list)
        for parameter in self.params:
            declared = self._declared[parameter.name]
            row = declared.section and parameter.get_help_record(ctx)
            sections[declared.section or "Arguments"].append(row or (str(declared.metavar), declared.text))
        for title, rows in sections.items():
            with formatter.section(title):
                formatter.write_dl(rows)


def _parameter(parameter: Parameter, declared: Declared) -> click.Parameter:
    kind = get_args(parameter.annotation)[0]
    if NoneType in get_args(kind):
        kind = get_args(kind)[0]
    if many := get_origin(kind) is list:
        (kind,) = get_args(kind)
    settings: dict[str, Any] = {"type": _type(kind, declared), "metavar": declared.metavar}
    if complete := declared.complete:
        settings["shell_complete"] = lambda _context, _parameter, typed: complete(typed)
    if declared.section is None:
        return click.Argument([parameter.name], nargs=-1 if many else 1, required=True, **settings)
    word, default = parameter.name.replace("_", "-"), parameter.default
    names = declared.names or [f"--{word}/--no-{word}" if default is True else f"--{word}"]
    if kind is bool:
        settings["is_flag"] = True
    else:
        settings |= {"multiple": many, "show_default": default is not None}
    return click.Option([*names, parameter.name], default=default, help=declared.text, **settings)


def _type(kind: Any, declared: Declared) -> Any:
    if get_origin(kind) is Literal:
        return click.Choice(get_args(kind))
    if kind is Path or (kind is str and (declared.metavar == "FILE" or declared.section is None)):
        return click.Path(readable=False, path_type=kind)  # it only makes the shell offer file names
    return kind
