"""One line on standard error that says what is being done, and is wiped at the end.

Long work calls `say`, which costs next to nothing. Only a command, or a study, shows the line.
"""

from __future__ import annotations

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

REDRAW_SECONDS = 0.1


class _Line:
    def __init__(self, title: str) -> None:
        self.title, self.step = title, "working"
        self.start, self.drawn = time.monotonic(), 0
        self.finished = threading.Event()

    def draw(self) -> None:
        text = f"{self.title} [{time.monotonic() - self.start:.0f} s]: {self.step}"
        # A line that wrapped could not be drawn over.
        text = text[: shutil.get_terminal_size().columns - 1]
        print("\r" + text.ljust(self.drawn), end="", file=sys.stderr, flush=True)
        self.drawn = len(text)

    def keep_drawing(self, quiet: float) -> None:
        while not self.finished.wait(REDRAW_SECONDS if self.drawn else quiet):
            self.draw()


_LINE: ContextVar[_Line | None] = ContextVar("line", default=None)


def say(step: str) -> None:
    if line := _LINE.get():
        line.step = step


@contextmanager
def shown(title: str, quiet: float, wanted: bool | None = None) -> Iterator[None]:
    """Shows the line after `quiet` seconds, on a terminal; or at once, anywhere, if `wanted`.

    A thread draws it, so the clock runs even while a kernel does.
    """
    on = sys.stderr is not None and (sys.stderr.isatty() if wanted is None else wanted)
    if not on or _LINE.get():
        yield
        return
    line = _Line(title)
    if wanted:
        line.draw()
    token = _LINE.set(line)
    thread = threading.Thread(target=line.keep_drawing, args=(quiet,), daemon=True)
    thread.start()
    try:
        yield
    finally:
        _LINE.reset(token)
        line.finished.set()
        thread.join()
        if line.drawn:
            line.draw()  # A log of the stream should end with how far the work got.
            print("\r" + " " * line.drawn, end="\r", file=sys.stderr, flush=True)
