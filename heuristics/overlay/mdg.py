"""MDG, from Unger and Cidon, "Optimizing Hybrid Multicast and Unicast Overlay Networks".

It is a heuristic with no ratio: it never sees a node off its Steiner tree, however cheaply that stores.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from cacheopt.compiled import Ints
from cacheopt.costs import ROUNDING
from cacheopt.errors import require, shown
from cacheopt.exact.overlay.tree_optimum import tree_optimum
from cacheopt.heuristics.outcome import Outcome
from cacheopt.heuristics.overlay.allocation import Allocator, random_copies
from cacheopt.instances.overlay import Overlay
from cacheopt.instances.validation import require_known


def mdg(instance: Overlay, start: Any = None, random_start: int = 0, seed: int = 0) -> Outcome:
    """Move the copies to their best places on a Steiner tree, for as long as that is cheaper.

    It starts from the nodes in `start`, from `random_start` random ones, or else from the cheapest store.
    """
    allocator, network = Allocator(instance), instance.network
    best = allocator.allocate(_first_copies(instance, start, random_start, seed))
    rounds = 0
    while True:
        rounds += 1
        edges = allocator.by_cost.tree(network.listeners, network.sources, best.copies)
        nodes = np.union1d(best.copies, network.ends[edges])
        copies = nodes[tree_optimum(network.part(nodes, edges)).copies]
        moved = best if np.array_equal(copies, best.copies) else allocator.allocate(copies)
        if moved.cost >= best.cost * (1 - ROUNDING):
            return Outcome(best.plan(instance), details={"rounds": rounds})
        best = moved


def _first_copies(instance: Overlay, start: Any, random_start: int, seed: int) -> Ints:
    if start is None:
        cheapest = instance.network.storage_cost.argmin(axis=0, keepdims=True)
        return random_copies(instance, random_start, seed) if random_start else cheapest
    require(not random_start, "start and random_start exclude each other. Give one")
    if isinstance(start, str) or not isinstance(start, Iterable):
        start = [start] if str(start) in instance.index else [name.strip() for name in str(start).split(",")]
    names = [str(name) for name in start]
    require(bool(names), "start is empty. Name a node that can store")
    require_known("start[{}]", names, "node", instance.index)
    for name in names:
        require(
            instance.nodes[instance.index[name]].can_store, f"start: {shown(name)} cannot store. Leave it out"
        )
    return np.unique([instance.index[name] for name in names])
