"""Unger and Cidon's way to price a set of copies on a general graph, where the true price is NP-hard."""

import random
from dataclasses import dataclass, replace

import numpy as np

from cacheopt.compiled import Ints
from cacheopt.errors import NotApplicable
from cacheopt.exact.overlay.routing import require_listable
from cacheopt.exact.overlay.tree_optimum import tree_optimum
from cacheopt.heuristics.overlay.zelikovsky import SteinerTrees
from cacheopt.instances.overlay import Overlay, OverlayPlan
from cacheopt.instances.overlay.plan import named_plan


@dataclass(frozen=True)
class Allocation:
    cost: float
    copies: Ints
    forest: Ints
    update_trees: dict[int, Ints]

    def plan(self, instance: Overlay) -> OverlayPlan:
        return named_plan(instance, self.copies, self.forest, self.update_trees)


class Allocator:
    def __init__(self, instance: Overlay) -> None:
        if instance.delivery != "multicast":
            raise NotApplicable(
                f"needs multicast delivery, and this instance has {instance.delivery}. Use solve"
            )
        self.network = network = instance.network
        require_listable(network)
        self.by_cost = self._by_update_cost = SteinerTrees(network, network.cost)
        if (network.update_cost != network.cost).any():
            self._by_update_cost = SteinerTrees(network, network.update_cost)

    def allocate(self, copies: Ints) -> Allocation:
        network = self.network
        trees = {s: self._by_update_cost.tree(copies, np.array([s])) for s in network.sources.tolist()}
        forest = self._forest(copies)
        cost = network.storage_cost[copies].sum() + network.multicast_rate * network.cost[forest].sum()
        cost += sum(network.update_rate[s] * network.update_cost[tree].sum() for s, tree in trees.items())
        return Allocation(float(cost), copies, forest, trees)

    def _forest(self, copies: Ints) -> Ints:
        """The cheapest forest inside the Steiner tree of the copies and the consumers."""
        network = self.network
        edges = self.by_cost.tree(copies, network.listeners)
        nodes = np.union1d(copies, network.ends[edges])
        free_copies = replace(
            network.part(nodes, edges),
            storage_cost=np.where(np.isin(nodes, copies), 0.0, np.inf),
            update_rate=np.zeros(len(nodes)),
        )
        return edges[tree_optimum(free_copies).forest]


def random_copies(instance: Overlay, count: int, seed: int) -> Ints:
    stores = instance.network.stores.tolist()
    if not 1 <= count <= len(stores):
        raise NotApplicable(
            f"cannot draw {count} of the {len(stores)} nodes that can store. Ask for 1 to {len(stores)}"
        )
    return np.sort(random.Random(seed).sample(stores, count))
