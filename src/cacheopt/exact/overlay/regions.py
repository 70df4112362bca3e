"""From the recurrence's costs to its decisions, one server at a time.

Keeping every table would take N² memory. So a region, the nodes that one server serves, has its one
column worked out again. Without unicast the whole tree is one region, and this is all of XMDT.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel
from cacheopt.exact.overlay.recurrence import (
    ALSO_OVER,
    BOTH_FED,
    CARRIES_MULTICAST,
    IN_FED,
    MERGES,
    STATES,
    Tree,
    cross_edge,
    distances_from,
    merge,
    start,
)

NO_SERVER = -1
_TIE = 1 - 1e-13  # a later choice must be cheaper by more than rounding, so ties fall alike in any unit


class Column(NamedTuple):
    """For each node, tables of one column."""

    whole: Floats  # of its subtree
    edge: Floats  # of its edge
    before: Floats  # of its parent's part, before the node was merged
    distance: Floats  # to the server


def new_column(node_count: int) -> Column:
    whole, edge, before = np.empty((3, node_count, STATES, 1))
    return Column(whole, edge, before, np.zeros(node_count))


@kernel
def fill_column(tree: Tree, top: int, server: int, best: Floats, column: Column) -> None:
    """`best[v, state]` is the least cost of v's subtree with a server of its own."""
    whole, edge, before, distance = column
    end, no_ceiling = top + tree.size[top], np.full(STATES, np.inf)
    if server != NO_SERVER:
        distances_from(tree, server, top, distance)
    for v in range(top, end):
        start(tree, v, distance[v : v + 1], 0 if v == server else -1, whole[v])
        if server == NO_SERVER:
            whole[v, IN_FED, 0] = whole[v, BOTH_FED, 0] = tree.storage_cost[v]
    for child in range(end - 1, top, -1):
        parent = tree.parent[child]
        for state in range(STATES):
            edge[child, state, 0], before[child, state, 0] = whole[child, state, 0], whole[parent, state, 0]
        holds_server = child <= server < child + tree.size[child]
        cross_edge(tree, child, edge[child], no_ceiling if holds_server else best[child], 0, 1)
        merge(before[child], edge[child], whole[parent])


@kernel
def trace_region(
    tree: Tree, top: int, server: int, best: Floats, column: Column, state: Ints, on_forest: Flags
) -> Ints:
    """Undo the merges below `top`. Returns the nodes at which other regions begin.

    `state[v]` begins as that of v's subtree and ends as that of v alone. `on_forest` is of v's edge.
    """
    tops, count = np.empty(tree.size[top], np.int64), 0
    child = top + 1
    while child < top + tree.size[top]:
        parent = tree.parent[child]
        rule = _cheapest_rule(state[parent], column.before[child], column.edge[child])
        state[parent], of_edge = MERGES[rule, 1], MERGES[rule, 2]
        on_forest[child] = CARRIES_MULTICAST[of_edge]
        least, has_own_server = np.inf, False
        holds_server = child <= server < child + tree.size[child]
        for option in (of_edge, ALSO_OVER[of_edge]):
            if column.whole[child, option, 0] < least * _TIE:
                least, state[child], has_own_server = column.whole[child, option, 0], option, False
            if not holds_server and best[child, option] < least * _TIE:
                least, state[child], has_own_server = best[child, option], option, True
        if has_own_server:
            tops[count] = child
            count += 1
        child += tree.size[child] if has_own_server else 1
    return tops[:count]


@kernel
def _cheapest_rule(state: int, part: Floats, edge: Floats) -> int:
    least, cheapest = np.inf, -1
    for rule in range(len(MERGES)):
        cost = part[MERGES[rule, 1], 0] + edge[MERGES[rule, 2], 0]
        if MERGES[rule, 0] == state and cost < least * _TIE:
            least, cheapest = cost, rule
    return cheapest
