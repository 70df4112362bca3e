"""Two ways to round a point of the `textbook` LP. Both buy their guarantee with larger caches."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cacheopt.compiled import Flags
from cacheopt.errors import InputError, require
from cacheopt.heuristics.multicache.fractional import Point, lp_optimum, require_feasible, tightened
from cacheopt.heuristics.outcome import Outcome
from cacheopt.instances.multicache import MultiCache, MultiCachePlan, Snapshot
from cacheopt.instances.multicache.instant import Instant, spans_of
from cacheopt.solvers.solver import Solver

__all__ = ["LP_ROUNDING", "THRESHOLD_ROUNDING"]

TOLERANCE = 1e-9  # a solver's ⅓ can be 0.33333333333333326


def two_thresholds(y: ArrayLike, z: ArrayLike, caches: int) -> tuple[Flags, Flags]:
    """One cache's (Y, Z) by the rule of Andrews and Munagala, section 4.1.

    A buffer begins where z reaches 1/(2K) and goes on until z falls below 1/(4K). Between two such
    beginnings y adds up to 1/(4K) or more, which pays for the stream that the second one needs.
    """
    high, low = 1 / (2 * caches) - TOLERANCE, 1 / (4 * caches) - TOLERANCE
    stored = [False]
    for share in np.asarray(z).tolist():
        stored.append(share >= (low if stored[-1] else high))
    stores, stores_next = np.array(stored[1:]), np.array([*stored[2:], False])
    return (np.asarray(y) >= high) | (stores_next & ~stores), stores


def best_threshold(y: ArrayLike, z: ArrayLike, caches: int) -> tuple[Flags, Flags]:
    """One cache's (Y, Z) with Z = [z ≥ θ] and Y = [z < θ ≤ z + y], for the θ with the fewest streams.

    For θ uniform in [1/(2K), 1/K], the chance of a stream at i is at most 2K y[i]. The best θ is no worse.
    """
    below, above = np.asarray(z), np.add(z, y)
    levels = np.concatenate([below, above, [1 / caches]])
    levels = levels[levels >= 1 / (2 * caches) - TOLERANCE].clip(1 / (2 * caches), 1 / caches)
    levels = np.unique(levels)[::-1] - TOLERANCE
    streams = np.sort(below).searchsorted(levels) - np.sort(above).searchsorted(levels)
    level = levels[streams.argmin()]
    return (below < level) & (level <= above), below >= level


class Rounding(NamedTuple):
    """Cost ≤ `loss` × K × the point's cost, in caches `loss` × K times as large, for K caches."""

    round_cache: Callable[[ArrayLike, ArrayLike, int], tuple[Flags, Flags]]
    loss: int

    def round(self, instance: MultiCache, *points: Point) -> MultiCachePlan:
        """The plan for any feasible points, one for each of `instance.instants`."""
        if reason := instance.infeasibility():
            raise InputError(f"the LP has no feasible point: {reason}")
        instants = instance.instants
        require(
            len(points) == len(instants), f"give a point for each instant: {len(instants)}, not {len(points)}"
        )
        for instant, point in zip(instants, points, strict=True):
            require_feasible(instant, point)
        return self._plan(instance, list(map(self.snapshot, instants, points)))

    def run(self, instance: MultiCache, solver: Solver) -> Outcome:
        """Solve and round each instant. The bound is the highest of their LP values."""
        snapshots, bound = [], 0.0
        for instant in instance.instants:
            point, value = lp_optimum(instant, solver)
            snapshots.append(self.snapshot(instant, point))
            bound = max(bound, value)
        return Outcome(self._plan(instance, snapshots), bound)

    def snapshot(self, instant: Instant, point: Point) -> Snapshot:
        x, y, z = tightened(instant, point)
        caches, spans = len(instant.caches), []
        for j in range(caches):
            starts, stores = self.round_cache(y[:, j], z[:, j], caches)
            # Over a gap of a billion blocks, the tolerance alone can be a block too many.
            stored = (instant.gaps * (stores & ~starts)).astype(np.int64)
            while stored.sum() > self.loss * caches * int(instant.capacity[j]):
                starts[stored.argmax()], stored[stored.argmax()] = True, 0
            spans += spans_of(j, starts, stores)
        # Several caches may have a share of 1/K. The paper's rule would assign the request to them all.
        servers = np.where(x >= 1 / caches - TOLERANCE, instant.delivery, math.inf).argmin(axis=1)
        return instant.snapshot(servers, spans)

    def _plan(self, instance: MultiCache, snapshots: list[Snapshot]) -> MultiCachePlan:
        return MultiCachePlan(tuple(snapshots), capacity_factor=max(1.0, self.loss * len(instance.caches)))


LP_ROUNDING = Rounding(two_thresholds, loss=4)
THRESHOLD_ROUNDING = Rounding(best_threshold, loss=2)


def lp_rounding(instance: MultiCache, solver: Solver) -> Outcome:
    return LP_ROUNDING.run(instance, solver)


def threshold_rounding(instance: MultiCache, solver: Solver) -> Outcome:
    return THRESHOLD_ROUNDING.run(instance, solver)
