"""Let one server serve everything, then add the others, each along a shortest augmenting path."""

import math
from contextlib import nullcontext, suppress

import numpy as np

from cacheopt.budget import Budget, Stopped
from cacheopt.compiled import Ints
from cacheopt.errors import NotApplicable
from cacheopt.exact.kserver.belady import belady_schedule
from cacheopt.exact.kserver.first_bound import first_bound
from cacheopt.exact.kserver.first_plan import first_plan
from cacheopt.exact.kserver.hub_flow import HubFlow
from cacheopt.exact.kserver.ruler import Ruler, in_steps, ruler_for
from cacheopt.exact.kserver.sparse_flow import MAX_TABLE_POINTS, SparseFlow
from cacheopt.exact.search import Search
from cacheopt.instances.kserver import KServer, KServerPlan
from cacheopt.instances.kserver.plan import plan_of
from cacheopt.instances.kserver.spaces import Graph, Points
from cacheopt.instances.kserver.supplies import sparse_ranges, supply_hubs, supply_points

MAX_VISITS = 20_000_000  # the hub network needs about 250 bytes for each
_SPARSE_ARCS_PER_VISIT = 60  # that take the same time


def solve(instance: KServer, search: Search[KServerPlan]) -> None:
    if not instance.is_paging:
        augmenting_paths(instance, search)
        return
    search.method = "belady"
    try:
        schedule = belady_schedule(instance, instance.offline_starts, search.budget)
    except Stopped:
        _without_search(instance, search)
    else:
        search.prove(search.offer(plan_of(instance, schedule)))


def augmenting_paths(instance: KServer, search: Search[KServerPlan]) -> None:
    search.method = "augmenting-paths"
    with suppress(Stopped):
        _solve_as_flow(instance, search)
    if search.plan is None or not search.good_enough(search.cost, search.bound):
        _without_search(instance, search)


def _without_search(instance: KServer, search: Search[KServerPlan]) -> None:
    search.offer(first_plan(instance))
    search.prove(first_bound(instance))


def _solve_as_flow(instance: KServer, search: Search[KServerPlan]) -> None:
    """If the optimum turns out tiny beside the longest distances, measure again with a finer ruler."""
    h, points = len(instance.offline_starts), supply_points(instance)
    if isinstance(instance.space, Graph):
        _require_few_points(points)
    in_time = nullcontext if instance.is_tiny() else search.budget.enforced
    with in_time():
        trips = instance.space.between(points[h - 1 : -1], points[h:])
    known_cost, step = float(trips.sum()), math.inf
    if known_cost == 0:
        search.offer(plan_of(instance, [h - 1] * len(trips)))
    while not search.done and (ruler := ruler_for(trips, known_cost, search.unit)).step < step:
        with in_time():
            flow = _flow(instance, points, ruler, search.budget)
        _add_servers(instance, search, flow, ruler.step)
        known_cost, step = search.cost, ruler.step


def _require_few_points(points: Ints) -> None:
    if len(points) > MAX_TABLE_POINTS and (used := len(np.unique(points))) > MAX_TABLE_POINTS:
        raise NotApplicable(
            f"{used:,} nodes of the graph have a request or a server, over the limit of "
            f"{MAX_TABLE_POINTS:,} for the optimum. Merge nodes, or give a tree or coordinates"
        )


def _flow(instance: KServer, points: Ints, ruler: Ruler, budget: Budget) -> SparseFlow | HubFlow:
    """Whichever network is quicker to search."""
    h, space = len(instance.offline_starts), instance.space
    if space.is_tree and not instance.is_tiny():
        first, stop = sparse_ranges(points, h)
        hubs, legs = supply_hubs(instance)
        visits = int((hubs >= 0).sum())
        sparse_fits = isinstance(space, Points) or len(np.unique(points)) <= MAX_TABLE_POINTS
        if visits <= MAX_VISITS and (
            not sparse_fits or visits * _SPARSE_ARCS_PER_VISIT < (stop - first).sum()
        ):
            return HubFlow(hubs, in_steps(ruler, legs), h)
        if not sparse_fits:
            raise NotApplicable(
                f"the flow would have {visits:,} nodes, over the limit of {MAX_VISITS:,}. "
                "Split the requests into shorter sequences"
            )
    return SparseFlow(space, points, h, ruler, budget)


def _add_servers(
    instance: KServer, search: Search[KServerPlan], flow: SparseFlow | HubFlow, step: float
) -> None:
    """The flow is optimal for the servers that have joined, so it always gives a plan and a bound."""
    h = len(instance.offline_starts)
    idle = list(range(h - 1))
    with suppress(Stopped):
        while idle and not search.budget.exhausted:
            if flow.greatest_saving(idle[-1]) > 0:
                flow.add_server(idle[-1], search.budget)
                search.report(f"server {h - len(idle) + 1} of {h}", flow.cost() * step)
            idle.pop()
    search.offer(plan_of(instance, flow.schedule()))
    bound = flow.cost()
    while idle and bound > 0:
        bound -= max(0.0, flow.greatest_saving(idle.pop()))
    search.prove(bound * step)
