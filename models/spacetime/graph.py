"""The space-time graph, in which a plan is a Steiner arborescence."""

from itertools import pairwise

import networkx as nx

from cacheopt.instances.spacetime import SpaceTime

Vertex = tuple[str, int]  # (node, time)


def space_time_graph(instance: SpaceTime) -> nx.DiGraph:
    """One copy of the network for time 0 and for each request time, joined by storage arcs."""
    network, graph = instance.network, nx.DiGraph()
    graph.add_nodes_from((node, time) for time in instance.layer_times for node in network.nodes)
    for time in instance.layer_times:
        for (source, target), cost in network.arcs.items():
            graph.add_edge((source, time), (target, time), cost=cost)
    for time, later in pairwise(instance.layer_times):
        for node, rent in network.storage_cost.items():
            graph.add_edge((node, time), (node, later), cost=rent * (later - time))
    return graph


def arc_count(instance: SpaceTime) -> int:
    return len(instance.layer_times) * (len(instance.network.arcs) + len(instance.network.nodes))


def root(instance: SpaceTime) -> Vertex:
    return instance.origin, 0


def terminals(instance: SpaceTime) -> list[Vertex]:
    """The distinct requests other than the root, by time and then as listed."""
    distinct = dict.fromkeys((request.node, request.time) for request in instance.requests_in_order)
    return [vertex for vertex in distinct if vertex != root(instance)]
