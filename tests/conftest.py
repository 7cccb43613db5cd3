import json
import os
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from pairwright.cli import run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public data sets that PAIRWRIGHT_DATA names."""
    folder = os.environ.get("PAIRWRIGHT_DATA")
    if not folder or not Path(folder, "optima.csv").exists():
        pytest.skip("PAIRWRIGHT_DATA does not name the public data sets")
    return Path(folder)


class Outcome(NamedTuple):
    """A command's exit code, standard output and standard error."""

    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


class Commands:
    """Runs `pairwright` in this process, and writes its input files."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, *arguments):
        self._capsys.readouterr()
        code = run([str(argument) for argument in arguments])
        return Outcome(code, *self._capsys.readouterr())

    def write(self, name, text):
        Path(name).write_text(text, encoding="utf-8")
        return name


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """The command line, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return Commands(capsys)
