"""Lets a command take a whole group of options as one parameter, so that each option is declared once."""

from collections.abc import Callable
from dataclasses import is_dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Any


def flattened(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command as Typer should see it: with the fields of each dataclass parameter in its place."""
    own = signature(command).parameters
    groups: dict[str, Any] = {name: p.annotation for name, p in own.items() if is_dataclass(p.annotation)}
    fields = {name: signature(group).parameters for name, group in groups.items()}

    @wraps(command, assigned=("__name__", "__doc__"))
    def flat(**values: Any) -> None:
        gathered = {name: group(*map(values.pop, fields[name])) for name, group in groups.items()}
        command(**values, **gathered)

    parameters = [p for name in own for p in (fields[name].values() if name in groups else [own[name]])]
    flat.__dict__["__signature__"] = Signature([p.replace(kind=Parameter.KEYWORD_ONLY) for p in parameters])
    flat.__annotations__ = {p.name: p.annotation for p in parameters}
    return flat
