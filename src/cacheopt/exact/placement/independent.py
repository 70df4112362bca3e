"""Objects that no limit or processing cost ties together, each solved on its own."""

import functools
import math

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Floats
from cacheopt.costs import ROUNDING, WITHOUT_UNIT, rounded_up
from cacheopt.exact.placement.arrays import Terms
from cacheopt.exact.placement.branching import branch_and_bound, schedule_cost
from cacheopt.exact.placement.catalogue import Catalogue, Draft
from cacheopt.exact.placement.local_search import descend
from cacheopt.exact.placement.object_bound import one_object, root_of
from cacheopt.exact.search import Search
from cacheopt.instances.placement import PlacementPlan


def solve_each_object(catalogue: Catalogue, search: Search[PlacementPlan]) -> None:
    """By one table for each object, or with many servers by local search and then branch and bound."""
    draft, terms = catalogue.empty(), catalogue.relaxed()
    if not catalogue.sweep(draft, terms, search.budget):
        return
    if catalogue.has_every_set:
        search.offer(catalogue.plan(draft))
        search.prove(math.fsum(draft.costs))
        return
    descend(catalogue, draft, terms, search.budget)
    bounds = object_bounds(catalogue, terms, draft.costs, search.budget)
    search.prove(math.fsum(bounds))
    for p in np.argsort(bounds - draft.costs).tolist():
        cost = float(draft.costs.sum())
        search.report(cost=cost)
        if search.budget.exhausted or search.good_enough(cost, search.bound):
            break
        bounds[p] = max(bounds[p], _solve_one(catalogue, draft, p, search))
        search.prove(float(bounds.sum()))
    search.offer(catalogue.plan(draft))


def object_bounds(catalogue: Catalogue, terms: Terms, costs: Floats, budget: Budget) -> Floats:
    """For objects whose schedules have these `costs`. If time runs out, the rest get a quick one."""
    bounds = catalogue.least_costs(terms.rates)
    for p in catalogue.most_requested_first.tolist():
        if budget.exhausted:
            break
        bound, _ = root_of(one_object(catalogue.arrays, terms.rates, p), costs[p] * (1 - ROUNDING))
        bounds[p] = max(bounds[p], bound)
    return bounds


def _solve_one(catalogue: Catalogue, draft: Draft, p: int, search: Search[PlacementPlan]) -> float:
    """Put the object's optimum into the draft, and return its bound."""
    problem, held = one_object(catalogue.arrays, catalogue.terms.rates, p), draft.layout.held[p]
    bound = branch_and_bound(problem, held, functools.partial(_goal, search), search.budget)
    draft.costs[p] = schedule_cost(problem, held)
    first = catalogue.arrays.first_demand[p]
    open_to = np.repeat(held, np.diff(first), axis=0)
    draft.layout.server[first[0] : first[-1]] = np.where(open_to, problem.serve, np.inf).argmin(axis=1)
    return rounded_up(bound, search.unit)


def _goal(search: Search[PlacementPlan], cost: float) -> float:
    """A bound that is good enough for the search, with room to spare for rounding."""
    slack = WITHOUT_UNIT * cost / 10 if search.unit is None else 0.99 * search.unit - 2 * ROUNDING * cost
    return cost - max(slack, ROUNDING * cost / 10, 0.99 * search.settings.gap * cost)
