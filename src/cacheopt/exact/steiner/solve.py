"""A first tree, then presolving, then three methods that take turns until one has the proof."""

from collections.abc import Callable
from typing import Any

from cacheopt.compiled import Ints
from cacheopt.exact.search import Search
from cacheopt.exact.steiner.annealing import better_trees
from cacheopt.exact.steiner.dual_ascent import Dual
from cacheopt.exact.steiner.incumbent import Incumbent
from cacheopt.exact.steiner.local_search import first_tree
from cacheopt.exact.steiner.presolve import presolve
from cacheopt.exact.steiner.problem import Problem
from cacheopt.exact.steiner.subset_dp import subset_dp

_HEURISTIC_SHARE = 0.3  # of the LP's work
_FEW_TERMINALS = 16  # with more, the DP tends to win soon or never, so its share falls
_HEAD_START = 0.1  # of the other two over the LP, in seconds of work


def solve(problem: Problem, search: Search[Any], plan_of: Callable[[Ints], Any]) -> None:
    """`plan_of` makes a plan of links. The problem has a tree, and its costs are in the search's unit."""
    incumbent, problem = Incumbent(search, plan_of), problem.simple()
    first_tree(problem, incumbent, problem.graph.cost, problem.root)
    if not incumbent.done and (rest := presolve(problem, incumbent)):
        _take_turns(*rest, incumbent)


def _take_turns(problem: Problem, dual: Dual, incumbent: Incumbent) -> None:
    """Nothing tells in advance whether the DP or the LP will win, so each gets a share of the work."""
    from cacheopt.exact.steiner.branch_and_cut import branch_and_cut

    heuristic, dp = better_trees(problem, incumbent), subset_dp(problem, dual, incumbent)
    lp = branch_and_cut(problem, dual, incumbent)
    share = {heuristic: _HEURISTIC_SHARE, dp: min(1, _FEW_TERMINALS / len(problem.terminals)) ** 3, lp: 1}
    spent = {heuristic: 0.0, dp: 0.0, lp: _HEAD_START}
    while len(spent) > 1 and not incumbent.done:
        method, before = min(spent, key=spent.__getitem__), incumbent.work
        try:
            next(method)
            spent[method] += (incumbent.work - before) / share[method]
        except StopIteration:
            del spent[method]
