"""The half-ball MIP of a run of requests, at the costs that the other requests' shares leave to them."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import block_array, coo_array, csr_array, eye_array
from scipy.sparse.csgraph import dijkstra

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.exact.spacetime.balls import OUTSIDE, REQUEST, Balls
from cacheopt.exact.spacetime.shares import Shares
from cacheopt.solvers.program import Program


@dataclass(frozen=True)
class Window:
    """One item for each entry, unless said otherwise. Nodes and balls are counted from the window's first."""

    first_node: Ints  # of each ball
    ball: Ints
    tail: Ints
    head: Ints
    arc: Ints
    cost: Floats  # of its arc, to this window
    detour: Floats  # a plan whose flow takes this entry costs the window at least this much over `bound`
    bound: float

    def paid_by(self, used: Flags) -> float:
        """What the window pays for a set of arcs."""
        arcs, first = np.unique(self.arc, return_index=True)
        return float(self.cost[first][used[arcs]].sum())

    def starts_outside(self) -> Flags:
        return np.asarray(self.tail == self.first_node[self.ball] + OUTSIDE)

    def program(self, kept: Flags) -> tuple[Program, Ints]:
        """The MIP on the kept entries, and its arcs. Its columns are the arcs and then the flows."""
        arcs, first, arc_of = np.unique(self.arc[kept], return_index=True, return_inverse=True)
        flows, node_count = np.arange(len(arc_of)), self.first_node[-1]
        inside = (self.tail - self.first_node[self.ball] >= REQUEST)[kept]
        into = coo_array((np.ones(len(flows)), (self.head[kept], flows)), (node_count, len(flows)))
        out_of = coo_array((np.ones(inside.sum()), (self.tail[kept][inside], flows[inside])), into.shape)
        balance = csr_array(into - out_of)
        demand = np.zeros(node_count)
        demand[self.first_node[:-1] + REQUEST] = 1
        rows = np.flatnonzero(np.diff(balance.indptr) + demand)
        paid_for = coo_array((-np.ones(len(flows)), (flows, arc_of)))
        is_arc = np.arange(len(arcs) + len(flows)) < len(arcs)
        program = Program(
            cost=np.concatenate([self.cost[kept][first], np.zeros(len(flows))]),
            matrix=block_array([[None, balance[rows]], [paid_for, eye_array(len(flows))]], format="csr"),
            row_lower=np.concatenate([demand[rows], np.full(len(flows), -np.inf)]),
            row_upper=np.concatenate([demand[rows], np.zeros(len(flows))]),
            lower=np.zeros(len(is_arc)),
            upper=np.ones(len(is_arc)),
            integer=is_arc,
        )
        return program, arcs


def window_of(balls: Balls, shares: Shares, requests: range, slack: Floats) -> Window:
    """The window gets its own shares and `slack` of each arc."""
    first_node = balls.first_node[requests.start : requests.stop + 1]
    first_entry = balls.first_entry[first_node[0] : first_node[-1] + 1]
    entries = slice(first_entry[0], first_entry[-1])
    lengths = shares.potential[first_node[:-1] + REQUEST]
    first_node = first_node - first_node[0]
    head = np.repeat(np.arange(first_node[-1]), np.diff(first_entry))
    ball = np.searchsorted(first_node, head, side="right") - 1
    tail, arc, share = first_node[ball] + balls.tail[entries], balls.arc[entries], shares.share[entries]
    arc_of = np.unique(arc, return_inverse=True)[1]
    cost = np.bincount(arc_of, share)[arc_of] + slack[arc]
    through = _shortest_through(first_node, tail, head, share + slack[arc])
    return Window(first_node, ball, tail, head, arc, cost, through - lengths[ball], float(lengths.sum()))


def _shortest_through(first_node: Ints, tail: Ints, head: Ints, length: Floats) -> Floats:
    """For each entry, the shortest path over it from where its ball's flow may start to the request."""
    by_length = np.argsort(length, kind="stable")  # SciPy would add parallel arcs together
    shortest = by_length[np.unique((tail * first_node[-1] + head)[by_length], return_index=True)[1]]
    ends = (tail[shortest].astype(np.int32), head[shortest].astype(np.int32))
    graph = csr_array((length[shortest], ends), shape=(first_node[-1],) * 2)
    stand_ins = (first_node[:-1, None] + np.arange(REQUEST)).ravel()
    from_start = dijkstra(graph, indices=stand_ins, min_only=True)
    to_request = dijkstra(graph.T, indices=first_node[:-1] + REQUEST, min_only=True)
    return np.asarray(from_start[tail] + length + to_request[head])
