"""The space-time graph as arrays. Vertex `layer * width + node` is a node at one of the layer times."""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.errors import NotApplicable
from cacheopt.exact.spacetime.reductions import cost_of_keeping, latest_before, layers_with_sends, useful_arcs
from cacheopt.instances.spacetime import Hold, SpaceTime, SpaceTimePlan, Transfer
from cacheopt.instances.spacetime.plan import tidy_plan

MAX_ARCS = 80_000_000  # the method needs about 50 bytes for each
UNRANKED = 2**31 - 1


class Layers(NamedTuple):
    """The arcs into v are `range(first_arc[v], first_arc[v + 1])`."""

    width: int
    origin: int  # as a vertex, the root
    first_arc: Ints
    tail: Ints
    cost: Floats
    requests: Ints  # the distinct ones that need a path, by time and then as listed
    rank: Ints  # of a vertex in `requests`; -1 where the object is for free, else UNRANKED


def layered(instance: SpaceTime) -> Layers:
    """The graph without the sends that `reductions` rule out. Storage arcs skip idle layers."""
    network, times = instance.network, np.array(instance.layer_times, np.float64)
    width, index = len(network.nodes), network.paths.index
    # One layer's arcs by head. Each node's storage arc is first, with a tail of -1.
    keeps = [(v, -1, rent) for v, rent in enumerate(network.storage_cost.values())]
    arcs = sorted(keeps + [(index[v], index[u], network.arcs[u, v]) for u, v in useful_arcs(network)])
    if len(times) * len(arcs) > MAX_ARCS:
        raise NotApplicable(
            f"{len(times):,} request times on this network make over {MAX_ARCS:,} arcs in space and time. "
            "Round the times or split the requests; the online algorithms have no such limit"
        )
    heads, tails, prices = (np.array(column) for column in zip(*arcs, strict=True))
    keep = np.flatnonzero(tails < 0)
    rents, origin = prices[keep], index[network.origin]
    requests, rank = _ranked(instance, index)
    has_copy = (rank != UNRANKED).reshape(len(times), width)

    exists = prices < cost_of_keeping(has_copy, times, rents)[:, heads]
    exists[:, keep] = False
    sending = layers_with_sends(has_copy & np.logical_or.reduceat(exists, keep, axis=1), rents, origin)
    exists &= sending[:, None]
    matters = has_copy | sending[:, None]
    since = latest_before(matters)
    exists[:, keep] = matters & (since >= 0)

    tail = np.arange(len(times), dtype=np.int32)[:, None] * width + tails.astype(np.int32)
    tail[:, keep] = since * width + np.arange(width)
    cost = np.tile(prices, (len(times), 1))
    cost[:, keep] *= times[:, None] - times[since]
    first_arc = np.zeros(len(rank) + 1, np.int32)
    np.cumsum(np.add.reduceat(exists, keep, axis=1, dtype=np.int32), out=first_arc[1:])
    return Layers(width, origin, first_arc, tail[exists], cost[exists], requests, rank)


def _ranked(instance: SpaceTime, index: dict[str, int]) -> tuple[Ints, Ints]:
    width, origin = len(index), index[instance.origin]
    start = {time: layer * width for layer, time in enumerate(instance.layer_times)}
    rank = np.full(len(start) * width, UNRANKED, np.int32)
    rank[slice(origin, None, width) if instance.network.storage_cost[instance.origin] == 0 else origin] = -1
    distinct = dict.fromkeys(start[r.time] + index[r.node] for r in instance.requests_in_order)
    requests = np.fromiter(distinct, np.int32, len(distinct))
    requests = requests[rank[requests] >= 0]
    rank[requests] = np.arange(len(requests))
    return requests, rank


def plan_of(instance: SpaceTime, graph: Layers, tree: Ints) -> SpaceTimePlan:
    """`tree` holds the arc into each vertex, or a negative number."""
    nodes, times = instance.network.nodes, np.array(instance.layer_times)
    heads = np.flatnonzero(tree >= 0)
    (ends, targets), (starts, sources) = (np.divmod(v, graph.width) for v in (heads, graph.tail[tree[heads]]))
    sent = sources != targets
    sends = zip(sources[sent].tolist(), targets[sent].tolist(), times[ends[sent]].tolist(), strict=True)
    keeps = np.column_stack([targets, times[starts], times[ends]])[~sent]
    keeps = keeps[np.argsort(keeps[:, 0], kind="stable")]
    # Storage arcs that follow each other become one hold here, since there can be millions.
    breaks = np.ones(len(keeps) + 1, bool)
    breaks[1:-1] = (keeps[1:, 0] != keeps[:-1, 0]) | (keeps[1:, 1] != keeps[:-1, 2])
    holds = np.column_stack([keeps[breaks[:-1], :2], keeps[breaks[1:], 2]])
    return tidy_plan(
        (Transfer(nodes[u], nodes[v], time) for u, v, time in sends),
        (Hold(nodes[v], start, end) for v, start, end in holds.tolist()),
    )
