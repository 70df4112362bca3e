"""`multicache`: several caches for one stream."""

from cacheopt.instances.multicache.instance import Cache, Connection, MultiCache, Request
from cacheopt.instances.multicache.plan import (
    Assignment,
    Hold,
    MultiCachePlan,
    Snapshot,
    SuperInterval,
    TimedAssignment,
)

__all__ = [
    "Assignment",
    "Cache",
    "Connection",
    "Hold",
    "MultiCache",
    "MultiCachePlan",
    "Request",
    "Snapshot",
    "SuperInterval",
    "TimedAssignment",
]
