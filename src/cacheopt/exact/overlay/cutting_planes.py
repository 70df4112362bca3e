"""The `cuts` formulation as a matrix that grows: dual ascent, then branch and cut on one warm LP."""

import heapq
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.costs import WITHOUT_UNIT
from cacheopt.exact.overlay.rounding import rounded_plans
from cacheopt.exact.search import Search
from cacheopt.instances.overlay import Overlay, OverlayPlan
from cacheopt.instances.price import InvalidPlan
from cacheopt.models.overlay.layers import Layers
from cacheopt.models.overlay.separation import ascent, violated_cuts
from cacheopt.solvers.growing_lp import GrowingLp, Relaxation
from cacheopt.solvers.program import Program

_IDLE_SOLVES = 5
_SOLVES_BETWEEN_PLANS = 5
_MOST_BRANCHES = 200  # a longer search is better left to a MIP solver
_FRACTIONAL = 1e-4

Fixings = tuple[tuple[int, int], ...]  # (column, value)


def solve_by_cuts(instance: Overlay, search: Search[OverlayPlan]) -> None:
    """The search has a plan already."""
    layers = Layers(instance.network)
    costs = layers.costs()
    cuts, bound, unpaid = [], 0.0, costs.copy()
    for cut, price in ascent(layers, costs, search.budget):
        cuts.append(cut)
        unpaid[cut] -= price
        bound += price
    search.prove(bound)
    if search.done:
        return
    program = starting_program(layers, costs, closed=_too_dear(np.maximum(costs, bound + unpaid), search))
    solver = BranchAndCut(instance, layers, program, search)
    solver.add(cuts)
    solver.branch()
    solver.hand_over()


def starting_program(layers: Layers, costs: Floats, closed: Flags) -> Program:
    """With no cut yet. A closed column costs nothing, so that a prohibitive price cannot spoil the scale."""
    lower, whole = np.zeros(len(costs)), np.ones(len(costs), np.bool_)
    lower[layers.updates] = costs[layers.updates] == 0
    whole[layers.unicast] = False
    matrix = rows_of_ones(layers.single_entries(), len(costs))
    sides = np.full(matrix.shape[0], -np.inf), np.ones(matrix.shape[0])
    return Program(np.where(closed, 0.0, costs), matrix, *sides, lower, 1.0 - closed, whole, ~whole)


class BranchAndCut:
    def __init__(
        self, instance: Overlay, layers: Layers, program: Program, search: Search[OverlayPlan]
    ) -> None:
        self._instance, self._layers, self._search = instance, layers, search
        self._root = program  # its bounds are those of the whole search
        self._lp = GrowingLp(program, search.settings)
        self._solves = 0

    def add(self, cuts: Sequence[Ints]) -> None:
        if cuts:
            self._lp.add_rows(rows_of_ones(cuts, self._layers.column_count), 1)

    def branch(self) -> None:
        """Lowest bound first. `settled` is the least bound of the branches that need no further split."""
        search, settled = self._search, self._search.cost
        waiting: list[tuple[float, Fixings]] = [(search.bound, ())]
        for _ in range(_MOST_BRANCHES):
            if search.done or not waiting:
                return
            bound, fixings = heapq.heappop(waiting)
            relaxation = self._solve_with(fixings)
            bound, column = max(bound, relaxation.bound), self._most_fractional(relaxation.values)
            if column is None or search.good_enough(search.cost, bound):
                settled = min(settled, bound)
            else:
                for value in (0, 1):
                    heapq.heappush(waiting, (bound, (*fixings, (column, value))))
            search.prove(min(settled, search.cost, waiting[0][0] if waiting else math.inf))

    def _solve_with(self, fixings: Fixings) -> Relaxation:
        """Add cuts until none is violated, or until the bound shows that the branch holds nothing better."""
        lp, search = self._lp, self._search
        columns, values = np.array(fixings, np.int64).reshape(-1, 2).T
        lp.set_bounds(columns, values, values)
        last_bound = 0.0
        while True:
            relaxation = lp.solve(search.budget)
            if relaxation.values is None:
                break
            if not fixings:
                self._learn_at_root(relaxation)
            if search.good_enough(search.cost, relaxation.bound):
                break
            cuts = violated_cuts(self._layers, relaxation.values, search.budget)
            self._solves += 1
            if not cuts or self._solves % _SOLVES_BETWEEN_PLANS == 0:
                self._offer_plans(relaxation.values)
            if not cuts or search.done:
                break
            if relaxation.bound > last_bound * (1 + WITHOUT_UNIT):  # dropping at a standstill could cycle
                lp.drop_idle_rows(_IDLE_SOLVES)
                last_bound = relaxation.bound
            self.add(cuts)
        if not search.done:
            lp.set_bounds(columns, self._root.lower[columns], self._root.upper[columns])
        return relaxation

    def _learn_at_root(self, relaxation: Relaxation) -> None:
        self._search.prove(relaxation.bound)
        closed = np.flatnonzero(_too_dear(relaxation.bound + relaxation.reduced, self._search))
        self._root.upper[closed] = 0
        self._lp.set_bounds(closed, 0, 0)

    def _most_fractional(self, values: Floats | None) -> int | None:
        """A copy if there is one to decide, since the routes mostly follow from the copies."""
        if values is not None:
            for columns in self._layers.stores, np.flatnonzero(self._root.integer):
                doubt = np.minimum(values[columns], 1 - values[columns])
                if doubt.max() > _FRACTIONAL:
                    return int(columns[doubt.argmax()])
        return None

    def hand_over(self) -> None:
        """To the MIP solver, which is run again for as long as its solution violates a cut."""
        search = self._search
        program = replace(self._lp.program, integer=self._root.integer, may_be_whole=self._root.may_be_whole)
        while not search.done:
            solution = search.solver.solve(program)
            if solution.values is not None:
                self._offer_plans(solution.values)
            search.prove(solution.bound)
            if solution.values is None or search.done:
                return
            if not (cuts := violated_cuts(self._layers, solution.values, search.budget)):
                return
            program = replace(
                program,
                matrix=vstack([program.matrix, rows_of_ones(cuts, len(program.cost))], format="csr"),
                row_lower=np.append(program.row_lower, np.ones(len(cuts))),
                row_upper=np.append(program.row_upper, np.full(len(cuts), np.inf)),
            )

    def _offer_plans(self, values: Floats) -> None:
        for plan in rounded_plans(self._instance, self._layers, values):
            with suppress(InvalidPlan):
                self._search.offer(plan)
            if self._search.done:
                return


def _too_dear(least_cost_with: Floats, search: Search[OverlayPlan]) -> Flags:
    """The columns that no plan as cheap as the best one can use."""
    return least_cost_with > search.cost * (1 + WITHOUT_UNIT)


def rows_of_ones(rows: Sequence[Ints], column_count: int) -> csr_array:
    columns, starts = np.concatenate(rows), np.cumsum([0, *map(len, rows)])
    return csr_array((np.ones(len(columns)), columns, starts), shape=(len(rows), column_count))
