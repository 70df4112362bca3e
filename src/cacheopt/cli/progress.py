"""One line on a terminal that shows the elapsed time, the plan, the bound and the gap."""

import os
import sys
import threading
import time
from contextlib import suppress

from cacheopt.budget import CLOCK, Progress
from cacheopt.tables import percent, printable

_ERASE = "\r\x1b[K"


class ProgressLine:
    """A watcher. It redraws from a thread, so the clock runs on while a kernel or a solver is busy."""

    def __init__(self) -> None:
        self._latest = Progress("reading")
        self._start = time.monotonic()
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._redraw, daemon=True)
        self._on_terminal = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"

    def __call__(self, progress: Progress) -> None:
        self._latest = progress

    def __enter__(self) -> "ProgressLine":
        if self._on_terminal:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        if self._on_terminal:
            self._thread.join()
            self._write("")

    def say(self, message: str) -> None:
        """A line that stays."""
        self._write(printable(message) + "\n")

    def _write(self, text: str) -> None:
        sys.stderr.write(_ERASE + text if self._on_terminal else text)
        sys.stderr.flush()

    def _redraw(self) -> None:
        while not self._finished.wait(0.25):
            with suppress(OSError):  # standard error is diverted for a moment as SCIP starts
                width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
                self._write(printable(self._text())[: width - 1])

    def _text(self) -> str:
        now = self._latest
        words = [f"{time.monotonic() - self._start:5.0f} s"]
        if CLOCK.paused:
            return f"{words[0]}  compiling kernels: once only, and not counted against the time limit"
        words.append(now.stage)
        if now.total and now.done is not None:
            filled = min(20, 20 * now.done // now.total)
            words.append(f"[{'#' * filled}{'.' * (20 - filled)}] {now.done:,}/{now.total:,}")
        if now.cost is not None:
            words.append(f"plan {now.cost:,.8g}")
        if now.bound is not None:
            words.append(f"bound {now.bound:,.8g}")
        if now.cost and now.bound is not None:
            words.append(f"gap {percent(max(0, 1 - now.bound / now.cost))}")
        return "  ".join(words)
