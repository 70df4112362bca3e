"""`local-search`: one object at a time takes its best schedule in the room that the others leave."""

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Flags, Floats
from cacheopt.errors import NoPlan, NotApplicable
from cacheopt.exact.placement.arrays import Terms
from cacheopt.exact.placement.catalogue import Catalogue, Draft
from cacheopt.instances.placement import Placement, PlacementPlan
from cacheopt.solvers.solver import Solver

_ATTEMPTS = 4
_SHARES = (1.0, 0.7, 0.4)  # of the prices, on the way down to none
_WORTHWHILE = 1e-5  # the least relative gain of a sweep


def local_search(instance: Placement, solver: Solver) -> PlacementPlan:
    """It stops a little early, so that a time limit leaves room to put the plan together."""
    return _local_optimum(instance, solver.budget.part(0.8 * solver.budget.remaining), solver.settings.seed)


def first_plan(instance: Placement) -> PlacementPlan:
    """A start for a formulation, which may take instances that the arrays do not."""
    try:
        return _local_optimum(instance, Budget(1.0), seed=0)
    except NotApplicable as refusal:
        raise NoPlan(str(refusal)) from None


def _local_optimum(instance: Placement, budget: Budget, seed: int) -> PlacementPlan:
    if not instance.objects:
        return PlacementPlan()
    catalogue = Catalogue(instance, seed)
    draft = filled(catalogue, catalogue.terms, budget)
    if not draft.is_complete:
        raise NoPlan("time ran out" if budget.exhausted else "some object found no room. Use solve")
    descend(catalogue, draft, catalogue.terms, budget)
    return catalogue.plan(draft)


def filled(catalogue: Catalogue, terms: Terms, budget: Budget, hint: Flags | None = None) -> Draft:
    """Most requested first. Objects that find no room go to the front of another attempt, without a hint."""
    order, start = (
        catalogue.most_requested_first,
        np.ones(catalogue.shape, bool) if hint is None else hint.copy(),
    )
    for _ in range(_ATTEMPTS):
        draft = catalogue.empty()
        draft.layout.held[:] = start
        if not catalogue.sweep(draft, terms, budget, order) or draft.is_complete:
            break
        start[np.isinf(draft.costs)] = True
        order = order[np.argsort(np.isfinite(draft.costs[order]), kind="stable")]
    return draft


def descend(catalogue: Catalogue, draft: Draft, terms: Terms, budget: Budget) -> float:
    """Sweep until that gains next to nothing, and return the cost. Random blocks deserve a few tries."""
    cost, idle = catalogue.cost(draft), 0
    while idle < (1 if catalogue.has_every_set else 4) and catalogue.sweep(draft, terms, budget):
        before, cost = cost, catalogue.cost(draft)
        idle = 0 if cost < before * (1 - _WORTHWHILE) else idle + 1
    return catalogue.cost(draft)


def guided(catalogue: Catalogue, prices: Floats, hint: Flags, budget: Budget) -> Draft:
    """With prices on the resources, the first objects leave room for those that need it more."""
    terms = catalogue.terms
    stages = [
        terms._replace(rates=terms.rates + share * prices, congestion=(1 - share) * terms.congestion)
        for share in _SHARES
    ]
    draft = filled(catalogue, stages[0], budget, hint)
    if draft.is_complete:
        for stage in stages[1:]:
            catalogue.sweep(draft, stage, budget)
        descend(catalogue, draft, terms, budget)
    return draft
