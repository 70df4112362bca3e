"""The search for one instant. It pauses every few milliseconds, so that it can be stopped or set aside."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.exact.multicache.arrays import AVOIDED, OPEN, SPANNED, Arrays, arrays_of
from cacheopt.exact.multicache.ascent import Ascent, Pace, climb, new_ascent
from cacheopt.exact.multicache.completion import completed_cost, nearest_servers
from cacheopt.exact.multicache.covers import States
from cacheopt.exact.multicache.repair import sweep
from cacheopt.instances.multicache import Instant

Work = Iterator[None]
Rule = tuple[int, int, int]  # cache, request, and SPANNED or AVOIDED
_PAIRS_BETWEEN_PAUSES = 50_000


@dataclass(frozen=True)
class Effort:
    steps: int
    first_step: float
    patience: int
    repair_every: int


HEURISTIC = Effort(steps=600, first_step=2.0, patience=20, repair_every=5)
ROOT = Effort(steps=1500, first_step=2.0, patience=20, repair_every=10)
NODE = Effort(steps=60, first_step=1.0, patience=6, repair_every=30)
STRETCH = 5
MIN_STEP = 1e-3


class Tree:
    """`servers` is the best assignment so far, at `cost`, and no assignment costs less than `bound`."""

    def __init__(
        self,
        instant: Instant,
        good_enough: Callable[[float, float], bool],
        states: States,
        rng: np.random.Generator,
    ) -> None:
        self.instant = instant
        self.servers = nearest_servers(instant)
        self.cost = completed_cost(instant, self.servers)
        self.bound = float(instant.delivery.min(axis=1).sum())
        self.nodes = 0
        self._good_enough = good_enough
        self._states = states
        self._rng = rng

    def price_and_repair(self) -> Work:
        yield from self._root(HEURISTIC)

    def branch_and_bound(self) -> Work:
        """Best first, on whether a cache spans a request. A stream of one's own is never ruled out."""
        ascent = yield from self._root(ROOT)
        ticket = itertools.count()
        waiting = []
        closed = math.inf  # the least bound of a node that needs no more work
        bound, path = self.bound, ()
        while True:
            if self._good_enough(self.cost, bound):
                closed = min(closed, bound)
            elif pair := self._branching_pair(path, ascent.average):
                for demand in (SPANNED, AVOIDED):
                    heapq.heappush(
                        waiting, (bound, next(ticket), (*path, (*pair, demand)), ascent.best_prices)
                    )
            else:  # every cover is settled, and with it the best assignment
                self._sweep(self._rules(path) == SPANNED, np.empty(0, np.int64))
            self.bound = min(self.cost, closed, waiting[0][0] if waiting else math.inf)
            yield
            if not waiting:
                return
            bound, _, path, prices = heapq.heappop(waiting)
            self.nodes += 1
            ascent = new_ascent(self._arrays, prices)
            for reached in self._climb(ascent, self._rules(path), NODE):
                bound = max(bound, reached)
                yield

    @cached_property
    def _arrays(self) -> Arrays:
        return arrays_of(self.instant)

    def _root(self, effort: Effort):
        instant = self.instant
        ascent = new_ascent(self._arrays, (instant.delivery + 0.2 * instant.server_cost).min(axis=1))
        for reached in self._climb(ascent, self._rules(()), effort):
            self.bound = max(self.bound, reached)
            yield
        return ascent

    def _climb(self, ascent: Ascent, rules: Ints, effort: Effort) -> Iterator[float]:
        """Yields the bound under these rules as it rises, and repairs the covers on the way."""
        batch = 5 if 5 * rules.size <= _PAIRS_BETWEEN_PAUSES else 1
        pace = Pace(-math.inf, effort.first_step, effort.patience)
        while pace.taken < effort.steps and pace.step > MIN_STEP:
            pace = climb(self._arrays, rules, ascent, pace, self.cost, batch, self._states)
            yield pace.bound
            if self._good_enough(self.cost, pace.bound):
                return
            if pace.taken % effort.repair_every == 0 or pace.step == 0:
                for _ in self._repair(ascent.spanned.copy()):
                    yield pace.bound

    def _repair(self, spanned: Flags) -> Work:
        """Solve one cache at a time against the others, until nothing improves."""
        paid_caches, before = self.instant.server_cost.nonzero()[0], math.inf
        while (cost := self._sweep(spanned, self._rng.permutation(paid_caches))) < before * (1 - 1e-9):
            before = cost
            yield

    def _sweep(self, spanned: Flags, order: Ints) -> float:
        servers = sweep(self._arrays, spanned, order, np.full(len(self.servers), OPEN, np.int8), self._states)
        cost = completed_cost(self.instant, servers)
        if cost < self.cost:
            self.servers, self.cost = servers, cost
        return cost

    def _rules(self, path: tuple[Rule, ...]) -> Ints:
        rules = np.full(self._arrays.delivery.shape, OPEN, np.int8)
        for cache, request, demand in path:
            rules[cache, request] = demand
        return rules

    def _branching_pair(self, path: tuple[Rule, ...], average: Floats) -> tuple[int, int] | None:
        """The open pair whose recent average is nearest ½, over a stretch of requests."""
        arrays = self._arrays
        candidates = (self._rules(path) == OPEN) & (arrays.delivery < arrays.alone)
        if not candidates.any():
            return None
        doubt = average * (1 - average)
        score = doubt.copy()
        for shift in range(1, STRETCH + 1):
            score[:, shift:] += doubt[:, :-shift]
            score[:, :-shift] += doubt[:, shift:]
        cache, request = divmod(int(np.where(candidates, score * doubt, -1).argmax()), len(self.servers))
        return cache, request
