"""HiGHS in a child process, which can be ended at the deadline whatever it is doing."""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import Any

from pairwright.engine.control import Control
from pairwright.engine.highs import worker as highs_worker


def run_in_child(job: dict[str, Any], tell: Callable[[highs_worker.News], None], control: Control) -> None:
    """Pass on the child's news until it ends or time runs out. The child is gone on return."""
    environment = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
        "OPENBLAS_NUM_THREADS": "1",
    }
    inbox: SimpleQueue[highs_worker.News] = SimpleQueue()
    child = subprocess.Popen(
        [sys.executable, "-P", highs_worker.__file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=environment,
        start_new_session=True,  # Ctrl-C is for the parent alone
    )
    assert child.stdin and child.stdout
    to_child, from_child = child.stdin, child.stdout

    def talk() -> None:
        try:
            pickle.dump(job, to_child)
            to_child.flush()
            while True:
                inbox.put(pickle.load(from_child))
        except (OSError, EOFError, pickle.UnpicklingError, MemoryError):
            inbox.put(("end", "kMemoryLimit"))  # the usual reason for a child to vanish

    talker = threading.Thread(target=talk, daemon=True)
    try:
        talker.start()
        while not control.expired:
            with contextlib.suppress(Empty):
                news = inbox.get(timeout=0.02)
                tell(news)
                if news[0] == "end":
                    return
        tell(("end", "kTimeLimit"))
    finally:
        child.kill()
        child.wait()
        if talker.ident:
            talker.join()
        for pipe in (to_child, from_child):
            with contextlib.suppress(OSError):
                pipe.close()
