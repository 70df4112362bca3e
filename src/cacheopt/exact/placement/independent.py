"""Objects that no limit or processing cost ties together, each solved on its own."""

import math
from contextlib import suppress

import numpy as np

from cacheopt.budget import Budget, Stopped
from cacheopt.compiled import Floats
from cacheopt.exact.mip import MAX_VARIABLES, solve_formulation
from cacheopt.exact.placement.arrays import Terms
from cacheopt.exact.placement.catalogue import Catalogue, Draft
from cacheopt.exact.placement.local_search import descend
from cacheopt.exact.placement.object_bound import ascend, first_duals, one_object
from cacheopt.exact.placement.part import search_for
from cacheopt.exact.search import Search
from cacheopt.instances.placement import PlacementPlan
from cacheopt.instances.placement.instance import instance_on
from cacheopt.instances.placement.plan import Decision, plan_from
from cacheopt.models.placement import product

_STEPS = 400


def solve_each_object(catalogue: Catalogue, search: Search[PlacementPlan]) -> None:
    draft, terms = catalogue.empty(), catalogue.relaxed()
    if not catalogue.sweep(draft, terms, search.budget):
        return
    if catalogue.has_every_set:
        search.offer(catalogue.plan(draft))
        search.prove(math.fsum(draft.costs))
        return
    descend(catalogue, draft, terms, search.budget)
    search.offer(catalogue.plan(draft))
    bounds = object_bounds(catalogue, terms, draft.costs, search.budget)
    search.prove(math.fsum(bounds))
    for p in np.argsort(bounds - draft.costs).tolist():
        if search.budget.exhausted or search.good_enough(math.fsum(draft.costs), search.bound):
            break
        if not search.good_enough(draft.costs[p], bounds[p]):
            bounds[p] = max(bounds[p], _solve_by_mip(catalogue, draft, p, search))
            search.prove(math.fsum(bounds))
            search.report(cost=math.fsum(draft.costs))
    search.offer(catalogue.plan(draft))


def object_bounds(catalogue: Catalogue, terms: Terms, costs: Floats, budget: Budget) -> Floats:
    """For objects whose best known schedules have these `costs`. Those for which time runs out get 0."""
    bounds = np.zeros(len(costs))
    for p in catalogue.most_requested_first.tolist():
        if budget.exhausted:
            break
        problem = one_object(catalogue.arrays, terms.rates, p)
        bounds[p] = ascend(problem, first_duals(problem), costs[p], _STEPS)
    return bounds


def _solve_by_mip(catalogue: Catalogue, draft: Draft, p: int, search: Search[PlacementPlan]) -> float:
    """Put the object's optimum into the draft, and return its bound."""
    instance, first = catalogue.instance, catalogue.arrays.first_demand[p]
    item, demands = instance.objects[p].id, catalogue.demands[first[0] : first[-1]]
    part = instance_on(instance.network, instance.periods, {item: instance.initial_holders[item]}, demands)
    if product.size(part) > MAX_VARIABLES:
        return 0.0
    servers, held = instance.network.servers, draft.layout.held[p]
    alone = search_for(part, search.solver)
    alone.offer(
        plan_from(part, [Decision({item: [servers[j] for j in np.flatnonzero(row)]}) for row in held])
    )
    with suppress(Stopped):
        solve_formulation(part, alone, product)
    assert alone.plan is not None
    held[:], draft.costs[p] = False, alone.cost
    for hold in alone.plan.holds:
        held[hold.start - 1 : hold.end, servers.index(hold.node)] = True
    chosen = {(a.node, a.period): servers.index(a.server) for a in alone.plan.assignments}
    draft.layout.server[first[0] : first[-1]] = [chosen[demand.node, demand.period] for demand in demands]
    return alone.bound
