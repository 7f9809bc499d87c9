"""Shows a long run's progress on one line of a terminal or a notebook."""
from __future__ import annotations

import datetime
import sys
import time
from typing import TextIO

_SECONDS_BEFORE_SHOWING = 1.0
_SECONDS_BETWEEN_UPDATES = 0.25


def watched_stream() -> TextIO | None:
    """Where someone is looking, if anywhere. A notebook would paint standard error red."""
    if any(kind.__module__.startswith("ipykernel") for kind in type(sys.stdout).__mro__):
        return sys.stdout
    is_terminal = getattr(sys.stderr, "isatty", None)
    return sys.stderr if is_terminal and is_terminal() else None


class Meter:
    def __init__(self, stream: TextIO | None) -> None:
        self._stream, self._width = stream, 0
        self._start = time.monotonic()
        self._due = self._start + _SECONDS_BEFORE_SHOWING

    def show(self, activity: str, fraction: float) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        self._due = now + _SECONDS_BETWEEN_UPDATES
        line = f"{activity}: {fraction:.1%}"
        left = (now - self._start) * (1 - fraction) / fraction if fraction > 0 else -1
        if activity == "solving" and 0 <= left < 1e9:
            line += f", {datetime.timedelta(seconds=round(left))} left"
        self._write(line.ljust(self._width))
        self._width = len(line)

    def erase(self) -> None:
        if self._width:
            self._write(" " * self._width + "\r")

    def _write(self, text: str) -> None:
        if self._stream:
            self._stream.write("\r" + text)
            self._stream.flush()
