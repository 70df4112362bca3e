"""Lower bounds from sharing out each arc's cost among the requests.

If the shares of an arc add up to no more than its cost, then any plan pays each request at least the
length, in that request's shares, of its shortest path. The sum of those lengths is a lower bound.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Floats, kernel
from cacheopt.exact.spacetime.balls import REQUEST, Balls
from cacheopt.exact.spacetime.layers import Layers
from cacheopt.graphs.heap import Heap, clear, new_heap, pop, push

OPENING = (0.2, 0.3, 0.4, 0.5, 0.5, 1.0)  # each request takes a little at first, which leaves some for all
FINISHING = (0.0, 0.5, 1.0)


class Shares(NamedTuple):
    share: Floats  # of each entry
    slack: Floats  # of each arc: its cost less its shares
    potential: Floats  # of each node; a request's is the length of its path


def no_shares(graph: Layers, balls: Balls) -> Shares:
    return Shares(np.zeros(len(balls.arc)), graph.cost.copy(), np.zeros(balls.first_node[-1]))


def swept(balls: Balls, shares: Shares, greeds: tuple[float, ...], budget: Budget) -> float:
    """Sweep over the requests once for each greed, alternating the order, and return the bound."""
    for turn, greed in enumerate(greeds):
        _sweep(balls, shares, greed, turn % 2 == 0, int(np.diff(balls.first_node).max()))
        if budget.exhausted:
            break
    overload = -shares.slack[shares.slack < 0].sum()  # rounding only
    return float(shares.potential[balls.first_node[:-1] + REQUEST].sum() - overload)


@kernel
def _sweep(balls: Balls, shares: Shares, greed: float, latest_first: bool, most_nodes: int) -> None:
    """Offer each request the part `greed` of every slack; it keeps what lengthens its shortest path."""
    count = len(balls.first_node) - 1
    heap, distance = new_heap(most_nodes), np.empty(most_nodes)
    for turn in range(count):
        k = count - 1 - turn if latest_first else turn
        base, end = balls.first_node[k], balls.first_node[k + 1]
        length = _shortest_path(balls, shares, k, greed, heap, distance)
        for node in range(base, end):
            shares.potential[node] = max(0.0, length - distance[node - base])
        for node in range(base + REQUEST, end):
            for entry in range(balls.first_entry[node], balls.first_entry[node + 1]):
                needed = max(0.0, shares.potential[node] - shares.potential[base + balls.tail[entry]])
                shares.slack[balls.arc[entry]] += shares.share[entry] - needed
                shares.share[entry] = needed


@kernel
def _shortest_path(balls: Balls, shares: Shares, k: int, greed: float, heap: Heap, distance: Floats) -> float:
    """Search back from request k to a source or the outside. Nodes further away get no less than that."""
    base = balls.first_node[k]
    distance[: balls.first_node[k + 1] - base] = np.inf
    distance[REQUEST], length = 0.0, np.inf
    size = push(heap, 0, REQUEST, 0.0)
    while size and heap.keys[0] < length:
        node, size = pop(heap, size)
        for entry in range(balls.first_entry[base + node], balls.first_entry[base + node + 1]):
            tail = int(balls.tail[entry])
            further = distance[node] + shares.share[entry] + greed * max(0.0, shares.slack[balls.arc[entry]])
            if tail < REQUEST:
                length = min(length, further)
            elif further < distance[tail] and further < length:
                distance[tail] = further
                size = push(heap, size, tail, further)
    clear(heap, size)
    return length


@kernel
def share_by_potentials(balls: Balls, shares: Shares) -> None:
    for k in range(len(balls.first_node) - 1):
        base = balls.first_node[k]
        for node in range(base + REQUEST, balls.first_node[k + 1]):
            for entry in range(balls.first_entry[node], balls.first_entry[node + 1]):
                shares.share[entry] = max(
                    0.0, shares.potential[node] - shares.potential[base + balls.tail[entry]]
                )


@kernel
def fit_to_costs(cost: Floats, balls: Balls, shares: Shares) -> None:
    """Scale down the shares of each overloaded arc, and work out the slacks."""
    load = shares.slack
    load[:] = 0.0
    for entry in range(len(balls.arc)):
        load[balls.arc[entry]] += shares.share[entry]
    for entry in range(len(balls.arc)):
        arc = balls.arc[entry]
        if load[arc] > cost[arc]:
            shares.share[entry] *= cost[arc] / load[arc]
    for arc in range(len(cost)):
        shares.slack[arc] = max(0.0, cost[arc] - load[arc])
