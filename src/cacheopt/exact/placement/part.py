"""A search for a part of an instance: one object, one period or a few."""

import functools
import math
from dataclasses import replace

from cacheopt.budget import Budget
from cacheopt.costs import cost_unit
from cacheopt.exact.search import Search
from cacheopt.instances.placement import Placement, PlacementPlan
from cacheopt.instances.placement.checker import check
from cacheopt.solvers.solver import Solver


def search_for(part: Placement, solver: Solver, seconds: float = math.inf) -> Search[PlacementPlan]:
    """It reports no progress, since its costs are not those of the whole."""
    quiet = replace(solver, budget=Budget(min(seconds, solver.budget.remaining)))
    search = Search(functools.partial(check, part), cost_unit(part.prices()), quiet)
    if reason := part.infeasibility():
        search.prove_infeasible(reason)
    return search
