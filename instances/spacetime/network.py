"""The part of an instance that is known in advance, and so all that an online algorithm is given."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from cacheopt.errors import NoPlan, shown
from cacheopt.graphs.shortest_paths import ShortestPaths


@dataclass(frozen=True)
class Network:
    origin: str
    storage_cost: dict[str, float]  # of every node, per step
    arcs: dict[tuple[str, str], float]  # an undirected edge is two arcs; of parallel ones, the cheapest
    directed: bool

    @cached_property
    def nodes(self) -> list[str]:
        return list(self.storage_cost)

    @cached_property
    def paths(self) -> ShortestPaths:
        return ShortestPaths(self.nodes, self.arcs)

    def distance(self, source: str, target: str) -> float:
        """The cost of sending the object; infinite if there is no path."""
        return self.paths.distance(source, target)

    def path(self, source: str, target: str) -> list[str]:
        """The nodes of a shortest path, both ends included; empty if there is none."""
        return [source] if source == target else self.paths.path(source, target)

    def nearest(self, copies: Iterable[str], target: str) -> str:
        """The copy that serves `target` most cheaply: its own, or on a tie the node listed first."""
        distances, index = self.paths.distances_to(target), self.paths.index
        source = min(copies, key=lambda node: (distances[index[node]], node != target, index[node]))
        if distances[index[source]] == float("inf"):
            raise NoPlan(f"no copy that is left reaches {shown(target)}")
        return source
