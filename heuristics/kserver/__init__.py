"""Online algorithms for `kserver`, their guarantees, and the adversaries that play against them."""

from cacheopt.heuristics.kserver.online import Decision, Fleet

__all__ = ["Decision", "Fleet"]
