"""Where jobs run: in the calling thread, or in local processes. `cluster.Cluster` is the third place."""

import pickle
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol

from cacheopt.analysis.workers.job import Job
from cacheopt.analysis.workers.processes import Processes


class Place(Protocol):
    def slots(self) -> int:
        """How many jobs can run at once just now."""

    def submit(self, job: Job) -> Future[Any]: ...

    def close(self) -> None:
        """Ends the jobs that still run."""


class Here:
    def slots(self) -> int:
        return 1

    def submit(self, job: Job) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(job.function(*job.arguments))
        return future

    def close(self) -> None:
        """No job outlasts its `submit`."""


class Local:
    def __init__(self, count: int) -> None:
        self._count = count
        self._threads, self._processes = ThreadPoolExecutor(count), Processes()
        self._closed = threading.Event()

    def slots(self) -> int:
        return self._count

    def submit(self, job: Job) -> Future[Any]:
        return self._threads.submit(self._processes.run, pickle.dumps(job), job.seconds, self._closed.is_set)

    def close(self) -> None:
        self._closed.set()
        self._threads.shutdown(cancel_futures=True)
        self._processes.close()
