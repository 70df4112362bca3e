"""Time limits, Ctrl-C and progress: what every long computation consults."""

import ctypes
import math
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


class Stopped(BaseException):
    """Raised when a budget is exhausted. Like KeyboardInterrupt, it passes an `except Exception`."""


class Clock:
    """Seconds that count against time limits. It stands still while kernels compile."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pauses = 0
        self._paused_at = 0.0
        self._skipped = 0.0

    @property
    def paused(self) -> bool:
        return self._pauses > 0

    def now(self) -> float:
        return (self._paused_at if self.paused else time.monotonic()) - self._skipped

    def pause(self) -> None:
        with self._lock:
            if not self.paused:
                self._paused_at = time.monotonic()
            self._pauses += 1

    def resume(self) -> None:
        with self._lock:
            if self._pauses == 1:
                self._skipped += time.monotonic() - self._paused_at
            self._pauses -= 1


CLOCK = Clock()
_ctrl_c = threading.Event()


@contextmanager
def catching_ctrl_c() -> Iterator[None]:
    """Let a first Ctrl-C exhaust every budget, so that work ends with its best. A second one raises."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield  # an outer call, or the user's program, already handles it
        return
    signal.signal(signal.SIGINT, _note_ctrl_c)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        _ctrl_c.clear()


@contextmanager
def quitting_on_ctrl_c() -> Iterator[None]:
    """For work that has no best so far, such as reading a file: here the first Ctrl-C raises."""
    if _ctrl_c.is_set():
        raise KeyboardInterrupt
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or handler is not _note_ctrl_c:
        yield
        return
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _note_ctrl_c(*_: object) -> None:
    if _ctrl_c.is_set():
        raise KeyboardInterrupt
    _ctrl_c.set()


@dataclass(frozen=True)
class Progress:
    """Where a computation stands. `done` and `total` count the jobs of one that has many."""

    stage: str
    cost: float | None = None
    bound: float | None = None
    done: int | None = None
    total: int | None = None


Watcher = Callable[[Progress], None]


class Budget:
    """The time that a computation has left, and the place where it reports its progress."""

    def __init__(self, seconds: float | None = None, watcher: Watcher | None = None) -> None:
        self._start = CLOCK.now()
        self._seconds = math.inf if seconds is None else seconds
        self.watcher = watcher

    @property
    def elapsed(self) -> float:
        return CLOCK.now() - self._start

    @property
    def interrupted(self) -> bool:
        return _ctrl_c.is_set()

    @property
    def remaining(self) -> float:
        """Seconds left: infinite without a limit, and 0 after Ctrl-C."""
        return 0.0 if self.interrupted else max(0.0, self._seconds - self.elapsed)

    @property
    def exhausted(self) -> bool:
        return self.remaining == 0

    @property
    def stopped_by(self) -> str | None:
        """Why the budget is exhausted, as results put it."""
        if self.interrupted:
            return "interrupt"
        return "time-limit" if self.exhausted else None

    def stop_if_exhausted(self) -> None:
        if self.exhausted:
            raise Stopped

    def part(self, seconds: float) -> "Budget":
        """A budget for one step, which ends after `seconds` or with this one."""
        return Budget(min(seconds, self.remaining), self.watcher)

    def report(self, progress: Progress) -> None:
        if self.watcher:
            self.watcher(progress)

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Raise Stopped inside Python code that never looks at the budget: Pyomo's, or a user's."""
        self.stop_if_exhausted()
        thread = threading.get_ident()
        finished = threading.Event()
        deciding = threading.Lock()
        inside = True

        def watch() -> None:
            pause = 0.05
            while not finished.wait(pause) and inside:
                with deciding:
                    if self.exhausted and _may_be_stopped(thread) and inside:
                        raise_in_thread = ctypes.pythonapi.PyThreadState_SetAsyncExc
                        raise_in_thread(ctypes.c_ulong(thread), ctypes.py_object(Stopped))
                        pause = 1.0  # then again, in case a bare `except` has swallowed it

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            inside = False  # unlike a call, this cannot be cut short
            with deciding:
                finished.set()


# An import or a compilation that is cut short leaves its library broken. A weakref callback cannot raise.
# The wait for a native solver heeds the budget itself, and must live to tell the solver.
_UNINTERRUPTED = ("importlib._bootstrap", "numba", "weakref", str(Path("solvers", "background.py")))


def _may_be_stopped(thread: int) -> bool:
    frames = traceback.walk_stack(sys._current_frames()[thread])
    files = [frame.f_code.co_filename for frame, _ in frames]
    return not CLOCK.paused and not any(name in file for file in files for name in _UNINTERRUPTED)
