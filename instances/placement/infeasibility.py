"""The reasons for infeasibility that can be told without a solver."""

import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

from cacheopt.errors import shown
from cacheopt.graphs.walk import depth_first
from cacheopt.instances.placement.network import Demand, Network, fits


def simple_cause(
    network: Network, initial: Mapping[str, Iterable[str]], demands: Mapping[int, list[Demand]]
) -> str | None:
    reach = _Reach(network, initial)
    causes = (
        _homeless_object(network, reach),
        _too_little_storage(network),
        *(_unservable(reach, demand) for listed in demands.values() for demand in listed),
        *(_too_few_connections(network, period, listed) for period, listed in demands.items()),
    )
    return next(filter(None, causes), None)


class _Reach:
    """An object can only ever be where it fits, in a component that has one of its initial copies."""

    def __init__(self, network: Network, initial: Mapping[str, Iterable[str]]) -> None:
        self._network = network
        edges = ((edge.source, edge.target) for edge in network.edges)
        self._component = depth_first(edges, network.nodes, directed=False)
        self._servers: dict[str, list[str]] = defaultdict(list)
        for server in network.servers:
            self._servers[self._component[server]].append(server)
        self._starts = {item: {self._component[node] for node in initial[item]} for item in initial}
        self._best_in = functools.cache(lambda part, size: self._best(self._servers[part], size))

    def can_be_held(self, item: str) -> bool:
        return any(self._best_in(part, self._network.objects[item].size) >= 0 for part in self._starts[item])

    def highest_limit(self, demand: Demand) -> float:
        """Among the possible holders that the demand may use. Negative if there is none."""
        size, starts = self._network.objects[demand.object].size, self._starts[demand.object]
        home = self._component[demand.node]
        by_path = self._best_in(home, size) if home in starts else -1.0
        priced = self._network.flat_prices.get(demand.node, ()) if by_path < demand.amount else ()
        return max(by_path, self._best((s for s in priced if self._component[s] in starts), size))

    def _best(self, servers: Iterable[str], size: float) -> float:
        nodes = (self._network.nodes[server] for server in servers)
        return max(
            (_or_infinity(n.connection_limit) for n in nodes if fits(size, n.storage_capacity)), default=-1.0
        )


def _homeless_object(network: Network, reach: _Reach) -> str | None:
    for item in network.objects.values():
        if not reach.can_be_held(item.id):
            return (
                f"object {shown(item.id)} has size {item.size:.12g}, above the storage_capacity "
                "of every node that its initial copies reach"
            )
    return None


def _too_little_storage(network: Network) -> str | None:
    needed = math.fsum(item.size for item in network.objects.values())
    room = math.fsum(_or_infinity(network.nodes[server].storage_capacity) for server in network.servers)
    if fits(needed, room):
        return None
    return (
        f"one copy of each object takes {needed:.12g}, but the usable storage_capacity adds up to {room:.12g}"
    )


def _unservable(reach: _Reach, demand: Demand) -> str | None:
    limit = reach.highest_limit(demand)
    if fits(demand.amount, limit):
        return None
    which = f"the demand of {shown(demand.node)} for {shown(demand.object)} in period {demand.period}"
    if limit < 0:
        return f"{which} has no path to any node that can get and store the object"
    return (
        f"{which} is {demand.amount:.12g} and must go whole to one server, "
        f"but the highest connection_limit open to it is {limit:.12g}"
    )


def _too_few_connections(network: Network, period: int, demands: list[Demand]) -> str | None:
    needed = math.fsum(demand.amount for demand in demands)
    room = math.fsum(_or_infinity(network.nodes[server].connection_limit) for server in network.servers)
    if fits(needed, room):
        return None
    return (
        f"the demands of period {period} add up to {needed:.12g}, "
        f"but the connection_limit of the nodes that can store adds up to {room:.12g}"
    )


def _or_infinity(limit: float | None) -> float:
    return math.inf if limit is None else limit
