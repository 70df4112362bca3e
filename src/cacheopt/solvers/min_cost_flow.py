"""OR-Tools' min-cost flow as a back end, for programs whose rows are the flow balances of a network."""

import math
import subprocess
import sys

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Floats, Ints
from cacheopt.costs import WITHOUT_UNIT
from cacheopt.errors import InputError, NotApplicable
from cacheopt.solvers import flow_worker
from cacheopt.solvers.background import run_within
from cacheopt.solvers.program import Program, Solution
from cacheopt.solvers.settings import Settings
from cacheopt.status import Status

WHOLE_COSTS = True
MAX_ARCS_IN_PROCESS = 50_000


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
    if np.abs(supplies).sum() + capacities.sum() > 2**62:
        raise NotApplicable(
            "min-cost-flow needs supplies and capacities that add up to less than 2^62. Use highs"
        )

    # Its range of costs shrinks as the network grows. Rounding costs down keeps the bound valid.
    finest = 2.0 ** max(0, math.frexp(np.abs(program.cost).max())[1] - 53)
    for coarseness in finest * 16.0 ** np.arange(14):
        costs = np.floor(program.cost / coarseness)
        amounts = {"supplies": supplies, "capacities": capacities, "costs": costs}
        network = {name: values.astype(np.int64) for name, values in amounts.items()}
        answer = _solve_within(budget, network | {"tails": tails, "heads": heads})
        if answer["status"] != "BAD_COST_RANGE":
            break
    if answer["status"] != "OPTIMAL":
        return Solution(Status.INFEASIBLE if answer["status"] == "INFEASIBLE" else Status.UNKNOWN)
    flows = answer["flows"].astype(np.float64)
    bound = coarseness * (costs @ flows) + program.cost @ program.lower  # its own total can overflow
    lost = (program.cost - coarseness * costs) @ flows
    status = Status.OPTIMAL if lost <= WITHOUT_UNIT * abs(bound) else Status.FEASIBLE
    return Solution(status, flows + program.lower, float(bound))


def _solve_within(budget: Budget, network: flow_worker.Arrays) -> flow_worker.Arrays:
    """OR-Tools holds the GIL and cannot be stopped, so a large network gets a process that can be killed."""
    if len(network["tails"]) <= MAX_ARCS_IN_PROCESS:
        return flow_worker.solve_network(network)
    command, pipe = [sys.executable, "-P", flow_worker.__file__], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as child:
        printed = run_within(budget, lambda: child.communicate(flow_worker.packed(network)), stop=child.kill)
    if printed and child.returncode == 0:
        return flow_worker.unpacked(printed[0])
    if printed and not budget.exhausted:
        cause = printed[1].decode(errors="replace").strip()[-300:] or "probably out of memory"
        raise RuntimeError(f"min-cost-flow ended with status {child.returncode}: {cause}")
    return {"status": "NOT_SOLVED"}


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
