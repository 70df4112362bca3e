"""Native solvers run in a thread, so that Ctrl-C is heard and a time limit holds even if they overrun."""

import atexit
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from cacheopt.budget import Budget

T = TypeVar("T")

_GRACE_SECONDS = 1.0
_unfinished: set[threading.Thread] = set()


def run_within(budget: Budget, work: Callable[[], T], stop: Callable[[], object]) -> T | None:
    """The result of `work`, or None if it does not heed `stop` soon after the budget is exhausted."""
    outcome: Future[T] = Future()

    def attend() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=attend, daemon=True)
    _unfinished.add(thread)  # from the start, since a second Ctrl-C can cut the grace short
    try:
        thread.start()
        while thread.is_alive() and not budget.exhausted:
            thread.join(0.05)
    finally:
        give_up_at = time.monotonic() + _GRACE_SECONDS
        while thread.is_alive() and time.monotonic() < give_up_at:
            stop()
            thread.join(0.05)
        if not thread.is_alive():
            _unfinished.discard(thread)
    return outcome.result() if outcome.done() else None


def any_still_running() -> bool:
    return any(thread.is_alive() for thread in list(_unfinished))


@atexit.register
def _wait_for_abandoned() -> None:
    """A solver that is still running would crash the interpreter as it shuts down."""
    for thread in list(_unfinished):
        if thread.is_alive():
            thread.join()
