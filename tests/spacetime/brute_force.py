"""The optimum by trying every set of holders at every step. It shares no code with the package."""

import math
from functools import cache
from itertools import combinations


def optimum(instance):
    data = instance.to_dict()
    ends = [edge[end] for edge in data.get("edges", []) for end in ("source", "target")]
    rent = dict.fromkeys(ends, instance.storage_cost)
    rent |= {node["id"]: node.get("storage_cost", instance.storage_cost) for node in data.get("nodes", [])}
    arcs = [(edge["source"], edge["target"], edge["cost"]) for edge in data.get("edges", [])]
    if not instance.directed:
        arcs += [(target, source, cost) for source, target, cost in arcs]

    @cache
    def spread(have, want):
        """The cheapest way to send the object, edge by edge, until all of `want` have it."""
        if want <= have:
            return 0
        options = (cost + spread(have | {v}, want) for u, v, cost in arcs if u in have and v not in have)
        return min(options, default=math.inf)

    subsets = [frozenset(nodes) for size in range(1, len(rent) + 1) for nodes in combinations(rent, size)]
    best = {frozenset([instance.origin]): 0}
    last = max((request.time for request in instance.requests), default=0)
    for time in range(last + 1):
        wanted = frozenset(request.node for request in instance.requests if request.time == time)
        best = {
            kept: min(cost + spread(held, wanted | kept) for held, cost in best.items())
            + (sum(rent[node] for node in kept) if time < last else 0)
            for kept in subsets
        }
    return min(best.values())
