"""Closing the total gap: the objects with most to gain go first, and get most of the time."""

import logging
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cacheopt.analysis.audit.batches import Batch, Priced, batches_of, item_of, solve_batch
from cacheopt.analysis.audit.case import Case
from cacheopt.analysis.audit.ledger import Ledger
from cacheopt.analysis.workers.job import Failure, Job
from cacheopt.analysis.workers.pool import Pool
from cacheopt.budget import Budget, Progress
from cacheopt.compiled import Floats, Ints
from cacheopt.errors import shown
from cacheopt.solvers.settings import Settings

_FIRST_GAP = 0.01  # reached for the whole log before any object is pressed further
_LEAST_SECONDS = 1.0  # of a share; a small object needs far less, and leaves the rest to the others
_TINY_REQUESTS = 40

_log = logging.getLogger(__name__)


class Optimiser:
    def __init__(self, case: Case, ledger: Ledger, settings: Settings, pool: Pool, budget: Budget) -> None:
        self._case, self._ledger, self._settings, self._pool, self._budget = (
            case,
            ledger,
            settings,
            pool,
            budget,
        )
        self._spent = np.zeros(len(ledger.cost))  # on the last try that fell short; infinite if none can help

    def run(self) -> None:
        wanted = self._settings.gap
        for gap in (_FIRST_GAP, wanted) if wanted < _FIRST_GAP / 2 else (wanted,):
            while (
                not self._budget.exhausted
                and not self.within(gap)
                and len(objects := self._worth_trying(gap))
            ):
                self._one_pass(objects, gap)

    def within(self, gap: float) -> bool:
        ledger = self._ledger
        return not len(ledger.open_beyond(0)) or bool(
            gap > 0 and ledger.bound.sum() >= ledger.cost.sum() * (1 - gap)
        )

    @property
    def stopped_by(self) -> str | None:
        """The time limit also ends the work when what is left of it is too short for another try."""
        lacks_time = np.isfinite(self._spent[self._ledger.open_beyond(self._settings.gap)]).any()
        return self._budget.stopped_by or ("time-limit" if lacks_time else None)

    def _worth_trying(self, gap: float) -> Ints:
        """A try starts afresh, so another is of use only if it can be much longer."""
        objects = self._ledger.open_beyond(gap)
        objects = objects[1.5 * self._spent[objects] < self._budget.remaining]
        gains = (self._ledger.cost - self._ledger.bound)[objects]
        return objects[np.argsort(-(gains / gains.max(initial=0)).astype(np.float32), kind="stable")]

    def _one_pass(self, objects: Ints, gap: float) -> None:
        """Answers are entered in the order of their batches, so where it stops does not depend on timing."""
        batches, early, entered = batches_of(self._case.demand, objects), {}, 0
        self._report(0, len(objects))
        done = 0
        for position, answers in self._pool.results(enumerate(self._jobs(batches, gap)), self._budget):
            early[position] = answers
            done += len(batches[position])
            while entered in early:
                self._enter(batches[entered], early.pop(entered))
                entered += 1
                if self.within(gap):
                    return
            self._report(done, len(objects))
        for position, answers in early.items():  # time ran out
            self._enter(batches[position], answers)

    def _jobs(self, batches: list[Ints], gap: float) -> Iterator[Job]:
        case, gains = self._case, self._ledger.cost - self._ledger.bound
        waiting = np.cumsum([gains[batch].sum() for batch in batches[::-1]])[::-1]
        is_tiny = len(case.demand.time) <= _TINY_REQUESTS
        for batch, gain_left in zip(batches, waiting, strict=True):
            shares = self._shares(batch, gains[batch] / gain_left)
            items = {
                number: item_of(case.demand, number, case.log.object_names[number], seconds)
                for number, seconds in zip(batch.tolist(), shares.tolist(), strict=True)
            }
            settings, seconds = replace(self._settings, gap=gap), self._budget.remaining
            yield Job(solve_batch, (Batch(case.pruned, items, settings, seconds, is_tiny),))

    def _shares(self, batch: Ints, parts: Floats) -> Floats:
        """Of the time that all workers have left; `parts` are of the gain that is still to be had."""
        fair = self._budget.remaining * np.maximum(self._pool.slots * parts, 1e-300)
        return np.maximum(np.maximum(fair, 2 * self._spent[batch]), _LEAST_SECONDS)

    def _enter(self, batch: Ints, answers: dict[int, Priced | str] | Failure) -> None:
        if isinstance(answers, Failure):
            self._spent[batch] = math.inf
            _log.warning("A batch of %s objects keeps its first bounds: %s", len(batch), answers.reason)
            return
        for number, answer in answers.items():
            if isinstance(answer, str):
                self._spent[number] = math.inf
                name = shown(self._case.log.object_names[number])
                _log.warning(
                    "Object %s keeps its first bounds: %s. A longer --step rounds the times", name, answer
                )
                continue
            self._ledger.offer(number, answer)
            if answer.short_after is not None:
                self._spent[number] = answer.short_after

    def _report(self, done: int, total: int) -> None:
        cost, bound = float(self._ledger.cost.sum()), float(self._ledger.bound.sum())
        self._budget.report(Progress("objects", cost, bound, done, total))
