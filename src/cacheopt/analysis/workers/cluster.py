"""A Dask cluster as a place for jobs. The scheduler itself sends a lost worker's jobs to another."""

import pickle
import time
import warnings
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from cacheopt.analysis.workers.job import Failure, Job
from cacheopt.analysis.workers.processes import CANCELLED, Processes
from cacheopt.errors import InputError, shown

_CONNECT_SECONDS = 10
_PROCESSES = Processes()  # of a Dask worker, which cannot stop a task in one of its own threads


def _run_on_worker(job: bytes, seconds: float) -> Any:
    """Dask marks a task that no client waits for any more, even if the client was killed."""
    from distributed import Reschedule, get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    answer = _PROCESSES.run(job, seconds, lambda: task.state == "cancelled")
    if answer is CANCELLED:
        raise Reschedule  # in case the task is wanted again after all
    return answer


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                '--scheduler needs Dask. Install it with: pip install "dask[distributed]"'
            ) from None
        # In two steps: a client that failed to connect must be closed too, or it holds up the exit.
        self._client = distributed.Client.__new__(distributed.Client)
        try:
            self._client.__init__(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            with suppress(Exception):
                self._client.close()
            raise InputError(
                f"cannot reach a Dask scheduler at {shown(address)}: {error}. "
                "Start one with `dask scheduler`, and give its address, such as tcp://127.0.0.1:8786"
            ) from None
        self._address = address
        self._counted_at, self._slots = -1.0, 0
        self._tasks: set[Any] = set()  # Dask forgets a task to which nothing refers

    def slots(self) -> int:
        if time.monotonic() > self._counted_at + 0.5:
            try:
                self._slots = sum(self._client.nthreads().values())
            except Exception as error:  # Dask has several of its own for a closed connection
                raise self._lost(error) from None
            self._counted_at = time.monotonic()
        return self._slots

    def submit(self, job: Job) -> Future[Any]:
        from distributed import KilledWorker

        future: Future[Any] = Future()

        def pass_on(task: Any) -> None:
            self._tasks.discard(task)
            try:
                future.set_result(task.result())
            except KilledWorker:
                future.set_result(Failure("every worker that took it was lost"))
            except BaseException as error:
                future.set_result(self._lost(error))

        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")  # an instance is sent on purpose
                task = self._client.submit(_run_on_worker, pickle.dumps(job), job.seconds, pure=False)
        except Exception as error:
            raise self._lost(error) from None
        self._tasks.add(task)
        task.add_done_callback(pass_on)
        return future

    def _lost(self, error: BaseException) -> InputError:
        return InputError(
            f"the cluster at {self._address} failed: {shown(error)}. Check that its scheduler still runs, "
            "and that it and the workers have this version of cacheopt"
        )

    def close(self) -> None:
        self._client.close()
