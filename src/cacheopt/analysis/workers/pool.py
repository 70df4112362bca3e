"""Feeding jobs to a place as its slots come free."""

import logging
import numbers
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, TypeVar

from cacheopt.analysis.workers.cluster import Cluster
from cacheopt.analysis.workers.job import Job
from cacheopt.analysis.workers.places import Here, Local, Place
from cacheopt.budget import Budget
from cacheopt.errors import InputError, require, shown

K = TypeVar("K")

MAX_WORKERS = 512
_POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.6  # for jobs that end by the same time limit to hand in their best

_log = logging.getLogger(__name__)


class Pool:
    """`workers` local processes, or the cluster at `scheduler`; with neither, the calling thread."""

    def __init__(self, workers: int | None = None, scheduler: str | None = None) -> None:
        require(workers is None or scheduler is None, "give --workers or --scheduler, not both")
        if workers is not None and not (
            isinstance(workers, numbers.Integral) and 1 <= workers <= MAX_WORKERS
        ):
            raise InputError(f"workers must be a whole number from 1 to {MAX_WORKERS}, not {shown(workers)}")
        if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
            raise InputError(
                f"scheduler must be an address such as tcp://127.0.0.1:8786, not {shown(scheduler)}"
            )
        self._place: Place = Cluster(scheduler) if scheduler else Local(workers) if workers else Here()
        self._running: set[Future[Any]] = set()
        self._warned = False

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, *_: object) -> None:
        self._place.close()

    @property
    def slots(self) -> int:
        return max(1, self._place.slots())

    def warm_up(self, job: Job) -> None:
        """Have each worker run this while the caller does something else."""
        if not isinstance(self._place, Here):
            self._running |= {self._place.submit(job) for _ in range(self.slots)}

    def results(self, jobs: Iterable[tuple[K, Job]], budget: Budget) -> Iterator[tuple[K, Any]]:
        """Each job's key with its result or Failure, as they finish, until the budget is exhausted.

        A job is taken from `jobs` only when it can start. Its InputError is raised here.
        """
        waiting, keys, more = iter(jobs), dict[Future[Any], K](), True
        while (more or keys) and not budget.exhausted:
            while more and len(self._running) < self._place.slots():
                if following := next(waiting, None):
                    future = self._place.submit(following[1])
                    self._running.add(future)
                    keys[future] = following[0]
                more = following is not None
            yield from self._finished(keys)
        end = time.monotonic() + _GRACE_SECONDS
        while keys and time.monotonic() < end and not budget.interrupted:
            yield from self._finished(keys)
        yield from self._finished(keys) if keys else ()

    def _finished(self, keys: dict[Future[Any], K]) -> Iterator[tuple[K, Any]]:
        if not self._place.slots():
            if not self._warned:
                _log.warning(
                    "The cluster has no workers. Waiting for one: start it with `dask worker ADDRESS`"
                )
            self._warned = True
            time.sleep(_POLL_SECONDS)
        done, self._running = wait(self._running, _POLL_SECONDS, FIRST_COMPLETED)
        for future in done & keys.keys():
            if isinstance(answer := future.result(), InputError):
                raise answer
            yield keys.pop(future), answer
