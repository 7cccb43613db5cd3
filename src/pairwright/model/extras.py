"""Optional dependencies: a missing one becomes the command that installs it."""

import shlex
import subprocess
import sys
from importlib.util import find_spec
from typing import Literal

from pairwright.model.errors import InputError

Extra = Literal["report", "networkx", "dask"]

# For each extra of pyproject.toml: what it is needed for, and each module with the requirement that brings it.
EXTRAS: dict[Extra, tuple[str, dict[str, str]]] = {
    "report": ("HTML reports and plots", {"matplotlib": "matplotlib>=3.9", "jinja2": "jinja2>=3.1"}),
    "networkx": ("NetworkX graphs", {"networkx": "networkx>=3.4"}),
    "dask": ("Clusters", {"distributed": "dask[distributed]>=2025.1"}),
}


class MissingExtraError(InputError, ImportError):
    """An optional dependency is not installed."""


def missing(extra: Extra) -> list[str]:
    """Return the requirements of an extra that are not installed, without importing any."""
    return [requirement for module, requirement in EXTRAS[extra][1].items() if find_spec(module) is None]


def require(extra: Extra) -> None:
    """Raise an error that holds the install command, unless the extra is installed."""
    if requirements := missing(extra):
        raise MissingExtraError(
            f"{EXTRAS[extra][0]} need the extra `{extra}`, which is not installed. Install it with:\n"
            f"{_install_command(requirements)}"
        )


def _install_command(requirements: list[str]) -> str:
    """Name the packages themselves, which works wherever pairwright was installed from."""
    quote = shlex.quote if sys.platform != "win32" else lambda word: subprocess.list2cmdline([word])
    python, packages = quote(sys.executable), " ".join(f'"{r}"' for r in requirements)
    if find_spec("pip") is None:  # uv makes environments without pip
        return f"uv pip install --python {python} {packages}"
    return f"{python} -m pip install {packages}"
