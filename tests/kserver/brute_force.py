"""Slow and plain versions of the optimum and the algorithms, in exact fractions where they can be."""

import itertools
import math
from fractions import Fraction

import networkx as nx


def exact(number):
    return Fraction(str(number))


def tree_of(instance):
    """The graph of a tree or a line. Lengths are read from their decimal text."""
    graph = nx.Graph()
    graph.add_nodes_from(node.id for node in instance.nodes)
    for edge in sorted(instance.edges, key=lambda edge: -edge.cost):
        if edge.source != edge.target:
            graph.add_edge(edge.source, edge.target, weight=exact(edge.cost))
    if not instance.edges:
        for a, b in itertools.pairwise(sorted(instance.nodes, key=lambda node: (node.x, node.id))):
            graph.add_edge(a.id, b.id, weight=exact(b.x) - exact(a.x))
    return graph


def distances(instance):
    if instance.edges:
        lengths = nx.all_pairs_dijkstra_path_length(tree_of(instance))
        return {(a, b): float(length) for a, row in lengths for b, length in row.items()}
    places = {node.id: (node.x, node.y, node.z) for node in instance.nodes}
    if instance.metric == "euclidean":
        return {(a, b): math.dist(places[a], places[b]) for a in places for b in places}
    return {
        (a, b): sum(abs(p - q) for p, q in zip(places[a], places[b], strict=True))
        for a in places
        for b in places
    }


def swapped(nodes, position, node):
    return tuple(sorted([*nodes[:position], node, *nodes[position + 1 :]]))


def optimum(instance):
    """Over every choice of a server for each request."""
    d, costs = distances(instance), {tuple(sorted(instance.offline_starts)): 0.0}
    for request in instance.sequence:
        before, costs = costs, {}
        for nodes, cost in before.items():
            for position, node in enumerate(nodes):
                after = swapped(nodes, position, request)
                costs[after] = min(costs.get(after, math.inf), cost + d[node, request])
    return min(costs.values())


def work_function_moves(instance):
    """(request, server) of each move, from a table of the function on all multisets of nodes."""
    d, at = distances(instance), list(instance.online_starts)
    table = {
        nodes: min(
            sum(d[pair] for pair in zip(at, order, strict=True)) for order in itertools.permutations(nodes)
        )
        for nodes in itertools.combinations_with_replacement(sorted({a for a, _ in d}), len(at))
    }
    moves = []
    for number, r in enumerate(instance.sequence):
        table = {xs: min(table[swapped(xs, i, r)] + d[x, r] for i, x in enumerate(xs)) for xs in table}
        if r not in at:
            scores = [table[swapped(at, s, r)] + d[node, r] for s, node in enumerate(at)]
            server = next(s for s, score in enumerate(scores) if score <= min(scores) + 1e-9)
            at[server] = r
            moves.append((number, server))
    return moves


class Coverage:
    """A server is (node, rise): on the node, or that far above it. The padding is really built."""

    def __init__(self, instance, aggressive):
        graph = tree_of(instance)
        root = instance.root or min(nx.center(graph))
        self.aggressive, self.own = aggressive, set(graph)
        self.parent = {child: parent for parent, child in nx.bfs_edges(graph, root)}
        self.length = {node: graph[node][parent]["weight"] for node, parent in self.parent.items()}
        self.target = {node: node for node in graph}
        if aggressive:
            self._pad(nx.shortest_path_length(graph, root))
        self.at = [(node, 0) for node in instance.online_starts]
        self.cost = 0

    def _pad(self, depth):
        total = min(self.length.values()) / 200
        for node in self.own:
            steps = max(depth.values()) - depth[node]
            for step in range(steps):
                self.parent[node, step], self.length[node, step] = self.target[node], total / steps
                self.target[node] = (node, step)

    def path(self, node):
        """Up to the root."""
        return [node, *self.path(self.parent[node])] if node in self.parent else [node]

    def covers(self, upper, lower):
        return upper[1] >= lower[1] if upper[0] == lower[0] else upper[0] in self.path(lower[0])

    def serve(self, node):
        """Returns the first server on the request."""
        v = self.target[node]
        while (v, 0) not in self.at:
            self._step(v)
        return self.at.index((v, 0))

    def _step(self, v):
        at, path, servers = self.at, self.path(v), range(len(self.at))
        on_path = [s for s in servers if at[s][0] in path]
        q = min(on_path, key=lambda s: (path.index(at[s][0]), at[s][1]), default=None)
        region = list(servers)
        if q is not None:
            below = path[path.index(at[q][0]) - 1]
            at[q] = at[q] if at[q][1] else (below, self.length[below])
            region = [s for s in servers if s != q and at[q][0] in self.path(at[s][0])]
        speed = {}
        for s in region:
            if not any(self.covers(at[t], at[s]) and (at[t] != at[s] or t < s) for t in region):
                speed[s] = self._speed(s, region, v if q is None else None) if self.aggressive else 1
        times = [(self.length[at[s][0]] - at[s][1]) / speed[s] for s in speed]
        time = min(times + ([] if q is None else [at[q][1]]))
        for s, velocity in (speed | ({} if q is None else {q: -1})).items():
            node, rise = at[s][0], at[s][1] + velocity * time
            self.cost += abs(velocity) * time * (node in self.own)
            on_parent = rise == self.length[node] and (s != q or rise > 0)
            at[s] = (self.parent[node], 0) if on_parent else (node, rise)

    def _speed(self, s, region, v):
        if v is not None:
            near = {t: self.parent[v] in self.path(self.at[t][0]) for t in region}
            region = [t for t in region if near[t] == near[s]]
        return Fraction(sum(self.covers(self.at[s], self.at[t]) for t in region), len(region))


def coverage_costs(instance, aggressive):
    """Of the algorithm, and of its lazy form."""
    virtual, d = Coverage(instance, aggressive), distances(instance)
    real, lazy_cost = list(instance.online_starts), 0
    for node in instance.sequence:
        twin = virtual.serve(node)
        if node not in real:
            lazy_cost, real[twin] = lazy_cost + d[real[twin], node], node
    return float(virtual.cost), lazy_cost
