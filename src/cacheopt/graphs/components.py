"""Connected components by union-find."""

import numpy as np

from cacheopt.compiled import Ints, kernel


@kernel
def find(leader: Ints, item: int) -> int:
    """The item that stands for this one's set. To join two sets: `leader[find(a)] = find(b)`."""
    while leader[item] != item:
        leader[item] = leader[leader[item]]
        item = leader[item]
    return item


@kernel
def _join_all(leader: Ints, ends: Ints, other_ends: Ints) -> None:
    for edge in range(len(ends)):
        leader[find(leader, ends[edge])] = find(leader, other_ends[edge])
    for item in range(len(leader)):
        leader[item] = find(leader, item)


def components(node_count: int, ends: Ints, other_ends: Ints) -> Ints:
    """For each node, the node that stands for its component."""
    leader = np.arange(node_count, dtype=np.int64)
    _join_all(leader, ends, other_ends)
    return leader
