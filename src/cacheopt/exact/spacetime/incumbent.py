"""The cheapest tree found so far."""

import numpy as np

from cacheopt.compiled import Floats
from cacheopt.costs import cost_unit
from cacheopt.exact.spacetime.layers import Layers, layered, plan_of
from cacheopt.exact.spacetime.merge import merge_into
from cacheopt.exact.spacetime.trees import exchange_key_paths, insert_requests, new_trail, prune, tree_cost
from cacheopt.instances.spacetime import SpaceTime, SpaceTimePlan

_KEY_PATH_PASSES = 3


class Incumbent:
    def __init__(self, graph: Layers) -> None:
        self.graph = graph
        self.trail = new_trail(len(graph.rank))
        self.tree = insert_requests(graph, graph.cost, self.trail)
        self.cost = tree_cost(graph, self.tree)

    def improve(self, lengths: Floats) -> None:
        """Build a tree on `lengths`, in which favoured arcs are short, and keep the best of both."""
        tree = insert_requests(self.graph, lengths, self.trail)
        for _ in range(_KEY_PATH_PASSES):
            if not exchange_key_paths(self.graph, tree, self.trail):
                break
        merge_into(self.graph, self.tree, tree)
        prune(self.graph, self.tree)
        self.cost = tree_cost(self.graph, self.tree)


def greedy(instance: SpaceTime) -> SpaceTimePlan:
    """Join the requests in time order, each by a shortest path from the plan so far."""
    graph, unit = layered(instance), cost_unit(instance.prices())
    lengths = np.rint(graph.cost / unit) if unit else graph.cost  # so that ties fall alike at every scale
    return plan_of(instance, graph, insert_requests(graph, lengths, new_trail(len(graph.rank))))
