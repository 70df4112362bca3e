"""Closing the gap that the LP leaves, by small MIPs where in time the plan and the shares disagree.

Split each arc's cost among runs of requests: every plan serves each run, so the runs' optima add up to a
lower bound. A window gets its own shares and the slack that is still free. Its MIP can only raise its part
of the bound, and needs only the entries whose reduced costs fit within its part of the gap.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Flags, Floats
from cacheopt.costs import ROUNDING, WITHOUT_UNIT
from cacheopt.exact.search import Search
from cacheopt.exact.spacetime.balls import REQUEST
from cacheopt.exact.spacetime.incumbent import Incumbent
from cacheopt.exact.spacetime.relaxation import Relaxation
from cacheopt.exact.spacetime.window import Window, window_of
from cacheopt.instances.spacetime import SpaceTimePlan
from cacheopt.solvers.settings import Options
from cacheopt.solvers.solver import Solver
from cacheopt.status import Status

MAX_MIP_ENTRIES = 2_000_000
_NEGLIGIBLE = 0.02  # of the mean gap of a window
# These MIPs have a nearly whole LP and a known plan, so HiGHS' own search for plans only costs time.
_HIGHS_FOR_PROOFS: Options = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 2,
}


class Closing:
    """One pass over disjoint windows. `leaking` gathers the balls whose whole flow came from outside."""

    def __init__(
        self, relaxation: Relaxation, best: Incumbent, search: Search[SpaceTimePlan], budget: Budget
    ) -> None:
        self._relaxation, self._best, self._search, self._budget = relaxation, best, search, budget
        self._settings = replace(search.settings, gap=0)
        if self._settings.backend == "highs":
            self._settings = replace(self._settings, options={**_HIGHS_FOR_PROOFS, **self._settings.options})
        self._free_slack = np.maximum(relaxation.shares.slack, 0)
        self._bound = relaxation.bound
        self._chosen = self._in_plan()  # the plan's arcs, but in each window those of its MIP
        self.leaking = np.zeros(len(best.graph.requests), bool)

    def run(self, size: int) -> None:
        for requests in _windows(self._local_gaps(), size):
            if self._budget.exhausted or self._search.good_enough(self._best.cost, self._search.bound):
                break
            self._bound += self._gain(requests)
            self._search.prove(min(self._bound, self._best.cost))
            self._search.report("closing the gap", self._best.cost)
        self._best.improve(self._best.graph.cost * ~self._chosen)

    def _in_plan(self) -> Flags:
        used = np.zeros(len(self._free_slack), bool)
        used[self._best.tree[self._best.tree >= 0]] = True
        return used

    def _local_gaps(self) -> Floats:
        """What the plan pays over the bound, request by request."""
        graph, tree = self._best.graph, self._best.tree
        balls, shares = self._relaxation.balls, self._relaxation.shares
        paid = np.add.reduceat(
            shares.share * self._chosen[balls.arc], balls.first_entry[balls.first_node[:-1]]
        )
        heads = np.flatnonzero(tree >= 0)
        next_request = np.searchsorted(graph.requests[:-1] // graph.width, heads // graph.width)
        unshared = np.bincount(next_request, self._free_slack[tree[heads]], len(paid))
        return np.asarray(paid - shares.potential[balls.first_node[:-1] + REQUEST] + unshared)

    def _enough(self) -> float:
        """A bound that would end the search."""
        cost, unit = self._best.cost, self._search.unit
        margin = 0.5 * WITHOUT_UNIT * cost if unit is None else max(0.99 * unit - 2 * ROUNDING * cost, 0)
        return cost - max(margin, 0.999 * self._search.settings.gap * cost)

    def _gain(self, requests: range) -> float:
        """By how much the window's optimum exceeds its part of the bound, or enough of that."""
        window = window_of(self._relaxation.balls, self._relaxation.shares, requests, self._free_slack)
        self._free_slack[window.arc] = 0
        wanted = self._enough() - self._bound
        if len(requests) == len(self.leaking):  # the true costs are whole numbers more often
            window = replace(window, cost=self._best.graph.cost[window.arc])
        else:
            wanted = min(wanted, window.paid_by(self._in_plan()) - window.bound)
        kept = window.detour <= wanted + ROUNDING * window.bound
        if wanted <= 0 or kept.sum() > MAX_MIP_ENTRIES:
            return 0.0
        return max(0.0, min(wanted, self._optimum(window, kept, requests) - window.bound))

    def _optimum(self, window: Window, kept: Flags, requests: range) -> float:
        if not kept.any():
            return math.inf
        program, arcs = window.program(kept)
        solution = Solver(self._settings, Budget(self._budget.remaining)).solve(program)
        if solution.values is None:
            return math.inf if solution.status == Status.INFEASIBLE else solution.bound
        used, flows = np.split(solution.values, [len(arcs)])
        tree = self._best.tree
        ends = self._best.graph.requests[[requests.start, requests.stop - 1]]
        inside = tree[ends.min() : ends.max()]
        if len(requests) == len(self.leaking):  # an arc left over would look free, and lead the plan astray
            inside = np.flatnonzero(self._chosen)
        self._chosen[inside[inside >= 0]] = False
        self._chosen[arcs[used > 0.5]] = True
        self.leaking[requests.start + window.ball[kept][window.starts_outside()[kept] & (flows > 1e-6)]] = (
            True
        )
        return solution.bound


def _windows(gaps: Floats, size: int) -> Iterator[range]:
    """Disjoint runs of at most `size` requests, each centred on the most gap that is left."""
    if size >= len(gaps):
        yield range(len(gaps))
        return
    left, taken = np.maximum(gaps, 0), np.zeros(len(gaps), bool)
    least = _NEGLIGIBLE * left.mean() * size
    while True:
        nearby = np.convolve(left, np.bartlett(size), "same") * ~taken
        centre = int(nearby.argmax())
        if nearby[centre] <= least:
            return
        start, stop = centre, centre + 1
        for _ in range(size // 2):
            start -= start > 0 and not taken[start - 1]
            stop += stop < len(gaps) and not taken[stop]
        left[start:stop], taken[start:stop] = 0, True
        yield range(int(start), int(stop))
