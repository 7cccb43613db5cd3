"""Makes a Click command from an annotated function. A dataclass parameter stands for a whole group of options.

Typer reads the same style of declaration, but loading it takes longer than answering a small file.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import is_dataclass
from inspect import Parameter, signature
from pathlib import Path
from types import NoneType
from typing import Any, Literal, get_args, get_origin

import click

from pairwright.model.declared import Declared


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

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Parse as usual, but warn where only the last of several values counts."""
        given = self.make_parser(ctx).parse_args(list(args))[2] if not ctx.resilient_parsing else []
        for parameter, times in Counter(given).items():
            if (
                times > 1
                and isinstance(parameter, click.Option)
                and not (parameter.multiple or parameter.is_flag)
            ):
                from pairwright.cli.console import tell

                tell("warning", f"{parameter.opts[0]} is given {times} times, and only the last counts.")
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> None:
        values = {
            name: list(value) or None if type(value) is tuple else value for name, value in ctx.params.items()
        }
        groups = {
            name: group(**{field: values.pop(field) for field in self._fields(name)})
            for name, group in self._groups.items()
        }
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
        settings |= {"multiple": many or declared.repeatable, "show_default": default is not None}
    return click.Option([*names, parameter.name], default=default, help=declared.text, **settings)


def _type(kind: Any, declared: Declared) -> Any:
    if get_origin(kind) is Literal:
        return click.Choice(get_args(kind))
    kind = str if kind in (Any, Hashable) else kind
    if kind is Path or (kind is str and (declared.metavar == "FILE" or declared.section is None)):
        return click.Path(readable=False, path_type=kind)  # it only makes the shell offer file names
    return kind
