"""The optimum over every assignment and set of stored gaps, and a run replayed on sets of blocks."""

import functools
import itertools
import math
from collections import defaultdict


def optimum(instance):
    """None if there is no plan."""
    length = instance.clip_length or math.inf
    instants = {request.time for request in instance.requests}
    playing = {tuple(r for r in instance.requests if r.time <= now < r.time + length) for now in instants}
    peak = max((_cheapest(instance, sorted(rs, key=lambda r: r.time)) for rs in playing), default=0)
    return None if peak == math.inf else peak


def _cheapest(instance, requests):
    """Cache by cache, over the subsets of requests that are served so far."""
    delivery = {(link.client, link.cache): link.cost for link in instance.connections}
    everyone = 2 ** len(requests) - 1
    cheapest = {0: 0}
    for cache in instance.caches:
        costs = {}
        for subset in range(everyone + 1):
            served = [request for i, request in enumerate(requests) if subset >> i & 1]
            if all((request.client, cache.id) in delivery for request in served):
                streams = _fewest_streams(tuple(request.time for request in served), cache.capacity)
                costs[subset] = streams * cache.server_cost + sum(
                    delivery[r.client, cache.id] for r in served
                )
        extended = defaultdict(lambda: math.inf)
        for before, cost in cheapest.items():
            rest = subset = everyone & ~before
            while True:
                total = cost + costs.get(subset, math.inf)
                extended[before | subset] = min(extended[before | subset], total)
                if not subset:
                    break
                subset = (subset - 1) & rest
        cheapest = extended
    return cheapest.get(everyone, math.inf)


@functools.lru_cache(100_000)
def _fewest_streams(times, capacity):
    gaps = [b - a for a, b in itertools.pairwise(times)]
    for stored in range(len(gaps), 0, -1):
        if any(sum(chosen) <= capacity for chosen in itertools.combinations(gaps, stored)):
            return len(times) - stored
    return len(times)


def replay(instance, plan):
    """The peak cost of an online run, and the most blocks in each cache."""
    delivery = {(link.client, link.cache): link.cost for link in instance.connections}
    kept, wanted, costs = defaultdict(set), defaultdict(set), defaultdict(float)
    for hold in plan.holds:
        for k, block in enumerate(range(hold.first_block, hold.last_block + 1)):
            for step in range(hold.start + k, hold.start + k + hold.duration):
                kept[hold.cache, step].add(block)
    for served in plan.assignments:
        request = instance.requests[served.request]
        for step in range(served.start, served.end + 1):
            wanted[served.cache, step].add(step - request.time + 1)
            costs[step] += delivery[request.client, served.cache]
    steps = range(1 + max((step for _, step in [*kept, *wanted]), default=0))
    most = {}
    for cache in instance.caches:
        prefix = set(range(1, min(plan.prefix, instance.clip_length) + 1)) if cache.server_cost else set()
        for step in steps:
            lacking = (wanted[cache.id, step] | kept[cache.id, step]) - kept[cache.id, step - 1] - prefix
            costs[step] += cache.server_cost * len(lacking)
        most[cache.id] = max(len(kept[cache.id, step] | prefix) for step in steps)
    return max(costs.values(), default=0), most
