"""Rounds of reductions, dual ascent and heuristics. Most problems end here."""

import numpy as np

from cacheopt.exact.steiner.dual_ascent import Dual, affordable_arcs, ascend
from cacheopt.exact.steiner.incumbent import Incumbent
from cacheopt.exact.steiner.local_search import first_tree, improved
from cacheopt.exact.steiner.problem import Problem
from cacheopt.exact.steiner.reductions import reduce

_ROOTS_PER_ROUND = 6
_TREES_PER_ROUND = 2
_STALLED = 0.95  # the share of links left by a round after which no further one pays
_SECONDS_PER_TREE = 1.0


def presolve(problem: Problem, incumbent: Incumbent) -> tuple[Problem, Dual] | None:
    """A smaller problem with the same optimum, if that is within the limit, and its best dual solution.

    None if nothing is left to do.
    """
    while smaller := reduced(problem, incumbent):
        problem, useful, best = smaller, np.ones(smaller.link_count, np.bool_), None
        for turn, root in enumerate(_roots(problem, incumbent)):
            dual = ascend(problem, root, incumbent.random.random(problem.node_count), incumbent.budget)
            incumbent.prove(dual.bound)
            best = dual if best is None or dual.bound > best.bound else best
            if turn == 0 and not incumbent.done:
                _search_within_free_arcs(problem, incumbent, dual)
            if turn < _TREES_PER_ROUND and not incumbent.done:
                _search_from_free_arcs(problem, incumbent, dual)
            if incumbent.done or dual.bound > incumbent.limit:
                return None
            slack = incumbent.limit - dual.bound
            useful &= problem.links_of(
                affordable_arcs(problem.graph, problem.terminal, root, dual.reduced, slack)
            )
            if useful.mean() < 0.5:
                break
        if best and useful.mean() > _STALLED:
            return problem, best
        problem = problem.keep(useful)
    incumbent.prove(np.inf)
    return None


def reduced(problem: Problem, incumbent: Incumbent) -> Problem | None:
    """None if the reductions alone settle the problem."""
    smaller = reduce(problem, incumbent.budget)
    if smaller is not None and len(smaller.terminals) == 1:
        incumbent.offer(smaller, np.zeros(0, np.int64))
        return None
    return smaller


def _roots(problem: Problem, incumbent: Incumbent) -> list[int]:
    if problem.directed:
        return [problem.root] * _TREES_PER_ROUND
    return [int(root) for root in incumbent.random.permutation(problem.terminals)[:_ROOTS_PER_ROUND]]


def _search_within_free_arcs(problem: Problem, incumbent: Incumbent, dual: Dual) -> None:
    """The arcs whose reduced cost is 0 hold a tree, often an optimal one, and they reduce to very little."""
    free = affordable_arcs(problem.graph, problem.terminal, dual.root, dual.reduced, 0.0)
    if part := reduced(problem.keep(problem.links_of(free)), incumbent):
        improved(part, incumbent, first_tree(part, incumbent, part.graph.cost, part.root), _SECONDS_PER_TREE)


def _search_from_free_arcs(problem: Problem, incumbent: Incumbent, dual: Dual) -> None:
    """Slower on a large graph, but the moves may use any arc."""
    cost = problem.graph.cost
    tree = first_tree(problem, incumbent, cost + len(cost) * dual.reduced, dual.root)
    improved(problem, incumbent, tree, _SECONDS_PER_TREE)
