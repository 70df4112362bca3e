"""The kernels of the subset DP.

The label (v, I) is the cheapest known tree from node v to the set I of terminals. A terminal joins I only
when the tree grows past it. A label is dropped if
- its cost plus a bound on the rest exceeds the limit. The rest must reach v, and must enter every cut of
  the dual solution that holds v or a terminal outside I; or
- in an undirected graph, it costs more than some forest that ties I to terminals outside I.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints, kernel
from cacheopt.graphs.digraph import Digraph
from cacheopt.graphs.heap import Heap, pop, push

PAUSED, NONE_LEFT, FULL = -1, -2, -3
_LABELS, _QUEUED, _SHELVED = 0, 1, 2  # places in `Labels.used`
_SET = -1  # in place of a node: the label holds the cheapest forest that ties its set to other terminals
_SURELY_MORE = 1 + 1e-12
_STEPS_PER_ENTRY = 150  # against one step for each label that a scan passes


class Guide(NamedTuple):
    terminals: Ints  # by their bit; the root is last
    bit: Ints  # of each node; 0 for the root and for all but terminals
    groups: Ints  # sets of terminals that lie in a cut
    outside: Floats  # by node and group: the prices of the group's cuts that do not hold the node
    base: Floats  # the prices of all cuts, plus the reduced distance from the root to the node
    distance: Floats  # by node and terminal; infinite if the graph is directed
    nearest: Ints  # each node's terminals, by distance


class Labels(NamedTuple):
    node: Ints
    terminals: Ints
    cost: Floats
    left: Ints  # the label that this one grew from; for a set, the terminals to which its forest is tied
    right: Ints  # the other label of a merge, or -1 less the arc; `left` is -1 at a leaf
    of_set: Ints  # the label of the same set
    table: Ints  # open addressing; it holds label + 1
    heap: Heap
    used: Ints
    # Each node's settled labels lie side by side on a shelf, which moves whenever its size doubles.
    shelf_start: Ints
    shelf_size: Ints
    shelf_label: Ints
    shelf_terminals: Ints
    shelf_excess: Floats  # the cost less the prices of the cuts that the label's tree must enter


def new_labels(guide: Guide, room: int) -> Labels:
    """With a leaf at each terminal but the root. `room` is a power of 2; memory is touched only when used."""
    node, right, of_set = np.empty((3, room), np.int32)
    terminals, left = np.empty((2, room), np.int64)
    heap = Heap(np.empty(room, np.int32), np.empty(room), np.full(room, -1, np.int32))
    leaves = len(guide.terminals) - 1
    node[: leaves + 1], terminals[: leaves + 1], left[:leaves] = (*guide.terminals[:-1], _SET), 0, -1
    of_set[:leaves], left[leaves] = leaves, 0
    heap.items[:leaves] = heap.slots[:leaves] = np.arange(leaves)
    heap.keys[:leaves] = 0.0
    table, used = np.zeros(2 * room, np.int32), np.array([leaves + 1, leaves, 0])
    starts, sizes = np.zeros((2, len(guide.bit)), np.int64)
    shelves = np.empty(4 * room, np.int32), np.empty(4 * room, np.int64), np.empty(4 * room)
    return Labels(
        node, terminals, np.zeros(room), left, right, of_set, table, heap, used, starts, sizes, *shelves
    )


def arcs_below(labels: Labels, label: int) -> Ints:
    arcs, waiting = [], [label]
    while waiting:
        label = waiting.pop()
        left, right = int(labels.left[label]), int(labels.right[label])
        if left >= 0:
            waiting += [left, right] if right >= 0 else [left]
            arcs += [] if right >= 0 else [-1 - right]
    return np.unique(np.array(arcs, dtype=np.int64))


@kernel
def settle(graph: Digraph, guide: Guide, labels: Labels, limit: float, steps: int) -> int:
    """Returns the label of an optimal tree, or PAUSED after about `steps`, or NONE_LEFT, or FULL."""
    tail, cost, in_start, in_arcs = graph.tail, graph.cost, graph.in_start, graph.in_arcs
    heap, used, bit = labels.heap, labels.used, guide.bit
    root, everything = guide.terminals[-1], (1 << (len(guide.terminals) - 1)) - 1
    while used[_QUEUED] and heap.keys[0] <= limit:
        if steps < 0:
            return PAUSED
        label, used[_QUEUED] = pop(heap, used[_QUEUED])
        v, below, so_far = int(labels.node[label]), labels.terminals[label], labels.cost[label]
        if v == root and below == everything:
            return label
        steps -= _STEPS_PER_ENTRY
        if so_far > labels.cost[labels.of_set[label]] * _SURELY_MORE:
            continue
        if used[_LABELS] + 2 * (labels.shelf_size[v] + in_start[v + 1] - in_start[v]) > len(labels.cost):
            return FULL
        _tie_to_nearest(guide, labels, label)
        for position in range(in_start[v], in_start[v + 1]):
            arc = in_arcs[position]
            if v != root and not below & bit[tail[arc]]:
                _enter(guide, labels, tail[arc], below | bit[v], so_far + cost[arc], label, -1 - arc, limit)
                steps -= _STEPS_PER_ENTRY
        if below:
            steps -= _merge_at_node(guide, labels, label, limit)
    return NONE_LEFT


@kernel
def _merge_at_node(guide: Guide, labels: Labels, label: int, limit: float) -> int:
    """Merge the label with each settled one at its node that has other terminals. Returns the steps taken."""
    shelf_terminals, shelf_excess = labels.shelf_terminals, labels.shelf_excess
    v, below, so_far = int(labels.node[label]), labels.terminals[label], labels.cost[label]
    first, count = labels.shelf_start[v], labels.shelf_size[v]
    steps = int(count)
    excess = so_far
    for group in range(len(guide.groups)):
        if guide.groups[group] & below:
            excess -= guide.outside[v, group]
    room = limit - guide.base[v] - excess
    for position in range(first, first + count):
        if not shelf_terminals[position] & below and shelf_excess[position] <= room:
            other = int(labels.shelf_label[position])
            both = below | shelf_terminals[position]
            _enter(guide, labels, v, both, so_far + labels.cost[other], label, other, limit)
            steps += _STEPS_PER_ENTRY
    _shelve(labels, label, excess)
    return steps


@kernel
def _enter(
    guide: Guide, labels: Labels, v: int, below: int, cost: float, left: int, right: int, limit: float
) -> None:
    """Queue the label (v, below) at this cost, unless it is dropped or known at no more."""
    key = cost + guide.base[v]
    for group in range(len(guide.groups)):
        key -= 0.0 if guide.groups[group] & ~below else guide.outside[v, group]
    if key > limit:
        return
    of_set = _label(labels, _SET, below)
    if right >= 0:
        one, other = labels.of_set[left], labels.of_set[right]
        ties, other_ties = labels.left[one], labels.left[other]
        in_a_circle = ties & labels.terminals[other] and other_ties & labels.terminals[one]
        if not in_a_circle and labels.cost[one] + labels.cost[other] < labels.cost[of_set]:
            labels.cost[of_set] = labels.cost[one] + labels.cost[other]
            labels.left[of_set] = (ties | other_ties) & ~below
    if cost > labels.cost[of_set] * _SURELY_MORE:
        return
    label = _label(labels, v, below)
    settled = labels.cost[label] < np.inf and labels.heap.slots[label] < 0
    if cost < labels.cost[label] and not settled:
        labels.cost[label], labels.left[label], labels.right[label] = cost, left, right
        labels.of_set[label] = of_set
        labels.used[_QUEUED] = push(labels.heap, labels.used[_QUEUED], label, key)


@kernel
def _label(labels: Labels, v: int, below: int) -> int:
    """Its number. A new one has an infinite cost."""
    table, mixer = labels.table, 0x2545F4914F6CDD1D
    slot = ((below * mixer + v) * mixer >> 40) & (len(table) - 1)
    while table[slot]:
        label = int(table[slot]) - 1
        if labels.terminals[label] == below and labels.node[label] == v:
            return label
        slot = (slot + 1) & (len(table) - 1)
    label = int(labels.used[_LABELS])
    table[slot] = labels.used[_LABELS] = label + 1
    labels.node[label], labels.terminals[label], labels.cost[label], labels.left[label] = v, below, np.inf, 0
    return label


@kernel
def _tie_to_nearest(guide: Guide, labels: Labels, label: int) -> None:
    """The label's tree, with a path from its top or a terminal of its own to another one, ties its set."""
    below, of_set, last = labels.terminals[label], labels.of_set[label], len(guide.terminals) - 1
    for i in range(last + 1):
        if i == last or below >> i & 1:
            v, rank = np.int64(labels.node[label]) if i == last else guide.terminals[i], 0
            while below >> guide.nearest[v, rank] & 1:
                rank += 1
            cost = labels.cost[label] + guide.distance[v, guide.nearest[v, rank]]
            if cost < labels.cost[of_set]:
                labels.cost[of_set], labels.left[of_set] = cost, 1 << guide.nearest[v, rank]


@kernel
def _shelve(labels: Labels, label: int, excess: float) -> None:
    v = labels.node[label]
    start, size = labels.shelf_start[v], labels.shelf_size[v]
    members, terminals, excesses = labels.shelf_label, labels.shelf_terminals, labels.shelf_excess
    if not size & (size - 1):
        old, start = start, labels.used[_SHELVED]
        labels.used[_SHELVED] += max(1, 2 * size)
        for i in range(size):
            members[start + i], terminals[start + i] = members[old + i], terminals[old + i]
            excesses[start + i] = excesses[old + i]
    members[start + size], terminals[start + size], excesses[start + size] = (
        label,
        labels.terminals[label],
        excess,
    )
    labels.shelf_start[v], labels.shelf_size[v] = start, size + 1
