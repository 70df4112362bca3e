"""Wong's dual ascent for the directed cut LP, and the arcs that its reduced costs rule out."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Flags, Floats, Ints, kernel
from cacheopt.exact.steiner.problem import Problem
from cacheopt.graphs.digraph import Digraph, reverse
from cacheopt.graphs.dijkstra import paths_from
from cacheopt.graphs.heap import new_heap, pop, push

_PATIENCE = 1.25  # a cut goes on rising until it has this many times the arcs of the next smallest
_WORK_PER_CALL = 20_000_000
_LOGGED_NODES = 4_000_000


class Cuts(NamedTuple):
    """Cut i is around `nodes[first[i] : last[i]]`. Nested cuts share their start. Later ones may not fit."""

    nodes: Ints
    first: Ints
    last: Ints
    price: Floats
    used: Ints  # nodes, cuts


@dataclass(frozen=True)
class Dual:
    """Every tree costs at least `bound` plus the reduced costs of its arcs, directed away from `root`."""

    root: int
    bound: float
    reduced: Floats
    cuts: Cuts


def ascend(problem: Problem, root: int, order: Floats, budget: Budget) -> Dual:
    """`order` holds a number in [0, 1) for each node, which breaks ties. Every terminal must be reachable."""
    graph, count = problem.graph, problem.node_count
    room, most = min(_LOGGED_NODES, 50 * count * len(problem.terminals)) + count, len(graph.cost)
    first, last = np.empty((2, most), np.int64)
    cuts = Cuts(np.empty(room, np.int64), first, last, np.empty(most), np.zeros(2, np.int64))
    reduced, active, bound = graph.cost.copy(), problem.terminal.copy(), problem.paid
    while np.count_nonzero(active) > 1 and not budget.exhausted:
        bound += _raise_smallest_cuts(graph, reduced, active, root, order, cuts)
    nodes, logged = cuts.used
    cuts = Cuts(cuts.nodes[:nodes], first[:logged], last[:logged], cuts.price[:logged], cuts.used)
    return Dual(root, bound, reduced, cuts)


@kernel
def _raise_smallest_cuts(
    graph: Digraph, reduced: Floats, active: Flags, root: int, order: Floats, cuts: Cuts
) -> float:
    """A terminal is active until free arcs lead to it from the root or from another active one."""
    heap, size = new_heap(len(active)), 0
    for terminal in range(len(active)):
        if active[terminal] and terminal != root:
            size = push(heap, size, terminal, order[terminal])
    inside, arcs = np.zeros(len(active), np.bool_), np.empty(len(reduced), np.int64)
    gain, work = 0.0, 0
    while size and (work < _WORK_PER_CALL or gain == 0):
        terminal, size = pop(heap, size)
        widest = _PATIENCE * heap.keys[0] if size else np.inf
        raised, width, steps = _raise_cuts_around(
            graph, reduced, active, terminal, widest, inside, arcs, cuts
        )
        gain, work = gain + raised, work + steps
        if active[terminal]:
            size = push(heap, size, terminal, width + order[terminal])
    return gain


@kernel
def _raise_cuts_around(
    graph: Digraph,
    reduced: Floats,
    active: Flags,
    terminal: int,
    widest: float,
    inside: Flags,
    arcs: Ints,
    cuts: Cuts,
) -> tuple[float, int, int]:
    """Raise the cut around the nodes that reach the terminal for free, until it is too wide.

    Returns the gain, the number of arcs in the cut, and the work done. `inside` and `arcs` are room.
    """
    tail, in_start, in_arcs = graph.tail, graph.in_start, graph.in_arcs
    nodes, first, last, price, used = cuts
    start = scanned = used[0]
    nodes[start], inside[terminal] = terminal, True
    end, width, gain, work = start + 1, 0, 0.0, 0
    while gain == 0 or work < _WORK_PER_CALL:
        while scanned < end and active[terminal]:
            v = nodes[scanned]
            scanned += 1
            active[terminal] = v == terminal or not active[v]
            for position in range(in_start[v], in_start[v + 1]):
                arc = in_arcs[position]
                if reduced[arc] > 0:
                    arcs[width] = arc
                    width += 1
                elif not inside[tail[arc]]:
                    nodes[end], inside[tail[arc]] = tail[arc], True
                    end += 1
        work += width
        width, least = _keep_entering(tail, reduced, inside, arcs, width)
        if not active[terminal] or width > widest:
            break
        gain += least
        if end + len(inside) <= len(nodes):
            first[used[1]], last[used[1]], price[used[1]] = start, end, least
            used[0], used[1] = end, used[1] + 1
        for position in range(width):
            arc = arcs[position]
            reduced[arc] -= least
            if reduced[arc] == 0 and not inside[tail[arc]]:
                nodes[end], inside[tail[arc]] = tail[arc], True
                end += 1
    for position in range(start, end):
        inside[nodes[position]] = False
    return gain, width, work


@kernel
def _keep_entering(tail: Ints, reduced: Floats, inside: Flags, arcs: Ints, count: int) -> tuple[int, float]:
    """Of the first `count` arcs, keep those from outside. Returns their number and least reduced cost."""
    width, least = 0, np.inf
    for position in range(count):
        arc = arcs[position]
        if not inside[tail[arc]]:
            arcs[width], least = arc, min(least, reduced[arc])
            width += 1
    return width, least


def affordable_arcs(graph: Digraph, terminal: Flags, root: int, reduced: Floats, slack: float) -> Flags:
    """The arcs on a path from the root to a terminal whose reduced costs add up to at most `slack`."""
    lengths = np.where(graph.head == root, np.inf, reduced)
    leaves = np.flatnonzero(terminal)
    before = paths_from(graph, root, lengths).distance
    after = paths_from(reverse(graph), leaves[leaves != root], lengths).distance
    return before[graph.tail] + lengths + after[graph.head] <= slack
