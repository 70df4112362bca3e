"""The problem at one instant, as arrays: requests i in time order, caches j as listed."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.instances.multicache.plan import Assignment, Snapshot, SuperInterval

Span = tuple[int, int, int]  # a super-interval as (cache j, first request i, last request i)


@dataclass(frozen=True, eq=False)
class Instant:
    time: int
    positions: Ints  # of the playing requests in the instance
    times: Ints
    delivery: Floats  # [i, j]; infinite where there is no connection
    caches: tuple[str, ...]
    capacity: Ints
    server_cost: Floats

    @property
    def gaps(self) -> Ints:
        """The time since the request before; 0 for the first."""
        return np.diff(self.times, prepend=self.times[:1])

    @property
    def connected(self) -> Flags:
        return np.isfinite(self.delivery)

    @property
    def alone(self) -> Floats:
        """The least that each request costs with a stream of its own, which takes no room."""
        cheapest: Floats = (self.delivery + self.server_cost).min(axis=1, initial=np.inf)
        return cheapest

    @property
    def worthwhile(self) -> Flags:
        """[i, j]: the connection costs no more than a stream of one's own. No optimum uses another."""
        return self.connected & (self.delivery <= self.alone[:, None])

    def snapshot(self, servers: Ints, spans: Iterable[Span]) -> Snapshot:
        """`servers[i]` is the cache of request i."""
        names, times = self.caches, self.times.tolist()
        return Snapshot(
            self.time,
            tuple(map(Assignment, self.positions.tolist(), [names[j] for j in servers.tolist()])),
            tuple(SuperInterval(names[j], times[first], times[last]) for j, first, last in spans),
        )


def spans_of(cache: int, starts: ArrayLike, stores: ArrayLike) -> list[Span]:
    """A super-interval from each request that `starts` one, over the gaps stored before the next start."""
    started = np.asarray(starts, dtype=bool)
    breaks = np.flatnonzero(np.append(started | ~np.asarray(stores, dtype=bool), True))
    firsts = np.flatnonzero(started)
    lasts = breaks[np.searchsorted(breaks, firsts, side="right")] - 1
    return [(cache, first, last) for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True)]
