"""A bound on one object's cost where there are too many servers to list the sets of holders.

Three kinds of row are priced: each demand is served once, each copy has one source, and each period has a
holder. Whether to hold is then decided for each server and period alone, by the sign of its reduced cost.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints, kernel
from cacheopt.exact.placement.arrays import CONNECTIONS, LOAD, STORAGE, Arrays, times

_PATIENCE = 12  # steps without gain before the step is halved
_MEMORY = 0.7  # the share of the last direction in the next, against zigzags


class OneObject(NamedTuple):
    hold: Floats  # [t, j] with the first period's copy; infinite where the object cannot be
    copy: Floats  # [j, j]
    serve: Floats  # [d, j]
    first_demand: Ints  # [t] its demands run up to [t + 1]


def one_object(arrays: Arrays, rates: Floats, p: int) -> OneObject:
    size, first = arrays.size[p], arrays.first_demand[p]
    hold = np.where(np.isinf(arrays.first_copy[p]), np.inf, size * rates[STORAGE])
    hold[0] += arrays.first_copy[p]
    period = np.repeat(np.arange(len(hold)), np.diff(first))
    own = slice(first[0], first[-1])
    serve = arrays.serve[own] + arrays.amount[own, None] * (rates[CONNECTIONS] + size * rates[LOAD])[period]
    copy = times(arrays.copy_rate[p], arrays.distance) + arrays.fee
    np.fill_diagonal(copy, 0.0)
    return OneObject(hold, copy, serve, first - first[0])


def first_duals(problem: OneObject) -> Floats:
    """One for each demand, then for each period, then for each copy after the first period."""
    periods, servers = problem.hold.shape
    return np.concatenate([problem.serve.min(axis=1), np.zeros(periods + (periods - 1) * servers)])


@kernel
def ascend(problem: OneObject, duals: Floats, target: float, steps: int) -> float:
    """Subgradient steps towards `target`, the cost of a schedule. Leaves the best duals and returns their bound."""
    trial, slope, direction = duals.copy(), np.empty(len(duals)), np.zeros(len(duals))
    reduced = np.empty(problem.hold.shape)
    demands, periods = len(problem.serve), len(problem.hold)
    best, length, idle = -np.inf, 1.0, 0
    for _ in range(steps):
        bound = _bound(problem, trial, reduced)
        idle += 1
        if bound > best:
            best, idle = bound, 0
            for row in range(len(duals)):
                duals[row] = trial[row]
        if idle == _PATIENCE:
            length, idle = length / 2, 0
        _slope(problem, trial, reduced, slope)
        norm = 0.0
        for row in range(len(duals)):
            direction[row] = slope[row] + _MEMORY * direction[row]
            if demands <= row < demands + periods and trial[row] == 0:
                direction[row] = max(direction[row], 0.0)
            norm += direction[row] ** 2
        if best >= target * (1 - 1e-10) or norm < 1e-9 or length < 1e-4:
            break
        for row in range(len(duals)):
            trial[row] = max(0.0, trial[row] + length * (target - bound) / norm * direction[row])
    return best


@kernel
def _bound(problem: OneObject, duals: Floats, reduced: Floats) -> float:
    """Also fills in the reduced cost of holding."""
    (periods, servers), demands = reduced.shape, len(problem.serve)
    bound = 0.0
    for t in range(periods):
        bound += duals[demands + t]
        for j in range(servers):
            reduced[t, j] = problem.hold[t, j] - duals[demands + t]
        for d in range(problem.first_demand[t], problem.first_demand[t + 1]):
            bound += duals[d]
            for j in range(servers):
                reduced[t, j] -= max(0.0, duals[d] - problem.serve[d, j])
    for t in range(1, periods):
        for j in range(servers):
            dual = duals[demands + periods + (t - 1) * servers + j]
            reduced[t, j] += dual
            for source in range(servers):
                reduced[t - 1, source] -= max(0.0, dual - problem.copy[source, j])
    for t in range(periods):
        for j in range(servers):
            bound += min(0.0, reduced[t, j])
    return bound


@kernel
def _slope(problem: OneObject, duals: Floats, reduced: Floats, slope: Floats) -> None:
    """By how much each priced row is short."""
    (periods, servers), demands = reduced.shape, len(problem.serve)
    for row in range(len(slope)):
        slope[row] = row < demands + periods
    for t in range(periods):
        copies = demands + periods + t * servers  # the rows of the next period's
        for j in range(servers):
            if reduced[t, j] < 0:
                slope[demands + t] -= 1
                if t:
                    slope[copies - servers + j] += 1
                for d in range(problem.first_demand[t], problem.first_demand[t + 1]):
                    slope[d] -= duals[d] > problem.serve[d, j]
                for target in range(servers if t + 1 < periods else 0):
                    slope[copies + target] -= duals[copies + target] > problem.copy[j, target]
