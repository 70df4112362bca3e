"""`lagrangian` and `price-and-repair`, for the peak over all instants."""

import heapq
from collections.abc import Callable

import numpy as np

from cacheopt.exact.multicache.completion import completed
from cacheopt.exact.multicache.covers import new_states
from cacheopt.exact.multicache.tree import Tree, Work
from cacheopt.exact.search import Search
from cacheopt.instances.multicache import MultiCache, MultiCachePlan


def solve(instance: MultiCache, search: Search[MultiCachePlan]) -> None:
    """Branch and bound on the Lagrangian relaxation."""
    search.method = "lagrangian"
    trees = _lower_the_peak(instance, search, Tree.branch_and_bound)
    search.details["nodes"] = sum(tree.nodes for tree in trees)


def price_and_repair(instance: MultiCache, search: Search[MultiCachePlan]) -> None:
    """The root of `solve` alone: a plan within the true capacities, and a bound to judge it by."""
    search.method = "price-and-repair"
    _lower_the_peak(instance, search, Tree.price_and_repair)


def _lower_the_peak(
    instance: MultiCache, search: Search[MultiCachePlan], method: Callable[[Tree], Work]
) -> list[Tree]:
    """Always work on the instant that costs most. The others need only stay below it."""
    states = new_states(max((len(instant.times) for instant in instance.instants), default=0))
    rng = np.random.default_rng(search.settings.seed)
    trees = [Tree(instant, search.good_enough, states, rng) for instant in instance.instants]
    search.prove(max((tree.bound for tree in trees), default=0.0))
    costliest = [(-tree.cost, s, method(tree)) for s, tree in enumerate(trees)]
    heapq.heapify(costliest)
    working = bool(trees)
    while working and not search.done and not search.good_enough(-costliest[0][0], search.bound):
        _, s, work = costliest[0]
        working = next(work, False) is None
        heapq.heapreplace(costliest, (-trees[s].cost, s, work))
        search.prove(trees[s].bound)
        search.report(cost=-costliest[0][0])
    search.offer(MultiCachePlan(tuple(completed(tree.instant, tree.servers) for tree in trees)))
    return trees
