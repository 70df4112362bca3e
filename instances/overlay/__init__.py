"""`overlay`: where to keep copies of an object that is both read and updated."""

from cacheopt.instances.overlay.instance import Edge, Node, Overlay
from cacheopt.instances.overlay.plan import MulticastEdge, OverlayPlan, UpdateEdge

__all__ = ["Edge", "MulticastEdge", "Node", "Overlay", "OverlayPlan", "UpdateEdge"]
