"""The `cuts` formulation as a matrix that grows, with each LP solved from the last one's basis."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.costs import WITHOUT_UNIT
from cacheopt.exact.overlay.routing import Guide, quick_plan, routed_plan
from cacheopt.exact.search import Search
from cacheopt.instances.overlay import Overlay, OverlayPlan
from cacheopt.instances.price import InvalidPlan
from cacheopt.models.overlay.layers import Layers
from cacheopt.models.overlay.pruning import pruned_plan
from cacheopt.models.overlay.separation import ascent, violated_cuts
from cacheopt.solvers.growing_lp import GrowingLp
from cacheopt.solvers.program import Program

_IDLE_SOLVES = 5
_ROUNDS_BETWEEN_PLANS = 4


class CuttingPlanes:
    """The search has a plan already. Columns that no plan as cheap as that one can use are closed."""

    def __init__(self, instance: Overlay, search: Search[OverlayPlan]) -> None:
        self._instance, self._search = instance, search
        self._layers = Layers(instance.network)

    def solve(self) -> None:
        search, costs = self._search, self._layers.costs()
        cuts, bound, unpaid = [], 0.0, costs.copy()
        for cut, price in ascent(self._layers, costs):
            cuts.append(cut)
            unpaid[cut] -= price
            bound += price
            if search.budget.exhausted:
                break
        search.prove(bound)
        if not search.done:
            program = self._solve_lps(
                self._program(costs, self._too_dear(bound, unpaid) | self._too_dear(0, costs)), cuts
            )
            self._solve_mips(program)

    def _too_dear(self, bound: float, reduced_costs: Floats) -> Flags:
        return bound + reduced_costs > self._search.cost * (1 + WITHOUT_UNIT)

    def _program(self, costs: Floats, closed: Flags) -> Program:
        layers = self._layers
        lower, whole = np.zeros(len(costs)), np.ones(len(costs), np.bool_)
        lower[layers.updates] = costs[layers.updates] == 0
        whole[layers.unicast] = False
        matrix = self._matrix(layers.single_entries())
        rows = matrix.shape[0]
        return Program(
            np.where(closed, 0.0, costs),
            matrix,
            np.full(rows, -np.inf),
            np.ones(rows),
            lower,
            1.0 - closed,
            whole,
            ~whole,
        )

    def _solve_lps(self, program: Program, cuts: list[Ints]) -> Program:
        """Returns the program with the cuts that are left at the end."""
        search = self._search
        lp = GrowingLp(program, search.settings)
        rounds, last_bound = 0, 0.0
        while cuts and not search.done:
            lp.add_rows(self._matrix(cuts), 1)
            relaxation = lp.solve(search.budget)
            if relaxation.bound < np.inf:
                search.prove(relaxation.bound)
            if relaxation.values is None or search.done:
                break
            lp.set_bounds(np.flatnonzero(self._too_dear(relaxation.bound, relaxation.reduced)), 0, 0)
            if relaxation.bound > last_bound * (1 + WITHOUT_UNIT):  # dropping at a standstill could cycle
                lp.drop_idle_rows(_IDLE_SOLVES)
                last_bound = relaxation.bound
            cuts = self._violated(relaxation.values)
            if not cuts or rounds % _ROUNDS_BETWEEN_PLANS == 0:
                self._offer_plans(relaxation.values)
            rounds += 1
        return replace(lp.program, integer=program.integer, may_be_whole=program.may_be_whole)

    def _solve_mips(self, program: Program) -> None:
        """A whole solution may violate cuts that the LP never needed."""
        search = self._search
        while not search.done:
            solution = search.solver.solve(program)
            if solution.values is not None:
                self._offer_plans(solution.values)
            search.prove(solution.bound)
            if solution.values is None or search.done or not (cuts := self._violated(solution.values)):
                return
            program = replace(
                program,
                matrix=vstack([program.matrix, self._matrix(cuts)], format="csr"),
                row_lower=np.append(program.row_lower, np.ones(len(cuts))),
                row_upper=np.append(program.row_upper, np.full(len(cuts), np.inf)),
            )

    def _violated(self, values: Floats) -> list[Ints]:
        cuts = []
        for cut in violated_cuts(self._layers, values):
            if cut is not None:
                cuts.append(cut)
            elif self._search.budget.exhausted:
                break
        return cuts

    def _offer_plans(self, values: Floats) -> None:
        """The values as they are; their copies with new routes; and new copies along their routes."""
        instance, layers, search = self._instance, self._layers, self._search
        network = instance.network

        def by_edge(arcs: Ints) -> Floats:
            return np.clip(values[arcs[::2]] + values[arcs[1::2]], 0, 1)

        forest = by_edge(layers.multicast)
        updates = dict(zip(layers.sources.tolist(), map(by_edge, layers.updates), strict=True))
        copies = np.flatnonzero(values[layers.stores] > 0.5)
        with suppress(InvalidPlan):
            trees = {source: np.flatnonzero(used > 0.5) for source, used in updates.items()}
            search.offer(
                pruned_plan(instance, copies, np.flatnonzero(forest > 0.5), trees, network.listeners)
            )
        guide = Guide(forest, {source: updates[source] for source in network.sources.tolist()})
        if len(copies) and not search.done:
            joined = layers.readers[np.flatnonzero(values[layers.joins] > 0.5)]
            search.offer(routed_plan(instance, copies, joined, guide))
        if not search.done:
            search.offer(quick_plan(instance, guide))

    def _matrix(self, rows: Sequence[Ints]) -> csr_array:
        """A row of ones for each set of columns."""
        columns, starts = np.concatenate(rows), np.cumsum([0, *map(len, rows)])
        return csr_array(
            (np.ones(len(columns)), columns, starts), shape=(len(rows), self._layers.column_count)
        )
