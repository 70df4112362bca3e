"""Online and offline algorithms for `multicache`."""

from cacheopt.heuristics.multicache.online import Arrival, Decision, Setting

__all__ = ["Arrival", "Decision", "Setting"]
