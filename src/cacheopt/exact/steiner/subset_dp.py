"""The DP over subsets of terminals, as a best-first search that is pruned by a dual solution.

It follows Hougardy, Silvanus and Vygen, "Dijkstra meets Steiner". `labels.py` has the kernels.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.exact.steiner.dual_ascent import Cuts, Dual
from cacheopt.exact.steiner.incumbent import Incumbent
from cacheopt.exact.steiner.labels import FULL, NONE_LEFT, PAUSED, Guide, arcs_below, new_labels, settle
from cacheopt.exact.steiner.problem import Problem
from cacheopt.graphs.dijkstra import paths_from

MAX_TERMINALS = 63  # a set of them is one signed word
_MAX_LABELS = 2**22
_MAX_TABLE = 10_000_000  # nodes times terminals
_STEPS_PER_CALL = 10_000_000
_SECONDS_PER_STEP = 2.5e-9


def subset_dp(problem: Problem, dual: Dual, incumbent: Incumbent) -> Iterator[None]:
    """Yields between steps. It ends with the proof, or gives up if its labels do not fit."""
    count, terminals = problem.node_count, len(problem.terminals)
    if terminals > MAX_TERMINALS or count * terminals > _MAX_TABLE:
        return
    guide = _guide(problem, dual, incumbent)
    labels = new_labels(guide, min(_MAX_LABELS, 2 ** (count.bit_length() + terminals + 1)))
    outcome = PAUSED
    while outcome == PAUSED:
        yield
        outcome = settle(problem.graph, guide, labels, incumbent.limit - problem.paid, _STEPS_PER_CALL)
        incumbent.work += _STEPS_PER_CALL * _SECONDS_PER_STEP
        if outcome == PAUSED:
            incumbent.prove(problem.paid + labels.heap.keys[0])
    if outcome != FULL:
        if outcome != NONE_LEFT:
            incumbent.offer(problem, arcs_below(labels, outcome))
        incumbent.prove(np.inf)


def _guide(problem: Problem, dual: Dual, incumbent: Incumbent) -> Guide:
    graph = problem.graph
    terminals = np.append(problem.terminals[problem.terminals != dual.root], dual.root)
    bit = np.zeros(problem.node_count, np.int64)
    bit[terminals[:-1]] = 1 << np.arange(len(terminals) - 1)
    distance = np.full((problem.node_count, len(terminals)), np.inf)
    for column, terminal in enumerate(terminals):
        if not problem.directed and not incumbent.done:
            distance[:, column] = paths_from(graph, terminal).distance
    groups, outside = _prices_outside(dual.cuts, bit)
    base = dual.cuts.price.sum() + paths_from(graph, dual.root, dual.reduced).distance
    return Guide(terminals, bit, groups, outside, base, distance, np.argsort(distance, axis=1, kind="stable"))


def _prices_outside(cuts: Cuts, bit: Ints) -> tuple[Ints, Floats]:
    """Group the cuts by their terminals. For each node and group, add the prices of those without it."""
    running = np.bitwise_xor.accumulate(np.append(0, bit[cuts.nodes]))
    groups, group = np.unique(running[cuts.last] ^ running[cuts.first], return_inverse=True)
    outside = np.tile(np.bincount(group, cuts.price, len(groups)).astype(np.float64), (len(bit), 1))
    nested = np.flatnonzero(np.diff(group, prepend=-1) | np.diff(cuts.first, prepend=-1))
    for start, end in pairwise([*nested, len(group)]):
        first = cuts.first[start]
        ending_here = np.bincount(cuts.last[start:end] - first - 1, cuts.price[start:end])
        outside[cuts.nodes[first : cuts.last[end - 1]], group[start]] -= np.cumsum(ending_here[::-1])[::-1]
    return groups.astype(np.int64), outside
