"""`lagrangian` and `price-and-repair`, for the peak over all instants."""

import heapq
from collections.abc import Callable

import numpy as np

from cacheopt.exact.multicache.arrays import new_states
from cacheopt.exact.multicache.branching import branch_and_bound
from cacheopt.exact.multicache.completion import completed
from cacheopt.exact.multicache.pricing import Pricing, Work
from cacheopt.exact.search import Search
from cacheopt.instances.multicache import MultiCache, MultiCachePlan


def solve(instance: MultiCache, search: Search[MultiCachePlan]) -> None:
    """Branch and bound on the Lagrangian relaxation."""
    search.method = "lagrangian"
    parts = _lower_the_peak(instance, search, branch_and_bound)
    search.details["nodes"] = sum(part.nodes for part in parts)


def price_and_repair(instance: MultiCache, search: Search[MultiCachePlan]) -> None:
    """The root of `solve` alone: a plan within the true capacities, and a bound to judge it by."""
    search.method = "price-and-repair"
    _lower_the_peak(instance, search, Pricing.root)


def _lower_the_peak(
    instance: MultiCache, search: Search[MultiCachePlan], method: Callable[[Pricing], Work]
) -> list[Pricing]:
    """Always work on the instant that costs most. The others need only stay below it."""
    states = new_states(max((len(instant.times) for instant in instance.instants), default=0))
    rng = np.random.default_rng(search.settings.seed)
    parts = [Pricing(instant, search.good_enough, states, rng) for instant in instance.instants]
    search.prove(max((part.bound for part in parts), default=0.0))
    costliest = [(-part.cost, s, method(part)) for s, part in enumerate(parts)]
    heapq.heapify(costliest)
    working = bool(parts)
    while working and not search.done and not search.good_enough(-costliest[0][0], search.bound):
        _, s, work = costliest[0]
        working = next(work, False) is None
        heapq.heapreplace(costliest, (-parts[s].cost, s, work))
        search.prove(parts[s].bound)
        search.report(cost=-costliest[0][0])
    search.offer(MultiCachePlan(tuple(completed(part.instant, part.servers) for part in parts)))
    return parts
