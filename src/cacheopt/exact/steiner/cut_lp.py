"""The directed cut LP, with its cuts separated by maximum flows.

minimise  cost·x
x(into v) = y[v]          for each node but the root; y is 1 at terminals
x(out of v) ≥ y[v]        for each node that is no terminal
x(into W) ≥ y[v]          for each set W without the root, and each v in W
"""

from collections.abc import Iterable

import numpy as np
from scipy.sparse import block_array, csr_array, eye_array

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.exact.steiner.dual_ascent import Dual, affordable_arcs
from cacheopt.exact.steiner.incumbent import Incumbent
from cacheopt.exact.steiner.problem import Problem
from cacheopt.graphs.digraph import digraph, reverse
from cacheopt.graphs.max_flow import augment
from cacheopt.solvers.growing_lp import GrowingLp, Relaxation
from cacheopt.solvers.program import Program

TOLERANCE = 1e-6
_CREEP = 1e-6  # added to every capacity, so that of the minimum cuts one with few arcs is found
_LEAST_VIOLATION = 1e-3
_NESTED_CUTS = 4
_CUTS_PER_ROUND = 200
_IDLE_SOLVES = 5
_FIRST_NONZEROS = 300_000

Row = tuple[Ints, Floats]  # columns and coefficients of a row that is at least 0


