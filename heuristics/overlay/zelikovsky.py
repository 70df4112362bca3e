"""Zelikovsky's Steiner tree, at most 11/6 as long as the least one. Every tie goes to the earlier node."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.costs import ROUNDING
from cacheopt.errors import NotApplicable
from cacheopt.graphs.dijkstra import paths_from
from cacheopt.graphs.kruskal import kruskal
from cacheopt.graphs.rooted_tree import edges_above, rooted_tree
from cacheopt.instances.overlay.network import Network

MAX_TERMINALS = 3000
MAX_DISTANCES = 50_000_000  # terminals × nodes
_EQUAL = 1 + ROUNDING  # lengths within this factor are equal


class SteinerTrees:
    """Of one network under one length for each edge. Distances are kept from one tree to the next."""

    def __init__(self, network: Network, lengths: Floats) -> None:
        self._network, self._lengths = network, lengths
        self._arc_lengths = lengths.repeat(2)
        self._rows: dict[int, Floats] = {}
        self._neighbours: list[list[tuple[int, int, float]]] = [[] for _ in range(network.node_count)]
        for edge, ((u, v), length) in enumerate(zip(network.ends.tolist(), lengths.tolist(), strict=True)):
            self._neighbours[u].append((v, edge, length))
            self._neighbours[v].append((u, edge, length))
        for neighbours in self._neighbours:
            neighbours.sort()

    def tree(self, *node_sets: Ints) -> Ints:
        """The edges of a tree that joins all these nodes."""
        network, terminals = self._network, np.unique(np.concatenate(node_sets))
        if len(terminals) < 2:
            return np.zeros(0, np.int64)
        edges: Ints = np.arange(len(network.ends))
        if len(edges) >= network.node_count:  # else the network is a tree, and pruning is all there is to do
            _require_size(len(terminals), network.node_count)
            edges = self._span(np.union1d(terminals, _centres(terminals, self._distances(terminals))))
        rooted = rooted_tree(network.node_count, network.ends[edges].tolist(), int(terminals[0]))
        return edges[edges_above(rooted, terminals)]

    def _distances(self, nodes: Ints) -> Floats:
        return np.array([self._row(node) for node in nodes.tolist()])

    def _row(self, node: int) -> Floats:
        if node not in self._rows:
            self._rows[node] = paths_from(self._network.graph, node, self._arc_lengths).distance
        return self._rows[node]

    def _span(self, nodes: Ints) -> Ints:
        """Span the nodes by distance, replace each link by its path, and span the union of the paths."""
        links = nodes[_spanning_links(self._distances(nodes)[:, nodes])]
        union = np.unique([edge for a, b in links.tolist() for edge in self._path(a, b)])
        ends = np.sort(self._network.ends[union], axis=1)
        return union[_spanning(self._network.node_count, ends, self._lengths[union])]

    def _path(self, start: int, end: int) -> Iterator[int]:
        """Breadth first over the edges of shortest paths: the fewest edges, then the earliest nodes."""
        distance = self._row(start)
        came_by, queue = {start: (start, -1)}, deque([start])
        while end not in came_by:
            u = queue.popleft()
            for v, edge, length in self._neighbours[u]:
                if v not in came_by and distance[u] + length <= min(distance[v], distance[end]) * _EQUAL:
                    came_by[v] = (u, edge)
                    queue.append(v)
        while end != start:
            end, edge = came_by[end]
            yield edge


def _centres(terminals: Ints, distances: Floats) -> Ints:
    """Again and again, join the three terminals whose star saves most against the spanning tree."""
    if len(terminals) < 3:
        return np.zeros(0, np.int64)
    between = distances[:, terminals]
    bottleneck = _bottlenecks(between)
    triples, centres, lengths = _stars(distances, between, bottleneck)
    chosen: list[int] = []
    while True:
        saving = _saving(bottleneck, triples)
        wins = saving > lengths * _EQUAL  # savings only fall, so the others are out for good
        if not wins.any():
            return np.array(chosen, np.int64)
        triples, centres, lengths, saving = triples[wins], centres[wins], lengths[wins], saving[wins]
        win = saving - lengths
        first = np.argmax(win >= win.max() - ROUNDING * saving)
        chosen.append(centres[first])
        to_triple = bottleneck[triples[first]].min(axis=0)
        np.minimum(bottleneck, np.maximum.outer(to_triple, to_triple), out=bottleneck)


def _stars(distances: Floats, between: Floats, bottleneck: Floats) -> tuple[Ints, Ints, Floats]:
    """The triples that could win, in lexicographic order, each with its centre and the length of its star.

    A star is at least half as long as the way round its triple. So in a winning triple no two terminals
    are twice as far apart as their bottleneck, which leaves few of the triples.
    """
    near = np.triu(between < 2 * bottleneck, 1)
    found = []
    for a, b in np.argwhere(near).tolist():
        c = np.flatnonzero(near[a] & near[b])
        if len(c):
            triples = np.column_stack([np.full(len(c), a), np.full(len(c), b), c])
            triples = triples[
                between[a, b] + between[a, c] + between[b, c] < 2 * _saving(bottleneck, triples)
            ]
            stars = distances[a] + distances[b] + distances[triples[:, 2]]
            least = stars.min(axis=1)
            found.append((triples, np.argmax(stars <= least[:, None] * _EQUAL, axis=1), least))
    none = np.zeros((0, 3), np.int64), np.zeros(0, np.int64), np.zeros(0)
    triples, centres, lengths = (np.concatenate(parts) for parts in zip(none, *found, strict=True))
    return triples, centres, lengths


def _saving(bottleneck: Floats, triples: Ints) -> Floats:
    """What the spanning tree loses when a triple is joined for free."""
    sides = bottleneck[triples, triples[:, [1, 2, 0]]]
    saving: Floats = sides.max(axis=1) + sides.min(axis=1)
    return saving


def _bottlenecks(between: Floats) -> Floats:
    """For each two terminals, the longest link on the spanning tree's path between them."""
    tree = rooted_tree(len(between), _spanning_links(between).tolist())
    bottleneck = np.zeros_like(between)
    for place, v in enumerate(tree.order[1:].tolist(), start=1):
        earlier, parent = tree.order[:place], tree.parent[v]
        bottleneck[v, earlier] = bottleneck[earlier, v] = np.maximum(
            bottleneck[parent, earlier], between[parent, v]
        )
    return bottleneck


def _spanning_links(between: Floats) -> Ints:
    pairs = np.argwhere(~np.tri(len(between), dtype=np.bool_))
    return pairs[_spanning(len(between), pairs, between[pairs[:, 0], pairs[:, 1]])]


def _spanning(node_count: int, pairs: Ints, lengths: Floats) -> Ints:
    """Kruskal's tree, in the order of length, then earlier end, then later end."""
    order = np.argsort(lengths)
    rank = np.cumsum(np.append(False, lengths[order[1:]] > lengths[order[:-1]] * _EQUAL))
    order = order[np.lexsort((pairs[order, 1], pairs[order, 0], rank))]
    return order[kruskal(node_count, pairs[order])]


def _require_size(terminals: int, nodes: int) -> None:
    if terminals > MAX_TERMINALS or terminals * nodes > MAX_DISTANCES:
        raise NotApplicable(
            f"a Steiner tree of {terminals:,} terminals among {nodes:,} nodes is over the limit "
            f"({MAX_TERMINALS:,} terminals, {MAX_DISTANCES:,} for the product). Use solve with a time limit"
        )
