"""The table of commands. Each is the function `command` in the module of its name, loaded when it is asked for."""

from importlib import import_module

import click

from pairwright import __version__
from pairwright.cli.declaring import Command

COMMANDS = (
    "match",
    "plan",
    "complete",
    "generate",
    "experiment",
)


def _command(name: str) -> Command:
    return Command(name, import_module(f"pairwright.cli.commands.{name}").command)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _command(cmd_name) if cmd_name in COMMANDS else None


def _show_completion(context: click.Context, _: click.Parameter, shell: str | None) -> None:
    if shell and not context.resilient_parsing:
        from click.shell_completion import shell_complete

        context.exit(shell_complete(app, {}, "pairwright", "_PAIRWRIGHT_COMPLETE", f"{shell}_source"))


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(__version__, message="%(prog)s %(version)s")
@click.option(
    "--show-completion",
    type=click.Choice(["bash", "zsh", "fish"]),
    callback=_show_completion,
    expose_value=False,
    is_eager=True,
    help="Print the script that makes this shell complete commands and options.",
)
def app() -> None:
    """Optimal matching under quotas and under uncertainty, with a proven bound."""


def _explained(error: click.NoSuchOption) -> click.UsageError:
    """Say where an option belongs that only matchings, or only plans, take."""
    command = error.ctx and error.ctx.command.name
    other = {"match": "plan", "plan": "match"}.get(command or "")
    if not other or not any(error.option_name in parameter.opts for parameter in _command(other).params):
        return error
    return click.UsageError(
        f"{error.option_name} is for `pairwright {other}`, and `{command}` does not take it.", error.ctx
    )


def dispatch(arguments: list[str]) -> int:
    """Run a command, and return its exit code."""
    try:
        return app.main(arguments, prog_name="pairwright", standalone_mode=False) or 0
    except click.ClickException as error:
        (_explained(error) if isinstance(error, click.NoSuchOption) else error).show()
        return error.exit_code
    except click.Abort as abort:
        raise abort.__cause__ or abort from None
