"""Online and offline algorithms for `spacetime`."""

from cacheopt.heuristics.spacetime.online import Decision

__all__ = ["Decision"]
