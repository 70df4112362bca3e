"""A directed graph as flat arrays, the form that kernels take."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cacheopt.compiled import Floats, Ints


class Digraph(NamedTuple):
    """Arcs keep the order in which they were given. Nodes are numbered from 0.

    The arcs that leave v are `out_arcs[out_start[v] : out_start[v + 1]]`, and likewise those that enter.
    """

    tail: Ints
    head: Ints
    cost: Floats
    out_start: Ints
    out_arcs: Ints
    in_start: Ints
    in_arcs: Ints


def digraph(node_count: int, tails: ArrayLike, heads: ArrayLike, costs: ArrayLike) -> Digraph:
    tail, head = np.array(tails, dtype=np.int64), np.array(heads, dtype=np.int64)
    cost = np.array(costs, dtype=np.float64)
    return Digraph(tail, head, cost, *grouped(tail, node_count), *grouped(head, node_count))


def reverse(graph: Digraph) -> Digraph:
    """Every arc turned round, under the same number. Nothing is copied."""
    tail, head, cost, out_start, out_arcs, in_start, in_arcs = graph
    return Digraph(head, tail, cost, in_start, in_arcs, out_start, out_arcs)


def grouped(keys: Ints, key_count: int) -> tuple[Ints, Ints]:
    """(start, members): the positions that hold key k are `members[start[k] : start[k + 1]]`."""
    start = np.zeros(key_count + 1, dtype=np.int64)
    np.cumsum(np.bincount(keys, minlength=key_count), out=start[1:])
    return start, np.argsort(keys, kind="stable").astype(np.int64)
