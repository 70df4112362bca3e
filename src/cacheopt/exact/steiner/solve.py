"""A first tree, then presolving, then three methods that take turns until one has the proof."""

from collections.abc import Callable
from typing import Any

from cacheopt.compiled import Ints
from cacheopt.exact.search import Search
from cacheopt.exact.steiner.annealing import better_trees
from cacheopt.exact.steiner.dual_ascent import Dual
from cacheopt.exact.steiner.local_search import first_tree
from cacheopt.exact.steiner.presolve import presolve
from cacheopt.exact.steiner.problem import Problem
from cacheopt.exact.steiner.record import Record
from cacheopt.exact.steiner.subset_dp import subset_dp

_HEURISTIC_SHARE = 0.25  # of the work of an exact method


def solve(problem: Problem, search: Search[Any], plan_of: Callable[[Ints], Any]) -> None:
    """`plan_of` makes a plan of links. The problem has a tree, and its costs are in the search's unit."""
    record, problem = Record(search, plan_of), problem.simple()
    first_tree(problem, record, problem.graph.cost, problem.root)
    if not record.done and (rest := presolve(problem, record)):
        _take_turns(*rest, record)


def _take_turns(problem: Problem, dual: Dual, record: Record) -> None:
    """Nothing tells in advance whether the DP or the LP will win, so the one with less work so far goes on."""
    from cacheopt.exact.steiner.branch_and_cut import branch_and_cut

    heuristic = better_trees(problem, record)
    spent = {
        heuristic: 0.0,
        subset_dp(problem, dual, record): 0.0,
        branch_and_cut(problem, dual, record): 0.05,
    }
    while len(spent) > 1 and not record.done:
        method, before = min(spent, key=spent.__getitem__), record.work
        try:
            next(method)
            spent[method] += (record.work - before) / (_HEURISTIC_SHARE if method is heuristic else 1)
        except StopIteration:
            del spent[method]
