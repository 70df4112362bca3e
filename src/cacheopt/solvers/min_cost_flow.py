"""OR-Tools' min-cost flow as a back end, for programs whose rows are the flow balances of a network."""

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from cacheopt.budget import Budget
from cacheopt.compiled import Floats, Ints
from cacheopt.errors import InputError, NotApplicable
from cacheopt.solvers.background import run_within
from cacheopt.solvers.program import Program, Solution
from cacheopt.solvers.settings import Settings
from cacheopt.status import Status

WHOLE_COSTS = True


def solve(program: Program, settings: Settings, budget: Budget, start: Floats | None) -> Solution:
    if settings.options:
        raise InputError("min-cost-flow has no options. Remove them from the profile")
    tails, heads = _arcs(program)
    supplies = program.row_lower - program.matrix @ program.lower
    supplies = np.append(supplies, -supplies.sum())
    capacities = program.upper - program.lower
    if (np.isinf(capacities) & (program.cost < 0)).any():
        raise NotApplicable("min-cost-flow needs a capacity on each arc of negative cost. Use highs")
    capacities[np.isinf(capacities)] = np.abs(supplies).sum() + capacities[np.isfinite(capacities)].sum()
    if any((amounts != np.rint(amounts)).any() for amounts in (supplies, capacities, program.lower)):
        raise NotApplicable("min-cost-flow needs whole supplies and capacities. Use highs")

    # Its range of costs shrinks as the network grows. Rounding costs down keeps the bound valid.
    for coarseness in 16.0 ** np.arange(12):
        costs = np.floor(program.cost / coarseness)
        network = SimpleMinCostFlow()
        arcs = network.add_arcs_with_capacity_and_unit_cost(
            tails, heads, capacities.astype(np.int64), costs.astype(np.int64)
        )
        network.set_nodes_supplies(np.arange(len(supplies)), supplies.astype(np.int64))
        ended = run_within(budget, network.solve, stop=lambda: None)
        if ended != network.BAD_COST_RANGE:
            break
    if ended != network.OPTIMAL:  # reading a flow now would crash the process
        return Solution(Status.INFEASIBLE if ended == network.INFEASIBLE else Status.UNKNOWN)
    flows = network.flows(arcs)
    bound = coarseness * (costs @ flows) + program.cost @ program.lower  # its own total can overflow
    return Solution(Status.OPTIMAL, flows + program.lower, float(bound))


def _arcs(program: Program) -> tuple[Ints, Ints]:
    """Each column's tail (its +1) and head (its −1). A missing end is one extra node."""
    entries = program.matrix.tocoo()
    nodes, arcs = program.matrix.shape
    leaves, enters = entries.data == 1, entries.data == -1
    is_network = (
        (program.row_lower == program.row_upper).all()
        and np.isfinite(program.lower).all()
        and (leaves | enters).all()
        and all(np.bincount(entries.col[end]).max(initial=0) <= 1 for end in (leaves, enters))
    )
    if not is_network:
        raise NotApplicable(
            "min-cost-flow takes only models whose rows are the flow balances of one network. Use highs"
        )
    tails, heads = np.full((2, arcs), nodes, dtype=np.int32)
    tails[entries.col[leaves]] = entries.row[leaves]
    heads[entries.col[enters]] = entries.row[enters]
    return tails, heads
