"""The optimum of `stream-costs`: the dynamic program on each maximal playing set."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from cacheopt.budget import Stopped
from cacheopt.compiled import Floats, Ints
from cacheopt.exact.search import Search
from cacheopt.exact.stream_costs.instant import cheapest
from cacheopt.instances.stream_costs import Snapshot, StreamCosts, StreamCostsPlan


class Instant(NamedTuple):
    """The groups that play at `time`, as columns."""

    time: int
    times: Ints
    inside: Floats
    excess: Floats


def instants_of(instance: StreamCosts) -> list[Instant]:
    times = np.array([group.time for group in instance.groups], dtype=np.int64)
    inside = np.array([group.inside for group in instance.groups])
    excess = np.array([group.excess for group in instance.groups])
    return [Instant(time, times[a:b], inside[a:b], excess[a:b]) for time, a, b in instance.playing_sets]


def solve(instance: StreamCosts, search: Search[StreamCostsPlan]) -> None:
    """The instants that are dearest without a cache come first, so that stopping early loses the least."""
    search.method = "dp"
    instants = instants_of(instance)
    snapshots = {instant.time: Snapshot(instant.time, ()) for instant in instants}
    instants.sort(key=lambda instant: -instant.inside.sum() - instant.excess.sum())
    with suppress(Stopped), search.budget.enforced():
        for time, times, inside, excess in instants:
            paid_anyway = math.fsum(inside.tolist())
            stored = cheapest(times, excess, instance.server_cost, instance.capacity, paid_anyway)
            snapshots[time] = Snapshot(time, stored.super_intervals)
            search.prove(paid_anyway + stored.cost)
    search.offer(StreamCostsPlan(tuple(snapshots.values())))
