"""The approximation scheme and the online algorithm for `stream-costs`."""

from cacheopt.heuristics.stream_costs.online import Cache, Decision, Moment

__all__ = ["Cache", "Decision", "Moment"]
