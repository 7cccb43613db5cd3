"""The table of commands. Each is the function `command` in the module of its name."""

from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from pairwright import __version__
from pairwright.cli.groups import flattened

COMMANDS = (
    "match",
    "plan",
    "generate",
    "experiment",
)


def build(arguments: Sequence[str]) -> typer.Typer:
    """Return the application. If the arguments name a command, the others are not loaded."""
    app = typer.Typer(
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_pairwright)
    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        app.command(name, no_args_is_help=True)(flattened(import_module(f"pairwright.cli.{name}").command))
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"pairwright {__version__}")
        raise typer.Exit


def _pairwright(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """Optimal matching under quotas and under uncertainty, with a proven bound."""
