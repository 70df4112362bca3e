"""Finding the cuts of the layered digraph that matter. A cut is a set of columns that must sum to 1."""

import heapq
from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from cacheopt.budget import Budget
from cacheopt.compiled import Floats, Ints
from cacheopt.graphs.max_flow import augment, min_cut
from cacheopt.models.overlay.layers import CLOSED, Layers

_NESTED_CUTS = 3
_VIOLATION = 1e-6
_PULLS = (0.01, 2e-9)  # the second only breaks ties, towards the cut with the fewest arcs


def ascent(layers: Layers, costs: Floats, budget: Budget) -> Iterator[tuple[Ints, float]]:
    """Wong's dual ascent: cuts with prices whose sum, at any point, is a lower bound.

    A cut surrounds all that reaches a demand over arcs that are paid for, and pays for its cheapest arc.
    Small cuts go first, since they use up the fewest costs.
    """
    unpaid, noise = np.append(costs, np.inf), 1e-12 * np.append(np.nan_to_num(costs, posinf=0), 0)
    queue = [(0, place) for place in range(len(layers.pairs))]
    while queue and not budget.exhausted:
        _, place = heapq.heappop(queue)
        pair = layers.pairs[place]
        columns = layers.columns(pair)
        paid = (unpaid[columns] == 0).astype(np.float64)
        connected, side = min_cut(layers.graph, paid, layers.sources[pair.source], pair.target, enough=1)
        if connected:
            continue
        cut = columns[layers.entering(side)]
        cut = cut[unpaid[cut] < np.inf]
        if not queue or len(cut) <= 1.25 * queue[0][0]:
            price = unpaid[cut].min()
            left = unpaid[cut] - price
            unpaid[cut] = np.where(left > noise[cut], left, 0)
            yield cut, float(price)
        heapq.heappush(queue, (len(cut), place))


def violated_cuts(layers: Layers, values: Floats, budget: Budget) -> list[Ints]:
    """Cuts that these values violate, found by maximum flow. Empty if there are none.

    It first separates a point a little nearer to one that satisfies every cut. What that point violates has
    few arcs and cuts deep: with unicast demand this saves more than nine rounds in ten.
    """
    inside = np.ones(len(values))
    inside[layers.unicast], inside[layers.joins] = 1 / layers.network.node_count, 0
    for pull in _PULLS:
        point = (1 - pull) * np.maximum(values, 0) + pull * inside
        found = {cut.tobytes(): cut for cut in _nested_cuts(layers, point, budget)}
        if found:
            return list(found.values())
    return []


def _nested_cuts(layers: Layers, point: Floats, budget: Budget) -> Iterator[Ints]:
    """For each pair a minimum cut; then, with that one filled, the next."""
    capacities = np.append(point, 0.0)
    for pair in takewhile(lambda _: not budget.exhausted, layers.pairs):
        columns, source = layers.columns(pair), int(layers.sources[pair.source])
        capacity, flow, missing = capacities[columns], np.zeros(len(columns)), 1 - _VIOLATION
        for _ in range(_NESTED_CUTS):
            sent, side = augment(layers.graph, capacity, flow, source, pair.target, missing)
            if not side[pair.target]:
                break
            arcs = layers.entering(side)
            arcs = arcs[columns[arcs] != CLOSED]
            capacity[arcs], missing = 1.0, missing - sent
            yield np.sort(columns[arcs])
