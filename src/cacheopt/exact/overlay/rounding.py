"""Plans from the values of the `cuts` formulation, whole or not."""

from collections.abc import Iterator

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.exact.overlay.routing import Guide, quick_plan, routed_plan
from cacheopt.instances.overlay import Overlay, OverlayPlan
from cacheopt.models.overlay.layers import Layers
from cacheopt.models.overlay.pruning import pruned_plan


def rounded_plans(instance: Overlay, layers: Layers, values: Floats) -> Iterator[OverlayPlan]:
    """The values rounded, valid or not; their copies on new routes; and new copies on their routes."""
    network = instance.network

    def by_edge(arcs: Ints) -> Floats:
        return np.clip(values[arcs[::2]] + values[arcs[1::2]], 0, 1)

    updates = dict(zip(network.sources.tolist(), map(by_edge, layers.updates), strict=False))
    forest, copies = by_edge(layers.multicast), np.flatnonzero(values[layers.stores] > 0.5)
    guide = Guide(forest, updates)
    if len(copies):
        trees = {source: np.flatnonzero(used > 0.5) for source, used in updates.items()}
        yield pruned_plan(instance, copies, np.flatnonzero(forest > 0.5), trees, network.listeners)
        yield routed_plan(instance, copies, layers.readers[np.flatnonzero(values[layers.joins] > 0.5)], guide)
    yield quick_plan(instance, guide)
