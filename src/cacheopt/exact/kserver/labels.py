"""What the two flows share: the state of one search by Dijkstra's method, which can pause and go on."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Floats, Ints, kernel
from cacheopt.graphs.heap import Heap, push


class Labels(NamedTuple):
    """The sink is the last node. Distances are reduced by the potentials, so no arc is negative."""

    heap: Heap
    distance: Floats
    via: Ints  # how each node was reached


def new_labels(nodes: int) -> Labels:
    heap = Heap(np.empty(nodes, np.int32), np.empty(nodes), np.full(nodes, -1, np.int32))
    return Labels(heap, np.full(nodes, np.inf), np.empty(nodes, np.int64))


@kernel
def improve(labels: Labels, size: int, node: int, distance: float, via: int) -> int:
    """Returns the new size of the heap."""
    labels.distance[node] = distance
    labels.via[node] = via
    return push(labels.heap, size, node, distance)


def reach_sink(go_on: Callable[[int], int], labels: Labels, potential: Floats, budget: Budget) -> None:
    """`go_on` maps the heap's size to its size a moment later, or to 0 once the sink is settled.

    The potentials then rise so that the path to the sink is tight. If time runs out, nothing has changed.
    """
    size = go_on(0)
    while size:
        budget.stop_if_exhausted()
        size = go_on(size)
    potential += np.minimum(labels.distance, labels.distance[-1])
