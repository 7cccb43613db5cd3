"""Under a memory cap, native libraries abort where Python would raise. A parent process turns that into a message."""

import os
import signal
import sys

_PR_SET_PDEATHSIG = 1
_M_ARENA_MAX = -8
# How the loader ends a process when it has no room for a thread's data.
_LOADER_FAILED = 127
_LARGE_LIBRARY = 256 << 20


def cap() -> int | None:
    """Return the limit on this process's memory in bytes, if it has one."""
    if sys.platform != "linux":
        return None
    import resource

    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min((limit for limit in limits if limit != resource.RLIM_INFINITY), default=None)


def is_tight() -> bool:
    """Whether there is too little room left to load a large library. Polars hides that, and fails oddly later."""
    if (limit := cap()) is None:
        return False
    with open("/proc/self/statm") as sizes:
        return int(sizes.read().split()[0]) * os.sysconf("SC_PAGE_SIZE") + _LARGE_LIBRARY > limit


def supervise() -> None:
    """Return in a child process. The parent exits as the child does, or raises `MemoryError` if that aborts."""
    if child := os.fork():
        signal.signal(signal.SIGINT, lambda *_: os.kill(child, signal.SIGINT))
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if code == _LOADER_FAILED or -code in (signal.SIGABRT, signal.SIGSEGV, signal.SIGKILL):
            raise MemoryError
        os._exit(code if code >= 0 else 128 - code)
    import ctypes

    libc = ctypes.CDLL(None)
    libc.prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)  # end with the parent
    if hasattr(libc, "mallopt"):
        libc.mallopt(_M_ARENA_MAX, 1)  # or each thread reserves 64 MB of the cap
