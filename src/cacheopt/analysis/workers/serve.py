"""The program of a worker process: read a pickled job, run it, write the pickled answer.

It is started as a module, not by `multiprocessing`, which would run the user's script a second time.
"""

import os
import pickle
import pkgutil
import queue
import sys
import threading
import time
from typing import IO, Any

from cacheopt.analysis.workers.job import Failure, Job
from cacheopt.budget import CLOCK
from cacheopt.errors import InputError
from cacheopt.solvers.background import any_still_running


class _Line:
    """The pipes to the parent. A job that prints or reads gets other files in their place."""

    def __init__(self) -> None:
        self._inbox: IO[bytes] = os.fdopen(os.dup(0), "rb")
        self._outbox: IO[bytes] = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self._sending = threading.Lock()
        self.jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def send(self, kind: str, content: Any = None) -> None:
        message = pickle.dumps((kind, content))
        with self._sending:
            try:
                self._outbox.write(message)
                self._outbox.flush()
            except OSError:
                os._exit(0)

    def listen(self) -> None:
        """Ends the process, even in the middle of a job, once the parent is gone."""
        try:
            while True:
                self.jobs.put(pickle.load(self._inbox))
        finally:
            os._exit(0)

    def report_compiling(self) -> None:
        """So that the parent's clock stands still with ours."""
        reported = False
        while True:
            time.sleep(0.1)
            if CLOCK.paused != reported:
                reported = not reported
                self.send("compiling" if reported else "compiled")


def _answer(pickled: bytes, line: _Line) -> Any:
    try:
        job: Job = pickle.loads(pickled)
        for name in job.imports:
            pkgutil.resolve_name(name)
        line.send("started")
        return job.function(*job.arguments)
    except InputError as error:
        return error
    except (Exception, SystemExit) as error:
        return Failure(f"{type(error).__name__}: {error}")
    finally:
        sys.stdout.flush()


def _serve() -> None:
    line = _Line()
    for duty in (line.listen, line.report_compiling):
        threading.Thread(target=duty, daemon=True).start()
    while True:
        answer = _answer(line.jobs.get(), line)
        # A solver that ignored its time limit would take the next job's core.
        line.send("last answer" if any_still_running() else "answer", answer)


if __name__ == "__main__":
    _serve()
