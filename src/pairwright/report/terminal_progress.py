"""One line of live progress on a terminal."""

import threading
import time
from typing import Self, TextIO

from pairwright.model.answers import Progress, relative_gap
from pairwright.report.text import figure, percent

# A solve that ends sooner shows nothing.
_DELAY = 0.5
_INTERVAL = 0.1
_CLEAR = "\r\x1b[K"


class LiveProgress:
    """Shows the latest value and bound with a running clock, and wipes them when its block ends."""

    def __init__(self, stream: TextIO, width: int) -> None:
        self._stream, self._width = stream, width
        self._latest = Progress(0.0, None, None)
        self._done = threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True)

    def update(self, progress: Progress) -> None:
        self._latest = progress

    def __enter__(self) -> Self:
        self._ticker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._ticker.join()

    def _tick(self) -> None:
        started = time.monotonic()
        if self._done.wait(_DELAY):
            return
        while not self._done.is_set():
            self._show(line(self._latest._replace(seconds=time.monotonic() - started), self._width - 1))
            self._done.wait(_INTERVAL)
        self._show("")

    def _show(self, text: str) -> None:
        self._stream.write(_CLEAR + text)
        self._stream.flush()


def line(progress: Progress, width: int) -> str:
    """Return as much about the progress as fits.

    >>> line(Progress(2.0, 99.0, 100.0), 45)
    '2.0 s  value 99  gap 1%  bound 100'
    """
    seconds, value, bound = progress
    parts = [f"{seconds:.1f} s", "no answer yet" if value is None else f"value {figure(value, 8)}"]
    if bound is not None:
        parts += [] if value is None else [f"gap {percent(relative_gap(value, bound))}"]
        parts.append(f"bound {figure(bound, 8)}")
    parts.append("(Ctrl-C stops and keeps the best answer)")
    while len(text := "  ".join(parts)) > width and len(parts) > 1:
        parts.pop()
    return text
