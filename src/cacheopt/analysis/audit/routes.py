"""For each location, the nodes that could serve it, nearest first and up to the origin, with their paths."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints, kernel
from cacheopt.errors import require
from cacheopt.instances.spacetime import Network

MAX_ENTRIES = 30_000_000


class Routes(NamedTuple):
    """Node v's entries are `range(first[v], first[v + 1])`, and the first of them is v itself.

    The order is that of `Network.nearest`, and the paths are those of `Network.path`.
    """

    first: Ints
    source: Ints
    distance: Floats
    onward: Ints  # the entry of the next node on the path
    edge: Ints  # to that node
    edge_price: Floats  # by edge
    # By node:
    rent: Floats
    from_origin: Floats  # the distance, for the locations
    cheapest_way_in: Floats
    origin: int


def routes_of(network: Network, locations: Iterable[str]) -> Routes:
    """The origin must reach every location."""
    index = {name: position for position, name in enumerate(network.nodes)}
    count, origin = len(index), index[network.origin]
    senders, cheapest = defaultdict(list), np.full(count, np.inf)
    for (tail, head), price in network.arcs.items():
        senders[head].append(tail)
        cheapest[index[head]] = min(cheapest[index[head]], price)
    cheapest[origin] = 0
    targets = sorted({network.origin, *locations}, key=index.__getitem__)
    require(
        sum(senders[name] != [network.origin] for name in targets) * count <= MAX_ENTRIES,
        f"{len(targets):,} locations in a network of {count:,} nodes are over the limit of {MAX_ENTRIES:,} "
        "pairs. Merge nearby nodes, or leave out --network to audit them as a star",
    )
    trees = [
        (np.array([index[name], origin]), np.array([0.0, cheapest[index[name]]]), np.array([0, 0]))
        if senders[name] == [network.origin] and name != network.origin  # a leaf of a star needs no search
        else _tree_toward(network, name)
        for name in targets
    ]
    source, distance, onward = (np.concatenate(column) for column in zip(*trees, strict=True))
    sizes = np.zeros(count, np.int64)
    sizes[[index[name] for name in targets]] = [len(tree[0]) for tree in trees]
    first = np.concatenate([[0], np.cumsum(sizes)])
    onward += np.repeat(first[:-1], sizes)
    from_origin = np.zeros(count)
    from_origin[sizes > 0] = distance[source == origin]
    rent = np.array(list(network.storage_cost.values()), float)
    edge, prices = _edges(network, index, source, source[onward])
    return Routes(first, source, distance, onward, edge, prices, rent, from_origin, cheapest, origin)


def _tree_toward(network: Network, target: str) -> tuple[Ints, Floats, Ints]:
    paths = network.paths
    distance, index = paths.distances_to(target), paths.index
    near = np.flatnonzero(distance <= distance[index[network.origin]])
    near = near[np.lexsort((near != index[target], distance[near]))]
    entry = np.zeros(len(distance), np.int64)
    entry[near] = np.arange(len(near))
    return near, distance[near], np.append(0, entry[paths.next_toward(target)[near[1:]]])


def _edges(network: Network, index: dict[str, int], tails: Ints, heads: Ints) -> tuple[Ints, Floats]:
    """The numbers of these edges, and every edge's price. An undirected edge has one number."""
    if not network.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    keys = np.array([index[tail] * len(index) + index[head] for tail, head in network.arcs], np.int64)
    order = np.argsort(keys)
    prices = np.array(list(network.arcs.values()), float)
    return np.searchsorted(keys[order], tails * len(index) + heads), prices[order]


@kernel
def pay_path(
    routes: Routes, entry: int, paid_in: Ints, step: int, gigabytes: float, by_node: Floats
) -> float:
    """The price per GB of the entry's path, less the edges that `paid_in` shows as paid in this step.

    Each edge is charged to the node that it enters.
    """
    price = 0.0
    while routes.onward[entry] != entry:
        edge, entry = routes.edge[entry], routes.onward[entry]
        if paid_in[edge] != step:
            paid_in[edge] = step
            price += routes.edge_price[edge]
            by_node[routes.source[entry]] += gigabytes * routes.edge_price[edge]
    return price
