"""Exit codes, and the message for each way in which a command can fail."""

import sys
from enum import IntEnum

from pairwright.cli.memory import is_tight
from pairwright.model.errors import InputError, VerificationError


class Exit(IntEnum):
    ANSWER = 0
    CHECK_FAILED = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_ANSWER = 4
    FAULT = 70
    INTERRUPTED = 130


_OUT_OF_MEMORY = (
    "Out of memory. Leave out hopeless pairs or scenarios, use fewer --threads, or allow more memory."
)
# How running out of memory shows where it is not a MemoryError: in the loader, and when starting a thread.
_SIGNS_OF_NO_MEMORY = ("failed to map segment", "cannot allocate memory", "can't start new thread")


def explain(error: BaseException) -> Exit:
    """Tell the user on standard error what went wrong, and return the exit code for it."""
    if isinstance(error, KeyboardInterrupt):
        print("Interrupted.", file=sys.stderr)
        return Exit.INTERRUPTED
    if isinstance(error, InputError):
        return _failure(str(error), Exit.BAD_INPUT)
    if isinstance(error, MemoryError) or any(sign in str(error).lower() for sign in _SIGNS_OF_NO_MEMORY):
        return _failure(_OUT_OF_MEMORY, Exit.BAD_INPUT)
    if isinstance(error, VerificationError | ChildProcessError):
        return _failure(str(error), Exit.FAULT)
    if is_tight():
        return _failure(f"{_OUT_OF_MEMORY} (It showed as {type(error).__name__}: {error})", Exit.BAD_INPUT)
    import traceback

    traceback.print_exception(error)
    return _failure("This is a fault in pairwright. Please report it with the lines above.", Exit.FAULT)


def _failure(message: str, code: Exit) -> Exit:
    from pairwright.cli.console import tell

    tell("error", message)
    return code
