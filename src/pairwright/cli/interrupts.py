"""Ctrl-C ends a solve, but does not cost the answer."""

import signal
import time
from collections.abc import Callable


class CtrlC:
    """A signal handler that takes presses in quick succession for one."""

    _PAUSE = 2.0
    _heard = -_PAUSE
    on_next: Callable[[], None] | None = None

    def __call__(self, *_: object) -> None:
        if time.monotonic() < self._heard + self._PAUSE:
            return
        self._heard = time.monotonic()
        instead, self.on_next = self.on_next, None
        if instead is None:
            raise KeyboardInterrupt
        instead()


def divert_next_press(instead: Callable[[], None]) -> None:
    """Have the next Ctrl-C call `instead`. The one after it interrupts as usual."""
    if isinstance(handler := signal.getsignal(signal.SIGINT), CtrlC):
        handler.on_next = instead
