"""Online algorithms and baselines for `placement`."""

from cacheopt.instances.placement.plan import Decision

__all__ = ["Decision"]
