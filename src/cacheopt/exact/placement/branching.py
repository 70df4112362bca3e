"""One object's optimum on many servers: depth-first branch and bound on who holds it when."""

from collections.abc import Callable

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Flags
from cacheopt.exact.placement.object_bound import DROPPED, HELD, OPEN, Node, OneObject, ascend, root_of

_STEPS, _PATIENCE = 40, 5  # at each node, which starts from its parent's duals


def schedule_cost(problem: OneObject, held: Flags) -> float:
    cost = problem.hold[held].sum()
    for t, holders in enumerate(held):
        if not holders.any():
            return np.inf
        cost += (
            problem.serve[problem.first_demand[t] : problem.first_demand[t + 1], holders].min(axis=1).sum()
        )
        if t:
            cost += problem.copy[held[t - 1]].min(axis=0)[holders].sum()
    return float(cost)


def branch_and_bound(
    problem: OneObject, held: Flags, goal_for: Callable[[float], float], budget: Budget
) -> float:
    """Improve the schedule `held` in place, and return a bound, which need only reach `goal_for(cost)`."""
    cost = schedule_cost(problem, held)
    goal = goal_for(cost)
    waiting = [root_of(problem, goal)]
    while waiting and not budget.exhausted:
        inherited, node = waiting.pop()
        own = ascend(problem, node, goal, _STEPS, _PATIENCE)
        bound = max(inherited, own)
        if bound >= goal:
            continue
        # Where the other choice alone would lift the bound to the goal, there is no choice.
        forced = (node.decided == OPEN) & (own + np.abs(node.reduced) >= goal)
        node.decided[forced] = np.where(node.reduced[forced] < 0, HELD, DROPPED)
        undecided = node.decided == OPEN
        rounded = np.where(undecided, node.share > 0.5, node.decided == HELD)
        if (found := schedule_cost(problem, rounded)) < cost:
            held[:], cost, goal = rounded, found, goal_for(found)
        if undecided.any():
            choice = int(np.where(undecided, np.abs(node.share - 0.5), np.inf).argmin())
            waiting += [(bound, _child(node, choice, decision)) for decision in (DROPPED, HELD)]
    return min([goal, *(bound for bound, _ in waiting)])


def _child(node: Node, choice: int, decision: int) -> Node:
    child = Node(node.decided.copy(), node.duals.copy(), node.reduced.copy(), node.share.copy())
    child.decided.flat[choice] = decision
    return child
