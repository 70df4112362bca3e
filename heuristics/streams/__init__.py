"""Online algorithms for `streams`."""

from cacheopt.heuristics.streams.blocks import Blocks
from cacheopt.heuristics.streams.online import Cache, Playing, Step

__all__ = ["Blocks", "Cache", "Playing", "Step"]
