"""The command line: options in, text out."""

import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress

from pairwright.cli import memory
from pairwright.cli.exits import Exit, explain
from pairwright.cli.interrupts import CtrlC


def main() -> int:
    """Run the `pairwright` command as a process of its own, and return its exit code."""
    # Nothing here calls BLAS on large arrays, and its threads cost start-up time and address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, so the usual threshold wastes a tenth of a short run.
    gc.set_threshold(200_000)
    if isinstance(raw := getattr(sys.stdout, "buffer", None), io.FileIO):
        # Under `python -u`, what a signal leaves of a write would be dropped.
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(raw), sys.stdout.encoding, line_buffering=True)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, CtrlC())
    try:
        if memory.cap():
            memory.supervise()
    except (MemoryError, OSError) as error:
        return explain(error)
    codes: list[int] = []
    atexit.register(_leave, codes)  # before the libraries' own handlers, so that it runs after them
    codes.append(run(sys.argv[1:]))
    return codes[0]


def _leave(codes: list[int]) -> None:
    """End a finished command at once. Taking the modules apart would add a twentieth to a short run."""
    if codes:
        with suppress(AttributeError, OSError, ValueError):  # a stream that is missing, broken or closed
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(codes[0])


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit code. What the user can put right is a message, not a traceback."""
    try:
        from pairwright.cli.app import dispatch

        return dispatch(list(arguments))
    except SystemExit as end:
        return int(end.code or Exit.ANSWER)
    except BaseException as error:
        return explain(error)
