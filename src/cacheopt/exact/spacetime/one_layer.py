"""With every request at time 0 nothing is ever stored, and the problem is a Steiner tree problem."""

import numpy as np

from cacheopt.compiled import Ints
from cacheopt.exact.search import Search
from cacheopt.exact.steiner.problem import new_problem
from cacheopt.exact.steiner.solve import solve as solve_steiner
from cacheopt.graphs.dijkstra import paths_from
from cacheopt.instances.spacetime import SpaceTime, SpaceTimePlan
from cacheopt.instances.spacetime.plan import Transfer


def solve(instance: SpaceTime, search: Search[SpaceTimePlan]) -> None:
    search.method = "steiner"
    if all(request.node == instance.origin for request in instance.requests):
        search.offer(SpaceTimePlan())
        return
    network = instance.network
    names, number = network.nodes, {node: position for position, node in enumerate(network.nodes)}
    tail, head = (np.array([number[arc[end]] for arc in network.arcs], dtype=np.int64) for end in (0, 1))
    cost = np.fromiter(network.arcs.values(), np.float64, len(tail))
    if search.unit is not None:
        cost = np.rint(cost / search.unit)
    # Equal prices both ways make an undirected problem, to which far more reductions apply.
    directed = network.directed and any(network.arcs.get((v, u)) != c for (u, v), c in network.arcs.items())
    links = directed | (tail < head)
    origin, wanted = (
        number[instance.origin],
        np.array([number[request.node] for request in instance.requests]),
    )
    problem = new_problem(
        len(names), tail[links], head[links], cost[links], origin, wanted, directed=directed
    )

    def plan_of(chosen: Ints) -> SpaceTimePlan:
        """The links as transfers away from the origin, each after the one that feeds it."""
        graph, hops = problem.graph, np.full(problem.link_count, np.inf)
        hops[chosen] = 1.0
        paths = paths_from(graph, origin, np.resize(hops, len(graph.cost)))
        arcs = paths.arc[np.argsort(paths.distance, kind="stable")]
        ends = zip(graph.tail[arcs[arcs >= 0]].tolist(), graph.head[arcs[arcs >= 0]].tolist(), strict=True)
        return SpaceTimePlan(tuple(Transfer(names[u], names[v], 0) for u, v in ends))

    solve_steiner(problem, search, plan_of)
