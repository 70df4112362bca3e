"""The online scheme of Andrews and Munagala, section 4.2, with the changeover that the paper leaves out."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from cacheopt.errors import NotApplicable
from cacheopt.heuristics.multicache.fractional import lp_optimum
from cacheopt.heuristics.multicache.online import Arrival, Decision, Setting
from cacheopt.heuristics.multicache.rounding import LP_ROUNDING
from cacheopt.instances.multicache import Cache, Hold, MultiCache, Snapshot, SuperInterval
from cacheopt.instances.multicache.instant import Instant
from cacheopt.solvers.solver import Solver

MAX_REQUEST_PERIODS = 3_000_000


class PeriodicRounding:
    """Every P = 4KB steps, round the LP of the playing requests. All caches keep the first P blocks.

    A new plan's buffers take one period to fill. Meanwhile the older requests stay on the plan before, and
    the newest live off the prefix. So a cache holds the prefix and two plans: 12KB blocks.
    """

    def __init__(self, setting: Setting, solver: Solver) -> None:
        self._setting, self._solver = setting, solver
        self._period = period_of(setting.caches)
        self._storing = {cache.id for cache in setting.caches if cache.server_cost}
        self.prefix = min(self._period, setting.clip_length) if self._storing else 0
        self.capacity_factor = 12.0 * max(1, len(setting.caches))
        self._playing: deque[Arrival] = deque()
        self._first_arrival: int | None = None
        self._plan = Snapshot(0, (), ())

    def decide(self, now: int, arrivals: Sequence[Arrival]) -> Decision:
        self._playing += arrivals
        while self._playing and self._playing[0].time + self._setting.clip_length <= now:
            self._playing.popleft()
        if not self._playing:
            return Decision()
        if self._first_arrival is None:
            self._first_arrival = now
        since = (now - self._first_arrival) % self._period
        wake = now - since + self._period
        if since:
            return Decision({arrival.request: self._nearest(arrival) for arrival in arrivals}, wake=wake)
        old = _servers(self._plan)
        if list(old) != [arrival.request for arrival in self._playing]:
            instant = self._instant(now)
            self._plan = LP_ROUNDING.snapshot(instant, lp_optimum(instant, self._solver)[0])
        assign = {request: old.get(request, cache) for request, cache in _servers(self._plan).items()}
        times = sorted({arrival.time for arrival in self._playing})
        stored = [interval for interval in self._plan.super_intervals if interval.cache in self._storing]
        return Decision(assign, [hold for s in stored for hold in self._holds(now, s, times)], wake)

    def _nearest(self, arrival: Arrival) -> str:
        connected = [cache.id for cache in self._setting.caches if cache.id in arrival.costs]
        return min(connected, key=arrival.costs.__getitem__)

    def _instant(self, now: int) -> Instant:
        caches = self._setting.caches
        return Instant(
            now,
            np.array([arrival.request for arrival in self._playing]),
            np.array([arrival.time for arrival in self._playing]),
            np.array([[arrival.costs.get(c.id, np.inf) for c in caches] for arrival in self._playing]),
            tuple(cache.id for cache in caches),
            np.array([cache.capacity for cache in caches]),
            np.array([cache.server_cost for cache in caches]),
        )

    def _holds(self, now: int, interval: SuperInterval, times: list[int]) -> Iterator[Hold]:
        """Pass blocks from each request in the super-interval to the next, for the plan's two periods."""
        period = self._period
        edge = now - period  # a request made then wants the first block past the prefix now
        streamed = max(period, now - interval.start) + 1  # the first block that its own stream has to bring
        inside = times[bisect_left(times, interval.start) : bisect_right(times, interval.end)]
        for leader, follower in pairwise(inside):
            last = min(self._setting.clip_length, now + 2 * period - follower)
            passes = [(leader, streamed, last)]
            if follower > edge:  # an extra stream at the edge brings the blocks that the other has passed
                passes.append((max(leader, edge), period + 1, min(last, streamed - 1)))
            for source, first, final in passes:
                if first <= final:
                    yield Hold(interval.cache, first, final, source + first - 1, follower - source)


def _servers(plan: Snapshot) -> dict[int, str]:
    return {assignment.request: assignment.cache for assignment in plan.assignments}


def period_of(caches: Sequence[Cache]) -> int:
    """4KB, for the one capacity B of the caches that have a server cost."""
    capacities = sorted({cache.capacity for cache in caches if cache.server_cost}) or [1]
    if len(capacities) > 1 or capacities == [0]:
        found = f"from {capacities[0]} to {capacities[-1]}" if len(capacities) > 1 else "0"
        raise NotApplicable(
            f"all caches with a server cost need one capacity of at least 1, not {found}. Use lp-rounding"
        )
    return 4 * max(1, len(caches)) * capacities[0]


def require_small(instance: MultiCache) -> dict[str, Any]:
    """Refuse a run with too many periods. It has no parameters to prepare."""
    if instance.clip_length is not None:
        work = len(instance.requests) * (instance.clip_length // period_of(instance.caches))
        if work > MAX_REQUEST_PERIODS:
            raise NotApplicable(
                f"the requests would play for {work:,} periods in all, over the limit of "
                f"{MAX_REQUEST_PERIODS:,}. Use lp-rounding, whose work does not grow with clip_length"
            )
    return {}
