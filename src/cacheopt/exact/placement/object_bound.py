"""A bound on one object's cost where there are too many servers to list the sets of holders.

Three kinds of row are priced: each demand is served once, each period has a holder, and each copy has one
source. Whether to hold is then decided for each server and period alone, by the sign of its reduced cost.
The best prices give the bound of the LP.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints, kernel
from cacheopt.exact.placement.arrays import CONNECTIONS, LOAD, STORAGE, Arrays, at_rate

DROPPED, OPEN, HELD = -1, 0, 1  # what branching has decided for a server and period

_MEMORY = 0.8  # the share of the last direction in the next, against zigzags
_OVERSHOOT = 1.003  # steps that aimed at the goal itself would never quite reach it
_MOST_STEPS_AT_ONCE = 300_000_000


class OneObject(NamedTuple):
    hold: Floats  # [t, j] with the first period's copy; infinite where the object cannot be
    copy: Floats  # [j, j]
    serve: Floats  # [d, j]
    first_demand: Ints  # [t] its demands run up to [t + 1]


class Node(NamedTuple):
    decided: Ints  # [t, j]
    duals: Floats  # one for each demand, then for each period, then for each copy after the first period
    reduced: Floats  # [t, j] the cost of holding, at these duals
    share: Floats  # [t, j] how often the last steps held it: an estimate of the LP's solution


def one_object(arrays: Arrays, rates: Floats, p: int) -> OneObject:
    size, first = arrays.size[p], arrays.first_demand[p]
    hold = np.where(np.isinf(arrays.first_copy[p]), np.inf, size * rates[STORAGE])
    hold[0] += arrays.first_copy[p]
    period = np.repeat(np.arange(len(hold)), np.diff(first))
    own = slice(first[0], first[-1])
    serve = arrays.serve[own] + arrays.amount[own, None] * (rates[CONNECTIONS] + size * rates[LOAD])[period]
    copy = at_rate(arrays.copy_rate[p], arrays.distance) + arrays.fee
    np.fill_diagonal(copy, 0.0)
    return OneObject(hold, copy, serve, first - first[0])


def root_of(problem: OneObject, goal: float) -> tuple[float, Node]:
    """The bound with nothing decided. The ascent ends early if it reaches `goal`."""
    shape = periods, servers = problem.hold.shape
    duals = np.concatenate([problem.serve.min(axis=1), np.zeros(periods + (periods - 1) * servers)])
    decided = np.where(np.isinf(problem.hold), DROPPED, OPEN).astype(np.int8)
    node = Node(decided, duals, np.empty(shape), np.zeros(shape))
    return ascend(problem, node, goal, 1000, 20), node


@kernel
def ascend(problem: OneObject, node: Node, goal: float, steps: int, patience: int) -> float:
    """Subgradient steps, halved after `patience` idle ones. Keeps the best duals; returns their bound."""
    duals, rows = node.duals.copy(), len(node.duals)
    slope, direction = np.empty(rows), np.zeros(rows)
    best, length, idle = -np.inf, 1.0, 0
    for _ in range(min(steps, 1 + _MOST_STEPS_AT_ONCE // (rows * len(problem.copy)))):
        bound = _bound(problem, node, duals)
        idle += 1
        if bound > best:
            best, idle = bound, 0
            for row in range(rows):
                node.duals[row] = duals[row]
        if idle == patience:
            length, idle = length / 2, 0
        _slope(problem, node, duals, slope)
        norm = 0.0
        for row in range(rows):
            direction[row] = slope[row] + _MEMORY * direction[row]
            if duals[row] == 0:
                direction[row] = max(direction[row], 0.0)
            norm += direction[row] * direction[row]
        if best >= goal or norm < 1e-3 or length < 1e-4:
            break
        for row in range(rows):
            duals[row] = max(0.0, duals[row] + length * (_OVERSHOOT * goal - bound) / norm * direction[row])
    return _bound(problem, node, node.duals)


@kernel
def _holds(node: Node, t: int, j: int) -> bool:
    return bool(node.decided[t, j] == HELD or (node.decided[t, j] == OPEN and node.reduced[t, j] < 0))


@kernel
def _bound(problem: OneObject, node: Node, duals: Floats) -> float:
    """Also fills in the reduced costs."""
    reduced, demands, bound = node.reduced, len(problem.serve), 0.0
    periods, servers = reduced.shape
    for t in range(periods):
        bound += duals[demands + t]
        for j in range(servers):
            reduced[t, j] = problem.hold[t, j] - duals[demands + t]
        for d in range(problem.first_demand[t], problem.first_demand[t + 1]):
            bound += duals[d]
            _subtract_gains(reduced[t], duals[d], problem.serve[d])
        for j in range(servers if t else 0):
            dual = duals[demands + periods + (t - 1) * servers + j]
            reduced[t, j] += dual
            _subtract_gains(reduced[t - 1], dual, problem.copy[:, j].copy())
    for t in range(periods):
        for j in range(servers):
            if _holds(node, t, j):
                bound += reduced[t, j]
    return bound


@kernel
def _subtract_gains(reduced: Floats, dual: float, prices: Floats) -> None:
    """A holder gains wherever a row pays more than it costs to meet it."""
    for j in range(len(reduced)):
        reduced[j] -= max(0.0, dual - prices[j])


@kernel
def _slope(problem: OneObject, node: Node, duals: Floats, slope: Floats) -> None:
    """By how much each priced row is short. Also updates the shares."""
    (periods, servers), demands = node.reduced.shape, len(problem.serve)
    for row in range(len(slope)):
        slope[row] = row < demands + periods
    for t in range(periods):
        copies = demands + periods + t * servers  # where the rows of the next period's begin
        for j in range(servers):
            node.share[t, j] += 0.05 * (_holds(node, t, j) - node.share[t, j])
            if _holds(node, t, j):
                slope[demands + t] -= 1
                if t:
                    slope[copies - servers + j] += 1
                for d in range(problem.first_demand[t], problem.first_demand[t + 1]):
                    slope[d] -= duals[d] > problem.serve[d, j]
                for target in range(servers if t + 1 < periods else 0):
                    slope[copies + target] -= duals[copies + target] > problem.copy[j, target]
