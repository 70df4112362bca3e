"""Prices and repairs for one instant. Work pauses every few milliseconds, to be stopped or set aside."""

import math
from collections.abc import Callable, Generator, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Ints
from cacheopt.exact.multicache.arrays import OPEN, Arrays, States, arrays_of
from cacheopt.exact.multicache.ascent import Ascent, Pace, climb, new_ascent
from cacheopt.exact.multicache.completion import completed_cost, nearest_servers
from cacheopt.exact.multicache.repair import sweep
from cacheopt.instances.multicache.instant import Instant

Work = Iterator[None]
_PAIRS_BETWEEN_PAUSES = 50_000
_LEAST_STEP = 1e-3


class Effort(NamedTuple):
    """How long and how boldly the prices move. See `Pace`."""

    steps: int
    first_step: float
    patience: int
    repair_every: int


_HEURISTIC = Effort(steps=600, first_step=2.0, patience=20, repair_every=5)


class Pricing:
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
        self.steps = 0
        self.nodes = 0
        self._good_enough = good_enough
        self._states = states
        self.rng = rng

    @cached_property
    def arrays(self) -> Arrays:
        return arrays_of(self.instant)

    def no_rules(self) -> Ints:
        return np.full(self.arrays.delivery.shape, OPEN, np.int8)

    def undecided(self, rules: Ints) -> Flags:
        """The pairs without a rule in which the cache could beat a stream of one's own."""
        pairs: Flags = (rules == OPEN) & (self.arrays.delivery < self.arrays.alone)
        return pairs

    def settles(self, bound: float) -> bool:
        """Whether nothing worth finding is left where this bound holds."""
        return self._good_enough(self.cost, bound)

    def root(self, effort: Effort = _HEURISTIC) -> Generator[None, None, Ascent]:
        ascent = new_ascent(self.arrays, (self.instant.delivery + 0.2 * self.instant.server_cost).min(axis=1))
        yield from self.climb(ascent, self.no_rules(), effort)
        return ascent

    def climb(self, ascent: Ascent, rules: Ints, effort: Effort) -> Generator[None, None, float]:
        """Raise the bound under these rules, and repair the covers on the way. Returns that bound."""
        batch = 5 if 5 * rules.size <= _PAIRS_BETWEEN_PAUSES else 1
        holds_everywhere = (rules == OPEN).all()
        pace = Pace(-math.inf, effort.first_step, effort.patience)
        while pace.taken < effort.steps and pace.step > _LEAST_STEP and not self.settles(pace.bound):
            pace = climb(self.arrays, rules, ascent, pace, self.cost, batch, self._states)
            self.steps += batch
            if holds_everywhere:
                self.bound = max(self.bound, pace.bound)
            yield
            if pace.taken % effort.repair_every == 0 or pace.step == 0:
                yield from self.repair(ascent.spanned.copy())
        return pace.bound

    def repair(self, spanned: Flags) -> Work:
        """Solve one cache at a time against the others, until nothing improves."""
        paid_caches, before = self.instant.server_cost.nonzero()[0], math.inf
        while (cost := self.offer(spanned, self.rng.permutation(paid_caches))) < before * (1 - 1e-9):
            before = cost
            yield

    def offer(self, spanned: Flags, solve_again: Ints) -> float:
        """Assign by these covers, after new ones for the caches `solve_again`. Keeps the best yet."""
        no_rules = np.full(len(self.servers), OPEN, np.int8)
        servers = sweep(self.arrays, spanned, solve_again, no_rules, self._states)
        cost = completed_cost(self.instant, servers)
        if cost < self.cost:
            self.servers, self.cost = servers, cost
        return cost
