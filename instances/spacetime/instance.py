"""A network, an origin that holds the object at time 0, and requests for it."""

import math
from collections.abc import Iterator
from functools import cached_property

from cacheopt.errors import InputError, shown
from cacheopt.graphs.walk import depth_first
from cacheopt.instances.records import Coordinate, Cost, Count, Edge, Id, Instance, Record, Time
from cacheopt.instances.spacetime.network import Network
from cacheopt.instances.validation import require_distinct, require_known
from cacheopt.tables import counted

MAX_GRID_NODES = 250_000


class Grid(Record, frozen=True):
    """Nodes "x_y" from "0_0", each joined to its four neighbours."""

    width: Count
    height: Count
    cost: Cost = 1.0

    def nodes(self) -> list[str]:
        return [f"{x}_{y}" for x in range(self.width) for y in range(self.height)]

    def edges(self) -> Iterator[Edge]:
        for x in range(self.width):
            for y in range(self.height):
                if x + 1 < self.width:
                    yield Edge(f"{x}_{y}", f"{x + 1}_{y}", self.cost)
                if y + 1 < self.height:
                    yield Edge(f"{x}_{y}", f"{x}_{y + 1}", self.cost)


class Node(Record, frozen=True):
    id: Id
    storage_cost: Cost | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None


class Request(Record, frozen=True):
    node: Id
    time: Time


class SpaceTime(Instance, frozen=True, kw_only=True, tag="spacetime"):
    origin: Id
    storage_cost: Cost = 1.0
    directed: bool = False
    grid: Grid | None = None
    nodes: tuple[Node, ...] = ()
    edges: tuple[Edge, ...] = ()
    requests: tuple[Request, ...] = ()

    @cached_property
    def network(self) -> Network:
        storage = dict.fromkeys(self.grid.nodes() if self.grid else (), self.storage_cost)
        for node in self.nodes:
            storage[node.id] = self.storage_cost if node.storage_cost is None else node.storage_cost
        arcs: dict[tuple[str, str], float] = {}
        for edge in self.grid.edges() if self.grid else self.edges:
            storage.setdefault(edge.source, self.storage_cost)
            storage.setdefault(edge.target, self.storage_cost)
            if edge.source != edge.target and edge.cost < arcs.get((edge.source, edge.target), math.inf):
                arcs[edge.source, edge.target] = edge.cost
                if not self.directed:
                    arcs[edge.target, edge.source] = edge.cost
        return Network(self.origin, storage, arcs, self.directed)

    @cached_property
    def requests_in_order(self) -> list[Request]:
        """By time, then as listed."""
        return sorted(self.requests, key=lambda request: request.time)

    @cached_property
    def layer_times(self) -> list[int]:
        """Time 0 and the request times. Some optimal plan sends only at these."""
        return sorted({0, *(request.time for request in self.requests)})

    def validate(self) -> None:
        if self.grid:
            self._validate_grid(self.grid)
        require_distinct("nodes[{}].id", (node.id for node in self.nodes))
        known = self.network.storage_cost
        require_known("origin", [self.origin], "node", known)
        require_known("requests[{}].node", (request.node for request in self.requests), "node", known)

    def _validate_grid(self, grid: Grid) -> None:
        if self.edges or self.directed:
            raise InputError("a grid takes the place of 'edges' and is undirected. Give one or the other")
        if grid.width * grid.height > MAX_GRID_NODES:
            raise InputError(
                f"grid: {grid.width} x {grid.height} is over the limit of {MAX_GRID_NODES:,} nodes. "
                "Use a coarser grid, or list only the edges that matter"
            )

    def infeasibility(self) -> str | None:
        return self._unreachable_request

    @cached_property
    def _unreachable_request(self) -> str | None:
        reached = depth_first(self.network.arcs, [self.origin], directed=True)
        for position, request in enumerate(self.requests):
            if request.node not in reached:
                return (
                    f"requests[{position}] (node {shown(request.node)}, time {request.time}) "
                    f"cannot be reached from the origin {shown(self.origin)}"
                )
        return None

    def prices(self) -> list[float]:
        rents = self.network.storage_cost.values() if len(self.layer_times) > 1 else ()
        return [*self.network.arcs.values(), *rents]

    def is_tiny(self) -> bool:
        return len(self.requests) <= 12 and len(self.network.arcs) * len(self.layer_times) <= 300

    def summary(self) -> str:
        return f"{counted(len(self.network.nodes), 'nodes')}, {counted(len(self.requests), 'requests')}"
