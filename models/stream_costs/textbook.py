"""The interval IP of `multicache`, with this cache and the server itself as its two caches."""

import pyomo.environ as pyo

from cacheopt.instances import multicache
from cacheopt.instances.stream_costs import Snapshot, StreamCosts, StreamCostsPlan, SuperInterval
from cacheopt.models.multicache import textbook


def as_multicache(instance: StreamCosts) -> multicache.MultiCache:
    """Direct service is a cache that stores nothing and whose streams are free."""
    clients = {str(position): request for position, request in enumerate(instance.requests)}
    return multicache.MultiCache(
        clip_length=instance.clip_length,
        caches=(
            multicache.Cache("cache", instance.capacity, instance.server_cost),
            multicache.Cache("origin", 0, 0.0),
        ),
        requests=tuple(multicache.Request(client, request.time) for client, request in clients.items()),
        connections=tuple(
            multicache.Connection(client, cache, cost)
            for client, request in clients.items()
            for cache, cost in (("cache", request.cache_cost), ("origin", request.direct_cost))
        ),
    )


def build(instance: StreamCosts) -> pyo.ConcreteModel:
    """See `models.multicache.textbook`. Cache 0 is the cache, and cache 1 the server."""
    model = textbook.build(as_multicache(instance))
    model.name = "stream-costs/textbook"
    return model


def read_plan(instance: StreamCosts, model: pyo.ConcreteModel) -> StreamCostsPlan:
    snapshots = []
    for snapshot in textbook.read_plan(as_multicache(instance), model).snapshots or ():
        stored = [one for one in snapshot.super_intervals if one.cache == "cache" and one.start < one.end]
        snapshots.append(Snapshot(snapshot.time, tuple(SuperInterval(one.start, one.end) for one in stored)))
    return StreamCostsPlan(tuple(snapshots))


def size(instance: StreamCosts) -> int:
    return textbook.size(as_multicache(instance))
