"""Greedy-Prefetch: Andrews and Munagala, "Online Algorithms for Caching Multimedia Streams", section 3.1."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np

from cacheopt.costs import ROUNDING
from cacheopt.exact.stream_costs.instant import cheapest
from cacheopt.heuristics.stream_costs.online import Cache, Decision, Moment
from cacheopt.instances.spans import without
from cacheopt.instances.stream_costs.instance import Group


class GreedyPrefetch:
    """Move towards the optimum of the moment: fill the dearer half of what each super-interval lacks.

    Meanwhile the room of the other half holds the start of the clip, for requests that are yet to come.
    """

    def __init__(self, cache: Cache) -> None:
        self._cache = cache
        self._playing: Sequence[Group] = []
        self._times: list[int] = []
        self._optimum: list[range] = []  # the cells of each super-interval

    def decide(self, moment: Moment) -> Decision:
        if moment.playing != self._playing:
            self._recompute(moment.playing)
        missing = self._missing(moment.held)
        if not missing:
            return Decision(self._optimum)  # each step would decide the same, until a request starts or ends
        queues = [self._heavier_half(lacking, cells) for cells, lacking in missing.items()]
        longest = max(sum(map(len, lacking)) for lacking in missing.values())
        prefix = range(moment.time + 1, moment.time + 1 + longest // 2)
        return Decision(self._optimum, [*queues, [prefix]], wait=longest - longest // 2)

    def _recompute(self, playing: Sequence[Group]) -> None:
        self._playing, self._times = playing, [group.time for group in playing]
        times, excess = np.array(self._times, dtype=np.int64), np.array([group.excess for group in playing])
        inside = sum(group.inside for group in playing)
        stored = cheapest(times, excess, self._cache.server_cost, self._cache.capacity, inside)
        self._optimum = [range(interval.start + 1, interval.end + 1) for interval in stored.super_intervals]

    def _missing(self, held: Sequence[range]) -> dict[range, list[range]]:
        """For each super-interval that is not whole, the cells that it lacks."""
        wanted = [(cells.start, cells.stop) for cells in self._optimum]
        missing: dict[range, list[range]] = {}
        for first, stop in without(wanted, [(cells.start, cells.stop) for cells in held]):
            owner = self._optimum[bisect_right(wanted, (first, math.inf)) - 1]
            missing.setdefault(owner, []).append(range(first, stop))
        return missing

    def _heavier_half(self, lacking: list[range], super_interval: range) -> list[range]:
        early, late = [], []
        left = sum(map(len, lacking)) // 2
        for cells in lacking:
            early.append(cells[:left])
            late.append(cells[left:])
            left = max(0, left - len(cells))
        feeding = {cells[-1] for cells in lacking} - {super_interval[-1]}
        early_weight, late_weight = (
            sum(self._weight(c, feeding) for c in half if c) for half in (early, late)
        )
        return early if early_weight > late_weight * (1 + ROUNDING) else late

    def _weight(self, cells: range, feeding: set[int]) -> float:
        """What it costs to lack these cells. One that should feed a kept cell costs a stream in its place."""
        stream = self._cache.server_cost if cells[-1] in feeding else 0.0
        stop = cells[-1] if cells[-1] in feeding else cells.stop
        groups = self._playing[bisect_left(self._times, cells.start) : bisect_left(self._times, stop)]
        return stream + sum(group.excess for group in groups)
