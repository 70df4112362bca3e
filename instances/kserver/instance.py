"""A metric, the servers' starts, and a sequence of requests."""

import math
from collections.abc import Iterable
from functools import cached_property
from operator import attrgetter
from typing import Literal

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.errors import InputError, require, shown
from cacheopt.instances.kserver.metric import Metric
from cacheopt.instances.kserver.spaces import Points, Star, graph_metric
from cacheopt.instances.records import Coordinate, Edge, Id, Instance, Record
from cacheopt.instances.validation import require_distinct, require_known
from cacheopt.tables import counted

MAX_SERVERS = 5_000_000  # that a reader or a generator makes from one number


class Node(Record, frozen=True):
    id: Id
    x: Coordinate | None = None
    y: Coordinate = 0.0
    z: Coordinate = 0.0


class Server(Record, frozen=True):
    node: Id


class Request(Record, frozen=True):
    node: Id
    time: int | Coordinate | None = None  # as floats, close Unix nanoseconds would tie


class KServer(Instance, frozen=True, kw_only=True, tag="kserver"):
    metric: Literal["euclidean", "manhattan"] = "euclidean"
    root: Id | None = None
    nodes: tuple[Node, ...] = ()
    edges: tuple[Edge, ...] = ()
    servers: tuple[Server, ...]
    offline_servers: tuple[Server, ...] | None = None
    requests: tuple[Request, ...] = ()

    @cached_property
    def space(self) -> Metric:
        index = {node.id: point for point, node in enumerate(self.nodes)}
        if not self.edges:
            coordinates = np.array([(node.x or 0, node.y, node.z) for node in self.nodes], dtype=np.float64)
            return Points(index, coordinates, self.metric == "manhattan", self.root)
        lengths: dict[tuple[int, int], float] = {}
        for edge in self.edges:
            a, b = index.setdefault(edge.source, len(index)), index.setdefault(edge.target, len(index))
            ends = (a, b) if a < b else (b, a)
            if a != b and edge.cost < lengths.get(ends, math.inf):
                lengths[ends] = edge.cost
        return graph_metric(index, lengths, self.root, index.get(self.servers[0].node, -1))

    @cached_property
    def online_starts(self) -> list[str]:
        return [server.node for server in self.servers]

    @cached_property
    def offline_starts(self) -> list[str]:
        return [server.node for server in self.offline_servers or self.servers]

    @cached_property
    def has_equal_starts(self) -> bool:
        """Whether the online algorithm and the optimum have the same servers, in whatever order."""
        return self.offline_servers is None or sorted(self.online_starts) == sorted(self.offline_starts)

    @cached_property
    def sequence(self) -> list[str]:
        """The requested nodes: by time, then as listed."""
        timed = self.requests and self.requests[0].time is not None
        in_order = sorted(self.requests, key=attrgetter("time")) if timed else self.requests
        return [request.node for request in in_order]

    @cached_property
    def requested_points(self) -> Ints:
        return self.points(self.sequence)

    @cached_property
    def page_hub(self) -> str | None:
        """The hub, if this is paging with or without weights: a star with requests only at its leaves."""
        if not isinstance(self.space, Star):
            return None
        return None if self.space.hub in self.requested_points else self.space.nodes[self.space.hub]

    @property
    def is_paging(self) -> bool:
        """Whether it is paging, and all pages cost the same."""
        return isinstance(self.space, Star) and self.space.is_uniform and self.page_hub is not None

    def points(self, nodes: Iterable[str]) -> Ints:
        return np.fromiter(map(self.space.index.__getitem__, nodes), np.int64)

    def validate(self) -> None:
        require(bool(self.servers), 'servers is empty. Give at least one, as in [{"node": "a"}]')
        require(self.offline_servers != (), "offline_servers is empty. Give at least one, or leave it out")
        require(bool(self.edges or self.nodes), "there is no metric. Give 'edges', or 'nodes' with an 'x'")
        require_distinct("nodes[{}].id", (node.id for node in self.nodes))
        self._validate_coordinates()
        self._validate_times()
        known = self.space.index
        require_known("root", [] if self.root is None else [self.root], "node", known)
        require_known("servers[{}].node", self.online_starts, "node", known)
        require_known("offline_servers[{}].node", self.offline_starts, "node", known)
        require_known("requests[{}].node", (request.node for request in self.requests), "node", known)

    def _validate_coordinates(self) -> None:
        for position, node in enumerate(self.nodes if not self.edges and len(self.nodes) > 1 else ()):
            if node.x is None:
                raise InputError(
                    f"nodes[{position}] ({shown(node.id)}) has no 'x'. Give every node one, or give 'edges'"
                )

    def _validate_times(self) -> None:
        timed = [request.time is not None for request in self.requests]
        if any(timed) and not all(timed):
            raise InputError(
                f"requests[{timed.index(False)}] has no 'time', but requests[{timed.index(True)}] has. "
                "Give every request a time, or none"
            )

    def prices(self) -> Floats:
        return self.space.prices()

    def is_tiny(self) -> bool:
        servers = max(len(self.online_starts), len(self.offline_starts))
        return (
            len(self.requests) <= 150 and servers * len(self.requests) <= 600 and len(self.space.nodes) <= 60
        )

    def summary(self) -> str:
        servers = counted(len(self.servers), "servers")
        if not self.has_equal_starts:
            servers += f" against {len(self.offline_starts):,}"
        return (
            f"{counted(len(self.space.nodes), 'nodes')}, {servers}, {counted(len(self.requests), 'requests')}"
        )