class CutLp:
    """Its columns are x, for the arcs that the dual solution leaves, and then y."""

    def __init__(self, problem: Problem, dual: Dual, incumbent: Incumbent) -> None:
        self.problem, self.root, self._incumbent = problem, dual.root, incumbent
        whole, slack = problem.graph, incumbent.limit - dual.bound
        self.arcs = np.flatnonzero(affordable_arcs(whole, problem.terminal, dual.root, dual.reduced, slack))
        arcs = self.arcs
        self.graph = digraph(problem.node_count, whole.tail[arcs], whole.head[arcs], whole.cost[arcs])
        dearest = np.argsort(-dual.cuts.price, kind="stable")[:_CUTS_PER_ROUND]
        dear = dearest[dual.cuts.price[dearest] > slack]
        program = self._program(self._entering(dual, dear), dual.cuts.price[dear])
        self.lp = GrowingLp(program, incumbent.search.settings, steepest_edge=True)
        self._add(self._rows_of_dual(dual))

    def _entering(self, dual: Dual, chosen: Ints) -> csr_array:
        """By chosen cut and arc: 1 if the arc enters the cut."""
        cuts, arcs = dual.cuts, []
        for first, last in zip(cuts.first[chosen], cuts.last[chosen], strict=True):
            inside = self._flags(cuts.nodes[first:last])
            arcs.append(np.flatnonzero(inside[self.graph.head] & ~inside[self.graph.tail]))
        starts = np.cumsum([0, *map(len, arcs)])
        columns = np.concatenate([np.zeros(0, np.int64), *arcs])
        return csr_array((np.ones(starts[-1]), columns, starts), (len(arcs), len(self.arcs)))

    def _flags(self, nodes: Ints) -> Flags:
        inside = np.zeros(self.problem.node_count, np.bool_)
        inside[nodes] = True
        return inside

    def _program(self, once: csr_array, prices: Floats) -> Program:
        """The cuts in `once` are too dear to enter twice, so their prices move from the arcs to the offset.

        Left on the arcs, prices that dwarf the rest would slow the simplex method down.
        """
        graph, terminal = self.graph, self.problem.terminal
        nodes, arcs = len(terminal), len(self.arcs)
        into, out_of = (
            csr_array((np.ones(arcs), (end, np.arange(arcs))), shape=(nodes, arcs))
            for end in (graph.head, graph.tail)
        )
        entered, balanced = np.arange(nodes) != self.root, ~terminal
        matrix = block_array(
            [[into, -eye_array(nodes)], [out_of, -eye_array(nodes)], [once, None]], format="csr"
        )
        row_upper = np.append(np.zeros(nodes - 1), np.full(balanced.sum(), np.inf))
        ones = np.ones(len(prices))
        return Program(
            cost=np.append(graph.cost - prices @ once, np.zeros(nodes)),
            matrix=matrix[np.concatenate((entered, balanced, ones > 0))],
            row_lower=np.append(np.zeros(len(row_upper)), ones),
            row_upper=np.append(row_upper, ones),
            lower=np.append(np.zeros(arcs), terminal),
            upper=np.ones(arcs + nodes),
            integer=np.zeros(arcs + nodes, np.bool_),
            offset=self.problem.paid + float(prices.sum()),
        )

    def _rows_of_dual(self, dual: Dual) -> Iterable[Row]:
        """With these the first LP is at least as strong as dual ascent."""
        cuts, nonzeros = dual.cuts, 0
        for first, last in zip(cuts.first, cuts.last, strict=True):
            if last - first > 1 and nonzeros < _FIRST_NONZEROS and not self._incumbent.done:
                row = self._row(self._flags(cuts.nodes[first:last]), cuts.nodes[first])
                nonzeros += len(row[0])
                yield row

    def _row(self, inside: Flags, node: int) -> Row:
        """x(into W) ≥ y[node], or the same as y(W) - y[node] ≥ x(within W) if that is sparser."""
        from_inside, to_inside = inside[self.graph.tail], inside[self.graph.head]
        entering, within = np.flatnonzero(to_inside & ~from_inside), np.flatnonzero(to_inside & from_inside)
        members = np.flatnonzero(inside)
        if len(entering) < len(within) + len(members):
            plus, minus = entering, np.array([len(self.arcs) + node])
        else:
            plus, minus = len(self.arcs) + members[members != node], within
        return np.concatenate((plus, minus)), np.repeat((1.0, -1.0), (len(plus), len(minus)))

    def _add(self, rows: Iterable[Row]) -> bool:
        distinct = list({columns.tobytes(): (columns, signs) for columns, signs in rows}.values())
        if distinct:
            columns, signs = zip(*distinct, strict=True)
            starts = np.cumsum([0, *map(len, columns)])
            shape = len(distinct), len(self.lp.program.cost)
            self.lp.drop_idle_rows(_IDLE_SOLVES)
            self.lp.add_rows(csr_array((np.concatenate(signs), np.concatenate(columns), starts), shape), 0.0)
        return bool(distinct)

    def solve(self) -> Relaxation:
        before = self.lp.iterations
        relaxation = self.lp.solve(self._incumbent.budget)
        nonzeros = self.lp.program.matrix.nnz
        self._incumbent.work += (
            1e-3 + nonzeros * 1e-7 + (self.lp.iterations - before) * (2e-5 + nonzeros * 6e-9)
        )
        return relaxation

    def separate(self, values: Floats) -> bool:
        """Add cuts that these values violate. Returns whether there were any."""
        x, y = values[: len(self.arcs)], values[len(self.arcs) :]
        rows = list(self._two_cycles(x, y))
        creep = _CREEP * self.lp.program.upper[: len(x)]
        capacity = x + creep
        needed = self.lp.program.lower[len(x) :] > 0
        for sink in self._incumbent.random.permutation(np.flatnonzero(needed)):
            if len(rows) >= _CUTS_PER_ROUND or self._incumbent.done:
                break
            if sink != self.root:
                rows += self._cuts_before(int(sink), capacity)
        return self._add(rows)

    def _two_cycles(self, x: Floats, y: Floats) -> Iterable[Row]:
        """The cuts around two neighbours: x[u, v] + x[v, u] ≤ y[u]."""
        used = np.flatnonzero(x > TOLERANCE)
        ends = zip(self.graph.tail[used].tolist(), self.graph.head[used].tolist(), strict=True)
        arc_of = dict(zip(ends, used.tolist(), strict=True))
        for (u, v), arc in arc_of.items():
            back = arc_of.get((v, u))
            if back is not None and x[arc] + x[back] > y[u] + _LEAST_VIOLATION:
                yield np.array([len(x) + u, arc, back]), np.array([1.0, -1.0, -1.0])

    def _cuts_before(self, sink: int, capacity: Floats) -> Iterable[Row]:
        """Nested cuts from both ends. Each is filled once it is found, so that the next is another."""
        graph, flow, wanted = self.graph, np.zeros(len(capacity)), 1 - _LEAST_VIOLATION
        for _ in range(_NESTED_CUTS):
            sent, near_sink = augment(graph, capacity, flow, self.root, sink, wanted)
            self._incumbent.work += 2e-5 + len(capacity) * 5e-8
            wanted -= sent
            if not near_sink[sink]:
                return
            near_root = augment(reverse(graph), capacity, flow, sink, self.root, wanted)[1]
            for inside in (near_sink, ~near_root) if near_root.any() else (near_sink,):
                yield self._row(inside, sink)
                capacity[inside[graph.head] & ~inside[graph.tail]] = 1.0
