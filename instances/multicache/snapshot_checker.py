"""The checker's part for snapshots: one for each maximal set of requests that play together."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from cacheopt.errors import shown
from cacheopt.instances.multicache.instance import MultiCache
from cacheopt.instances.multicache.plan import Snapshot
from cacheopt.instances.price import InvalidPlan


class Peak(NamedTuple):
    """The costliest step, and the most blocks that each cache uses at any step."""

    time: int
    streams: float
    delivery: float
    blocks: dict[str, int]


def check_snapshots(instance: MultiCache, snapshots: Sequence[Snapshot]) -> Peak:
    server_cost = {cache.id: cache.server_cost for cache in instance.caches}
    times = sorted(request.time for request in instance.requests)
    missing = {(first, stop): time for time, first, stop in instance.playing_sets} or {(0, 0): 0}
    peak = Peak(times[0] if times else 0, 0.0, 0.0, dict.fromkeys(server_cost, 0))
    for position, snapshot in enumerate(snapshots):
        place = f"snapshots[{position}]"
        first, stop = _playing_range(times, instance.clip_length, snapshot.time)
        if missing.pop((first, stop), None) is None:
            raise InvalidPlan(
                f"{place}: the requests that play at time {snapshot.time} have an earlier snapshot, "
                "or are not a maximal playing set"
            )
        for cache, blocks in _blocks(place, snapshot, server_cost).items():
            peak.blocks[cache] = max(peak.blocks[cache], blocks)
        streams = math.fsum(server_cost[interval.cache] for interval in snapshot.super_intervals)
        delivery = _delivery(instance, place, snapshot, set(instance.order[first:stop]))
        if streams + delivery > peak.streams + peak.delivery:
            peak = Peak(snapshot.time, streams, delivery, peak.blocks)
    if missing and times:
        raise InvalidPlan(f"there is no snapshot for the requests that play at time {min(missing.values())}")
    return peak


def connection_cost(instance: MultiCache, place: str, request: int, cache: str) -> float:
    client = instance.requests[request].client
    cost = instance.delivery_costs.get(client, {}).get(cache)
    if cost is None:
        raise InvalidPlan(
            f"{place}: requests[{request}] (client {shown(client)}) has no connection to cache {shown(cache)}"
        )
    return cost


def _playing_range(times: list[int], clip_length: int | None, now: int) -> tuple[int, int]:
    if clip_length is None or not times:
        return 0, len(times)
    return bisect_right(times, now - clip_length), bisect_right(times, now)


def _blocks(place: str, snapshot: Snapshot, server_cost: dict[str, float]) -> Counter[str]:
    blocks: Counter[str] = Counter()
    for position, interval in enumerate(snapshot.super_intervals):
        if interval.cache not in server_cost:
            raise InvalidPlan(
                f"{place}.super_intervals[{position}]: there is no cache {shown(interval.cache)}"
            )
        if interval.end < interval.start:
            raise InvalidPlan(
                f"{place}.super_intervals[{position}] ends at {interval.end}, "
                f"before its start at {interval.start}"
            )
        blocks[interval.cache] += interval.end - interval.start
    return blocks


def _delivery(instance: MultiCache, place: str, snapshot: Snapshot, unserved: set[int]) -> float:
    starts, ends = defaultdict(list), defaultdict(list)
    for interval in sorted(snapshot.super_intervals, key=lambda interval: interval.start):
        starts[interval.cache].append(interval.start)
        ends[interval.cache].append(interval.end)
    reach = {cache: list(accumulate(ends[cache], max)) for cache in ends}
    costs = []
    for assignment in snapshot.assignments:
        request, cache = assignment.request, assignment.cache
        if request not in unserved:
            raise InvalidPlan(f"{place}: requests[{request}] {_why_not(instance, snapshot, request)}")
        unserved.remove(request)
        costs.append(connection_cost(instance, place, request, cache))
        time = instance.requests[request].time
        started = bisect_right(starts[cache], time)
        if not started or reach[cache][started - 1] < time:
            raise InvalidPlan(
                f"{place}: requests[{request}] (time {time}) is in no super-interval of cache {shown(cache)}"
            )
    if unserved:
        raise InvalidPlan(f"{place}: requests[{min(unserved)}] is not assigned to a cache")
    return math.fsum(costs)


def _why_not(instance: MultiCache, snapshot: Snapshot, request: int) -> str:
    if request >= len(instance.requests):
        return "does not exist; positions count from 0"
    if sum(assignment.request == request for assignment in snapshot.assignments) > 1:
        return "is assigned more than once"
    return f"does not play at time {snapshot.time}"
