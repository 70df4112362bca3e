"""Branch and cut on the directed cut LP. It branches on whether a node is in the tree."""

import heapq
import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field

import numpy as np

from cacheopt.compiled import Floats
from cacheopt.exact.steiner.cut_lp import TOLERANCE, CutLp
from cacheopt.exact.steiner.dual_ascent import Dual, affordable_arcs
from cacheopt.exact.steiner.incumbent import Incumbent
from cacheopt.exact.steiner.local_search import first_tree, improved
from cacheopt.exact.steiner.problem import Problem
from cacheopt.solvers.growing_lp import Relaxation

_ROUNDS_TO_STALL = 5  # at the top of the tree; below it, one
_LEAST_PROGRESS = 0.05  # of the gap, in those rounds


@dataclass(order=True)
class _Branch:
    bound: float
    limits: bytes = field(compare=False)  # the columns' lower and upper bounds, as bits
    decision: tuple[int, int, float] | None = field(default=None, compare=False)  # column, value, its change


def branch_and_cut(problem: Problem, dual: Dual, incumbent: Incumbent) -> Iterator[None]:
    """Yields between LPs, and proves bounds as it goes."""
    yield
    yield from _Tree(CutLp(problem, dual, incumbent), incumbent).explore(dual.bound)


class _Tree:
    def __init__(self, model: CutLp, incumbent: Incumbent) -> None:
        self.model, self.lp, self.incumbent = model, model.lp, incumbent
        self.waiting: list[_Branch] = []
        self.unsettled = math.inf  # the least bound of a branch that the LP solver could not finish
        # By value and column: how much the bound rose for each unit of change, and how often that was seen.
        self.gains, self.trials = np.zeros((2, 2, len(self.lp.program.cost)))

    def explore(self, bound: float) -> Iterator[None]:
        """Dive from the waiting branch of least bound, since the LP changes little on the way down."""
        self.waiting.append(_Branch(bound, self._packed_limits()))
        while self.waiting:
            branch: _Branch | None = heapq.heappop(self.waiting)
            while branch and branch.bound <= self.incumbent.limit:
                self._enter(branch)
                values = yield from self._tighten(branch)
                branch = None if values is None else self._split(branch, values)
        self.incumbent.prove(self.unsettled)

    def _packed_limits(self) -> bytes:
        return np.packbits(np.append(self.lp.program.lower, self.lp.program.upper) > 0).tobytes()

    def _enter(self, branch: _Branch) -> None:
        program = self.lp.program
        bits = np.unpackbits(np.frombuffer(branch.limits, np.uint8), count=2 * len(program.cost))
        lower, upper = bits.reshape(2, -1)
        if branch.decision:
            column, value, _ = branch.decision
            lower[column] = upper[column] = value
        changed = np.flatnonzero((lower != program.lower) | (upper != program.upper))
        self.lp.set_bounds(changed, lower[changed], upper[changed])

    def _tighten(self, branch: _Branch) -> Generator[None, None, Floats | None]:
        """Add cuts while they pay. Returns the LP's values, or None if the branch needs no splitting."""
        incumbent, rounds = self.incumbent, 1 if branch.decision else _ROUNDS_TO_STALL
        bounds: list[float] = []
        while True:
            relaxation = self.model.solve()
            if branch.decision and not bounds:
                self._learn(branch.decision, min(relaxation.bound, incumbent.cost) - branch.bound)
            branch.bound = max(branch.bound, relaxation.bound)
            bounds.append(relaxation.bound)
            incumbent.prove(
                min(branch.bound, self.unsettled, *(other.bound for other in self.waiting[:1]), math.inf)
            )
            yield
            values = relaxation.values
            if values is None:
                break
            whole = bool((np.abs(values - np.rint(values)) < TOLERANCE).all())
            if branch.bound <= incumbent.limit and (whole or len(bounds) % 3 == 1):
                self._round(values)
            if branch.bound > incumbent.limit:
                break
            self._fix(relaxation)
            progress = bounds[-1] - bounds[-1 - rounds] if len(bounds) > rounds else math.inf
            stalled = progress < _LEAST_PROGRESS * (incumbent.limit - bounds[-1])
            if (stalled and not whole) or not self.model.separate(values):
                if not whole:
                    return values
                break
        self.unsettled = min(self.unsettled, branch.bound)
        return None

    def _round(self, values: Floats) -> None:
        """A tree that prefers the arcs that the LP uses."""
        model = self.model
        lengths = model.problem.graph.cost.copy()
        lengths[model.arcs] *= np.clip(1 - values[: len(model.arcs)], 0, 1)
        tree = first_tree(model.problem, self.incumbent, lengths, model.root)
        improved(model.problem, self.incumbent, tree, seconds=0.1)

    def _fix(self, relaxation: Relaxation) -> None:
        """Fix the columns whose other value would cost more than the limit allows."""
        model, program = self.model, self.lp.program
        slack, arcs = self.incumbent.limit - relaxation.bound, len(model.arcs)
        free = program.lower < program.upper
        reduced = np.where(free, relaxation.reduced, 0.0)
        to_use = np.where(program.upper > 0, np.maximum(reduced, 0), np.inf)
        lengths = to_use[:arcs] + to_use[arcs + model.graph.head]
        unused = reduced > slack
        unused[:arcs] |= ~affordable_arcs(model.graph, model.problem.terminal, model.root, lengths, slack)
        self.lp.set_bounds(np.flatnonzero(free & (-reduced > slack)), 1.0, 1.0)
        self.lp.set_bounds(np.flatnonzero(unused & (program.lower < program.upper)), 0.0, 0.0)

    def _learn(self, decision: tuple[int, int, float], gain: float) -> None:
        column, value, change = decision
        self.gains[value, column] += max(gain, 0.0) / change
        self.trials[value, column] += 1

    def _split(self, branch: _Branch, values: Floats) -> _Branch:
        """Choose a column by its past gains. One child waits, and the other is returned."""
        program, arcs = self.lp.program, len(self.model.arcs)
        fractional = (np.abs(values - np.rint(values)) >= TOLERANCE) & (program.lower < program.upper)
        if not fractional.any():  # the columns were fixed after the LP was solved
            return _Branch(branch.bound, self._packed_limits())
        if fractional[arcs:].any():
            fractional[:arcs] = False
        columns = np.flatnonzero(fractional)
        usual = (self.gains.sum(axis=1, keepdims=True) + 1e-300) / (
            self.trials.sum(axis=1, keepdims=True) + 1
        )
        rates = (self.gains[:, columns] / usual + 1) / (self.trials[:, columns] + 1)
        column = int(columns[np.argmax(rates[0] * values[columns] * rates[1] * (1 - values[columns]))])
        limits = self._packed_limits()
        heapq.heappush(self.waiting, _Branch(branch.bound, limits, (column, 0, values[column])))
        return _Branch(branch.bound, limits, (column, 1, 1 - values[column]))
