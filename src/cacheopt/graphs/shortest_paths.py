"""Shortest paths in a network with named nodes, worked out for one target at a time as they are asked for."""

import functools
from collections.abc import Mapping, Sequence

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.costs import cost_unit

_CACHED_DISTANCES = 20_000_000


class ShortestPaths:
    """Lengths are added in their common unit, if they have one, so ties fall alike at every scale."""

    def __init__(self, nodes: Sequence[str], arcs: Mapping[tuple[str, str], float]) -> None:
        from scipy.sparse import csr_array

        self.nodes = nodes
        self.index = {node: position for position, node in enumerate(nodes)}
        lengths = np.fromiter(arcs.values(), np.float64, len(arcs))
        unit = cost_unit(lengths)
        self._unit = unit or 1.0
        tails, heads = (np.array([self.index[arc[end]] for arc in arcs], dtype=np.int32) for end in (0, 1))
        # Stored zeros stay in the matrix, so free arcs are arcs.
        self._backwards = csr_array(
            (np.rint(lengths / unit) if unit else lengths, (heads, tails)), shape=(len(nodes), len(nodes))
        )
        self._toward = functools.lru_cache(max(1, _CACHED_DISTANCES // max(1, len(nodes))))(self._search)

    def _search(self, target: str) -> tuple[Floats, Ints]:
        from scipy.sparse.csgraph import dijkstra

        distances, next_nodes = dijkstra(
            self._backwards, indices=self.index[target], return_predecessors=True
        )
        return distances * self._unit, next_nodes

    def distances_to(self, target: str) -> Floats:
        """From every node, in the order of `nodes`; infinite where there is no path."""
        return self._toward(target)[0]

    def next_toward(self, target: str) -> Ints:
        """For every node, the position of the next one on its shortest path; negative where there is none."""
        return self._toward(target)[1]

    def distance(self, source: str, target: str) -> float:
        return float(self.distances_to(target)[self.index[source]])

    def path(self, source: str, target: str) -> list[str]:
        """The nodes of a shortest path, both ends included; empty if there is none."""
        distances, next_nodes = self._toward(target)
        steps = [self.index[source]]
        if np.isinf(distances[steps[0]]):
            return []
        while next_nodes[steps[-1]] >= 0:
            steps.append(int(next_nodes[steps[-1]]))
        return [self.nodes[step] for step in steps]

    def tree_from(self, source: str) -> tuple[dict[str, float], dict[str, str]]:
        """Each node's distance from `source`, and the node before it on a shortest path, if it has one."""
        from scipy.sparse.csgraph import dijkstra

        lengths, before = dijkstra(self._backwards.T, indices=self.index[source], return_predecessors=True)
        previous = {v: self.nodes[u] for v, u in zip(self.nodes, before.tolist(), strict=True) if u >= 0}
        return dict(zip(self.nodes, (lengths * self._unit).tolist(), strict=True)), previous
