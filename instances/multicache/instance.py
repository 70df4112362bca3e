"""Caches with a capacity and a price for each server stream, and requests for one clip."""

from functools import cached_property

import numpy as np

from cacheopt.compiled import Floats
from cacheopt.errors import InputError, NotApplicable, shown
from cacheopt.instances.multicache.instant import Instant
from cacheopt.instances.playing import PlayingSet, maximal_playing_sets
from cacheopt.instances.records import Cost, Count, Id, Instance, Record, Time
from cacheopt.instances.validation import require_distinct, require_known
from cacheopt.tables import counted

MAX_PAIRS = 20_000_000  # requests times caches
MAX_ASSIGNMENTS = 3_000_000  # in all the snapshots of a plan


class Cache(Record, frozen=True):
    id: Id
    capacity: Time  # in blocks, of which a request plays one in each step
    server_cost: Cost


class Request(Record, frozen=True):
    client: Id
    time: Time


class Connection(Record, frozen=True):
    client: Id
    cache: Id
    cost: Cost


class MultiCache(Instance, frozen=True, kw_only=True, tag="multicache"):
    clip_length: Count | None = None  # without one, all requests play together
    caches: tuple[Cache, ...]
    requests: tuple[Request, ...] = ()
    connections: tuple[Connection, ...] = ()

    @cached_property
    def delivery_costs(self) -> dict[str, dict[str, float]]:
        """By client, then by cache. A pair that is missing is forbidden."""
        costs: dict[str, dict[str, float]] = {}
        for connection in self.connections:
            costs.setdefault(connection.client, {}).setdefault(connection.cache, connection.cost)
        return costs

    @cached_property
    def order(self) -> list[int]:
        """The positions of the requests by time, then as listed."""
        return sorted(range(len(self.requests)), key=lambda position: self.requests[position].time)

    @cached_property
    def playing_sets(self) -> list[PlayingSet]:
        """The maximal ones, as ranges of `order`."""
        return maximal_playing_sets([self.requests[p].time for p in self.order], self.clip_length)

    @cached_property
    def instants(self) -> list[Instant]:
        """One for each maximal playing set. The optimum is the highest of their optima."""
        assignments = sum(stop - first for _, first, stop in self.playing_sets)
        if assignments > MAX_ASSIGNMENTS:
            raise NotApplicable(
                f"a plan would have {assignments:,} assignments in {len(self.playing_sets):,} snapshots, "
                f"over the limit of {MAX_ASSIGNMENTS:,}. Take the requests of the busiest stretch of time, "
                "or run periodic-rounding, which needs no snapshots"
            )
        positions = np.array(self.order, dtype=np.int64)
        times = np.array([self.requests[position].time for position in self.order], dtype=np.int64)
        delivery = self._delivery_matrix()
        names = tuple(cache.id for cache in self.caches)
        capacity = np.array([cache.capacity for cache in self.caches], dtype=np.int64)
        server_cost = np.array([cache.server_cost for cache in self.caches], dtype=np.float64)
        return [
            Instant(time, positions[a:b], times[a:b], delivery[a:b], names, capacity, server_cost)
            for time, a, b in self.playing_sets
        ]

    def _delivery_matrix(self) -> Floats:
        columns = {cache.id: j for j, cache in enumerate(self.caches)}
        matrix = np.full((len(self.requests), len(columns)), np.inf)
        for i, position in enumerate(self.order):
            for cache, cost in self.delivery_costs.get(self.requests[position].client, {}).items():
                matrix[i, columns[cache]] = cost
        return matrix

    def validate(self) -> None:
        require_distinct("caches[{}].id", (cache.id for cache in self.caches))
        known = dict.fromkeys(cache.id for cache in self.caches)
        require_known("connections[{}].cache", (link.cache for link in self.connections), "cache", known)
        for position, link in enumerate(self.connections):
            earlier = self.delivery_costs[link.client][link.cache]
            if link.cost != earlier:
                raise InputError(
                    f"connections[{position}]: client {shown(link.client)} and cache {shown(link.cache)} "
                    f"cost {link.cost:g} here and {earlier:g} further up. Remove one"
                )
        if len(self.requests) * len(self.caches) > MAX_PAIRS:
            raise InputError(
                f"{self.summary()} are over the limit of {MAX_PAIRS:,} pairs. "
                "Split the instance into groups of clients that share no cache"
            )

    def infeasibility(self) -> str | None:
        for position, request in enumerate(self.requests):
            if request.client not in self.delivery_costs:
                return f"requests[{position}] (client {shown(request.client)}) has no connection to any cache"
        return None

    def prices(self) -> list[float]:
        return [*(cache.server_cost for cache in self.caches), *(link.cost for link in self.connections)]

    def is_tiny(self) -> bool:
        return len(self.requests) <= 12 and len(self.requests) * len(self.caches) <= 40

    def summary(self) -> str:
        return f"{counted(len(self.caches), 'caches')}, {counted(len(self.requests), 'requests')}"
