"""The records of an instance, and the part of it that is known in advance."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import msgspec

from cacheopt.costs import ROUNDING
from cacheopt.graphs.shortest_paths import ShortestPaths
from cacheopt.instances.records import Cost, Count, Edge, Id, Record

# The square of their product must stay far from overflow.
Size = Annotated[float, msgspec.Meta(gt=0, le=1e30)]
Amount = Annotated[float, msgspec.Meta(ge=0, le=1e30)]


class Node(Record, frozen=True):
    """Both a client and a server. A limit of None is no limit."""

    id: Id
    storage_cost: Cost = 0.0
    processing_cost: Cost = 0.0
    replication_cost: Cost = 0.0
    storage_capacity: Cost | None = None
    connection_limit: Cost | None = None


class DataObject(Record, frozen=True):
    id: Id
    size: Size = 1.0
    replication_factor: Cost = 1.0


class Copy(Record, frozen=True):
    node: Id
    object: Id


class Demand(Record, frozen=True):
    node: Id
    object: Id
    period: Count
    amount: Amount


class AssignmentCost(Record, frozen=True):
    """A flat price for each demand of `node` that `server` serves, in place of amount × size × distance."""

    node: Id
    server: Id
    cost: Cost


def fits(quantity: float, limit: float | None) -> bool:
    return limit is None or quantity <= limit * (1 + ROUNDING)


@dataclass(frozen=True)
class Network:
    """Everything but the demands and the copies, and so all that an online algorithm is given."""

    periods: int
    nodes: dict[str, Node]
    objects: dict[str, DataObject]
    edges: tuple[Edge, ...]
    flat_prices: dict[str, dict[str, float]]  # by node, then by server

    @cached_property
    def servers(self) -> list[str]:
        """The nodes that can store some object."""
        smallest = min((item.size for item in self.objects.values()), default=math.inf)
        return [node.id for node in self.nodes.values() if fits(smallest, node.storage_capacity)]

    @cached_property
    def paths(self) -> ShortestPaths:
        arcs: dict[tuple[str, str], float] = {}
        for edge in self.edges:
            if edge.cost < arcs.get((edge.source, edge.target), math.inf):
                arcs[edge.source, edge.target] = arcs[edge.target, edge.source] = edge.cost
        return ShortestPaths(list(self.nodes), arcs)

    def distance(self, source: str, target: str) -> float:
        """Infinite if there is no path."""
        return self.paths.distance(source, target)

    def copy_cost(self, item: str, source: str, target: str) -> float:
        """Of a copy at `target`, if `source` held the object a period before. Infinite without a path."""
        if source == target:
            return 0.0
        distance, data = self.distance(source, target), self.objects[item]
        if distance == math.inf:
            return math.inf
        return data.replication_factor * data.size * distance + self.nodes[target].replication_cost

    def load(self, demand: Demand) -> float:
        return demand.amount * self.objects[demand.object].size

    def serve_cost(self, demand: Demand, server: str) -> float:
        """Without the processing cost. Infinite if the server is out of reach or its limit is too low."""
        if not fits(demand.amount, self.nodes[server].connection_limit):
            return math.inf
        if server in self.flat_prices.get(demand.node, ()):
            return self.flat_prices[demand.node][server]
        distance = self.distance(demand.node, server)
        return distance if distance == math.inf else self.load(demand) * distance

    def nearest(self, holders: Iterable[str], target: str) -> str:
        """On a tie, the node listed first."""
        return min(holders, key=lambda node: (self.distance(node, target), self.paths.index[node]))

    def cheapest(self, holders: Iterable[str], demand: Demand) -> str:
        """By `serve_cost`; on a tie the demand's own node, then the one listed first."""
        index = self.paths.index
        return min(
            holders, key=lambda node: (self.serve_cost(demand, node), node != demand.node, index[node])
        )
