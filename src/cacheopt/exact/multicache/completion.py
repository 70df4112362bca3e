"""Completing an assignment: each cache stores its shortest gaps while they fit, which is optimal."""

import numpy as np

from cacheopt.compiled import Flags, Ints
from cacheopt.instances.multicache import MultiCache, MultiCachePlan, Snapshot
from cacheopt.instances.multicache.instant import Instant


def completed(instant: Instant, servers: Ints) -> Snapshot:
    """The cheapest snapshot in which cache `servers[i]` serves request i."""
    by_cache, starts = _stream_starts(instant, servers)
    firsts, lasts = by_cache[starts], by_cache[np.append(starts[1:], True)]
    return instant.snapshot(
        servers, zip(servers[firsts].tolist(), firsts.tolist(), lasts.tolist(), strict=True)
    )


def completed_cost(instant: Instant, servers: Ints) -> float:
    by_cache, starts = _stream_starts(instant, servers)
    streams = instant.server_cost[servers[by_cache[starts]]]
    return float(streams.sum() + instant.delivery[np.arange(len(servers)), servers].sum())


def _stream_starts(instant: Instant, servers: Ints) -> tuple[Ints, Flags]:
    """The requests by cache and then by time, and which of them start a stream."""
    by_cache = servers.argsort(kind="stable")
    cache, times = servers[by_cache], instant.times[by_cache]
    gaps, owner = times[1:] - times[:-1], cache[1:]
    inner = (owner == cache[:-1]).nonzero()[0]
    inner = inner[np.lexsort((gaps[inner], owner[inner]))]
    gaps, owner = gaps[inner], owner[inner]
    totals = gaps.cumsum()
    used = totals - (totals - gaps)[owner.searchsorted(owner)]  # counted anew for each cache
    starts = np.ones(len(servers), dtype=bool)
    starts[inner[used <= instant.capacity[owner]] + 1] = False
    return by_cache, starts


def nearest_servers(instant: Instant) -> Ints:
    servers: Ints = instant.delivery.argmin(axis=1)
    return servers


def nearest(instance: MultiCache) -> MultiCachePlan:
    """Serve each request through its cheapest connection, the first listed on a tie."""
    return MultiCachePlan(
        tuple(completed(instant, nearest_servers(instant)) for instant in instance.instants)
    )
