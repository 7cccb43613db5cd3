"""HiGHS in a child process, which can be ended at the deadline whatever it is doing."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import IO, Any

from pairwright.engine.control import Control
from pairwright.engine.highs import worker as highs_worker

_POLL_SECONDS = 0.02
# A child that has closed its pipe gets this long to exit with a code of its own.
_LAST_WORDS_SECONDS = 0.5


def run_in_child(job: dict[str, Any], tell: Callable[[highs_worker.News], None], control: Control) -> None:
    """Pass on the child's news until it ends or time runs out. The child is gone on return."""
    with tempfile.TemporaryFile() as complaints:
        child = _start(complaints)
        if not _listen(child, job, tell, control):
            raise _cause(child.returncode, complaints)


def _start(complaints: IO[bytes]) -> subprocess.Popen[bytes]:
    environment = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
        "OPENBLAS_NUM_THREADS": "1",
    }
    try:
        return subprocess.Popen(
            [sys.executable, "-P", highs_worker.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=complaints,
            env=environment,
            start_new_session=True,  # Ctrl-C is for the parent alone
        )
    except OSError as error:
        raise ChildProcessError(
            f"HiGHS could not be started with {sys.executable}: {error.strerror}"
        ) from None


def _cause(code: int, complaints: IO[bytes]) -> Exception:
    """Say why a child vanished. The system kills one that takes too much memory."""
    complaints.seek(0)
    last = complaints.read().decode(errors="replace").strip().rpartition("\n")[2]
    if "MemoryError" in last or "bad_alloc" in last or (code == -getattr(signal, "SIGKILL", 9) and not last):
        return MemoryError("HiGHS ran out of memory")
    return ChildProcessError(f"HiGHS's process ended with the code {code}" + (f": {last}" if last else ""))


def _listen(
    child: subprocess.Popen[bytes],
    job: dict[str, Any],
    tell: Callable[[highs_worker.News], None],
    control: Control,
) -> bool:
    """Return False if the child vanished before its end."""
    inbox: SimpleQueue[highs_worker.News | None] = SimpleQueue()
    assert child.stdin and child.stdout
    to_child, from_child = child.stdin, child.stdout

    def talk() -> None:
        try:
            pickle.dump(job, to_child)
            to_child.flush()
            while True:
                inbox.put(pickle.load(from_child))
        except (OSError, EOFError, pickle.UnpicklingError):
            inbox.put(None)
        except MemoryError:
            inbox.put(("end", "kMemoryLimit"))

    talker = threading.Thread(target=talk, daemon=True)
    try:
        talker.start()
        while not control.expired:
            with contextlib.suppress(Empty):
                if (news := inbox.get(timeout=_POLL_SECONDS)) is None:
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        child.wait(_LAST_WORDS_SECONDS)
                    return False
                tell(news)
                if news[0] == "end":
                    return True
        tell(("end", "kTimeLimit"))
        return True
    finally:
        child.kill()
        child.wait()
        if talker.ident:
            talker.join()
        for pipe in (to_child, from_child):
            with contextlib.suppress(OSError):
                pipe.close()
