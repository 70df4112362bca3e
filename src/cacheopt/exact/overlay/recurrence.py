"""The one recurrence behind MDT, XMDT, HDT and MX-HDT.

A part is a node with the subtrees of the children that have been merged so far. Its table has a row for each
state and a column for each server, the copy that serves unicast at or through the node. A state says

- where copies lie: only OUTside the part, only INside, or on BOTH sides; and
- whether the node is OFF the multicast forest, on it and in NEED of a feed, or FED from inside the part.

Seen from above its edge, a subtree's multicast is IDLE, or flows DOWN into it or UP out of it. These seven
are the scenarios xn, xi, in, io, bn, bi and bo of Unger and Cidon.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel

STATES = 7
OUT_OFF, OUT_NEED, IN_OFF, IN_FED, BOTH_OFF, BOTH_NEED, BOTH_FED = range(STATES)
_OF_PART = ["out off", "out need", "in off", "in fed", "both off", "both need", "both fed"]
_OF_EDGE = ["out idle", "out down", "in idle", "in up", "both idle", "both down", "both up"]

# For the part and then the child's edge: what the two make together.
_SIDES = {
    "out": [("out", "out")],
    "in": [("in", "out"), ("out", "in"), ("both", "both")],
    "both": [("both", "out"), ("out", "both"), ("both", "both")],
}
_FEEDS = {
    "off": [("off", "idle")],
    "need": [("need", "idle"), ("need", "down")],
    "fed": [("fed", "idle"), ("fed", "down"), ("need", "up")],
}
MERGES = np.array(  # rows of (merged state, the part's state, the edge's state)
    [
        (merged, _OF_PART.index(f"{side} {feed}"), _OF_EDGE.index(f"{child_side} {flow}"))
        for merged, name in enumerate(_OF_PART)
        for side, child_side in _SIDES[name.split()[0]]
        for feed, flow in _FEEDS[name.split()[1]]
        if f"{side} {feed}" in _OF_PART and f"{child_side} {flow}" in _OF_EDGE
    ]
)
# An edge's state stands over the child's state of the same number, or over this one: an idle edge may
# also hang over a child that is fed from inside.
ALSO_OVER = np.array([OUT_OFF, OUT_NEED, IN_FED, IN_FED, BOTH_FED, BOTH_NEED, BOTH_FED])
CARRIES_MULTICAST = np.array([not name.endswith("idle") for name in _OF_EDGE])
UPDATES_GO_UP = np.array([not name.startswith("in") for name in _OF_EDGE])
UPDATES_GO_DOWN = np.array([not name.startswith("out") for name in _OF_EDGE])


class Tree(NamedTuple):
    """Nodes are numbered depth first, so the subtree of v is `range(v, v + size[v])`."""

    parent: Ints
    size: Ints
    length: Floats  # of the edge to the parent
    edge_cost: Floats  # what that edge pays for updates and multicast, in each of its states
    storage_cost: Floats
    must_join: Flags
    unicast_demand: Floats
    exclusive: bool


@kernel
def start(tree: Tree, v: int, distance: Floats, own: int, table: Floats) -> None:
    """Fill the table of v alone. `distance` is to each server; `own` is the column of v itself, or -1."""
    demand = tree.unicast_demand[v]
    barred = np.inf if tree.must_join[v] else 0.0
    joined_demand = 0.0 if tree.exclusive else demand
    table.fill(np.inf)
    for j in range(table.shape[1]):
        table[OUT_OFF, j] = demand * distance[j] + barred
        table[OUT_NEED, j] = joined_demand * distance[j]
    if own >= 0:
        table[OUT_OFF, own] = table[OUT_NEED, own] = np.inf
        table[IN_FED, own] = table[BOTH_FED, own] = tree.storage_cost[v]


@kernel
def cross_edge(tree: Tree, child: int, table: Floats, ceiling: Floats, first: int, last: int) -> None:
    """Turn the child's columns from `first` to before `last` into those of its edge.

    `ceiling` is what each state costs if the subtree ignores the column's server for one of its own.
    """
    for state in range(STATES):  # in this order, the second row is one that has not been changed yet
        row, second = table[state, first:last], table[ALSO_OVER[state], first:last]
        most, toll = min(ceiling[state], ceiling[ALSO_OVER[state]]), tree.edge_cost[child, state]
        for j in range(last - first):
            row[j] = min(row[j], second[j], most) + toll


@kernel
def merge(part: Floats, edge: Floats, merged: Floats) -> None:
    """Nothing is ever subtracted, so infinite entries do no harm."""
    merged.fill(np.inf)
    for rule in range(len(MERGES)):
        state, of_part, of_edge = MERGES[rule, 0], MERGES[rule, 1], MERGES[rule, 2]
        for j in range(merged.shape[1]):
            merged[state, j] = min(merged[state, j], part[of_part, j] + edge[of_edge, j])


@kernel
def distances_from(tree: Tree, v: int, top: int, distance: Floats) -> None:
    """From v to every node in the subtree of `top`, which holds v."""
    distance[v], above = 0.0, v
    while above != top:
        distance[tree.parent[above]] = distance[above] + tree.length[above]
        above = tree.parent[above]
    for u in range(top + 1, top + tree.size[top]):
        if not u <= v < u + tree.size[u]:
            distance[u] = distance[tree.parent[u]] + tree.length[u]
