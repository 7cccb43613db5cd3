"""The command line: options in, text out."""

import gc
import io
import os
import sys
from collections.abc import Sequence

from pairwright.cli.exits import Exit, explain


def main() -> int:
    """Run the `pairwright` command as a process of its own, and return its exit code."""
    # Nothing here calls BLAS on large arrays, and its threads cost start-up time and address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, so the usual threshold wastes a tenth of a short run.
    gc.set_threshold(200_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    code = run(sys.argv[1:])
    gc.freeze()  # spares the collections at exit
    return code


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit code. What the user can put right is a message, not a traceback."""
    try:
        from pairwright.cli.app import build

        build(arguments)(list(arguments), prog_name="pairwright")
    except SystemExit as end:
        return int(end.code or Exit.ANSWER)
    except BaseException as error:
        return explain(error)
    return Exit.ANSWER
