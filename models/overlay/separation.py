"""Finding the cuts of the layered digraph that matter. A cut is a set of columns that must sum to 1."""

import heapq
from collections.abc import Iterator

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.graphs.max_flow import augment, min_cut
from cacheopt.models.overlay.layers import CLOSED, Layers

_NESTED_CUTS = 3
_VIOLATION = 1e-6
_CREEP = 2e-9  # on every capacity: of the minimum cuts it picks one with few arcs, which saves most rounds


def ascent(layers: Layers, costs: Floats) -> Iterator[tuple[Ints, float]]:
    """Wong's dual ascent: cuts with prices whose sum, at any point, is a lower bound.

    A cut surrounds all that reaches a demand over arcs that are paid for, and pays for its cheapest arc.
    Small cuts go first, since they use up the fewest costs.
    """
    unpaid, noise = np.append(costs, np.inf), 1e-12 * np.append(np.nan_to_num(costs, posinf=0), 0)
    queue = [(0, place) for place in range(len(layers.pairs))]
    while queue:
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


def violated_cuts(layers: Layers, values: Floats) -> Iterator[Ints | None]:
    """By maximum flow, each once. None follows each pair, so that the caller can look at the clock."""
    capacities = np.append(np.maximum(values, 0) + _CREEP, 0.0)
    seen = set()
    for pair in layers.pairs:
        columns, source = layers.columns(pair), int(layers.sources[pair.source])
        capacity, flow, missing = capacities[columns], np.zeros(len(columns)), 1 - _VIOLATION
        for _ in range(_NESTED_CUTS):
            sent, side = augment(layers.graph, capacity, flow, source, pair.target, missing)
            if not side[pair.target]:
                break
            arcs = layers.entering(side)
            arcs = arcs[columns[arcs] != CLOSED]
            capacity[arcs], missing = 1.0, missing - sent
            cut = np.sort(columns[arcs])
            if cut.tobytes() not in seen:
                seen.add(cut.tobytes())
                yield cut
        yield None
