"""The baseline of Unger and Cidon's Table I: copies at random. Their RAND3 and RAND5 have k = 3 and 5."""

from cacheopt.heuristics.overlay.allocation import Allocator, random_copies
from cacheopt.instances.overlay import Overlay, OverlayPlan


def rand(instance: Overlay, k: int = 3, seed: int = 0) -> OverlayPlan:
    """`k` distinct nodes that can store, drawn uniformly, with the routes that `mdg` would give them."""
    return Allocator(instance).allocate(random_copies(instance, k, seed)).plan(instance)


def default_k(instance: Overlay) -> dict[str, int]:
    return {"k": min(3, len(instance.network.stores))}
