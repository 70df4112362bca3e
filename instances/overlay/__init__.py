"""`overlay`: how many copies of a changing object to keep, and where."""

from cacheopt.instances.overlay.instance import Edge, Node, Overlay
from cacheopt.instances.overlay.plan import MulticastEdge, OverlayPlan, UpdateEdge

__all__ = ["Edge", "MulticastEdge", "Node", "Overlay", "OverlayPlan", "UpdateEdge"]
