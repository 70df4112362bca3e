"""Online algorithms for `uniform`."""

from cacheopt.heuristics.uniform.online import Decision

__all__ = ["Decision"]
