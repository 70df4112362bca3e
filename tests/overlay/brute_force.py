"""The optimum straight from the definition, for up to about eight nodes. A set of nodes is a bit mask."""

import functools
import math


def optimum(instance):
    nodes, count = instance.nodes, len(instance.nodes)
    index = {node.id: v for v, node in enumerate(nodes)}
    by_cost = sorted((e.cost, index[e.source], index[e.target]) for e in instance.edges)
    by_update_cost = sorted(
        (e.cost if e.update_cost is None else e.update_cost, index[e.source], index[e.target])
        for e in instance.edges
    )
    distance, update_tree = distances(count, by_cost), steiner_lengths(count, by_update_cost)
    exclusive, unicast = instance.delivery == "exclusive", instance.delivery != "multicast"
    must_join = sum(1 << v for v, node in enumerate(nodes) if node.multicast_demand and not exclusive)

    def standing_cost(copies):
        storage = sum(nodes[v].storage_cost if nodes[v].can_store else math.inf for v in members(copies))
        return storage + sum(node.update_rate * update_tree[copies | 1 << v] for v, node in enumerate(nodes))

    best = math.inf
    for standing, copies in sorted((standing_cost(copies), copies) for copies in range(1, 1 << count)):
        if standing >= best:
            break
        fees = [
            unicast * node.unicast_demand * min(distance[v][copy] for copy in members(copies))
            for v, node in enumerate(nodes)
        ]
        for on_forest in supersets(copies | must_join, count):
            length = spanning_length(on_forest, by_cost, joined=copies)
            if length < math.inf:
                paid = sum(fee for v, fee in enumerate(fees) if not (exclusive and on_forest >> v & 1))
                best = min(best, standing + instance.multicast_rate * length + paid)
    return best


@functools.cache
def members(nodes):
    return [v for v in range(nodes.bit_length()) if nodes >> v & 1]


@functools.cache
def supersets(nodes, count):
    return [more for more in range(1 << count) if more & nodes == nodes]


def spanning_length(nodes, edges, joined):
    """Prim's tree on exactly these nodes, of which `joined` are connected already. Edges are sorted."""
    total = 0
    while joined != nodes:
        for length, u, v in edges:
            if (joined >> u ^ joined >> v) & nodes >> u & nodes >> v & 1:
                total, joined = total + length, joined | 1 << u | 1 << v
                break
        else:
            return math.inf
    return total


def steiner_lengths(count, edges):
    """For every set of nodes, the least tree that holds it."""
    least = [spanning_length(nodes, edges, joined=nodes & -nodes) for nodes in range(1 << count)]
    for v in range(count):
        least = [min(length, least[nodes | 1 << v]) for nodes, length in enumerate(least)]
    return least


def distances(count, edges):
    distance = [[0 if u == v else math.inf for v in range(count)] for u in range(count)]
    for length, u, v in edges:
        distance[u][v] = distance[v][u] = length
    for via in range(count):
        distance = [[min(d, row[via] + distance[via][v]) for v, d in enumerate(row)] for row in distance]
    return distance
