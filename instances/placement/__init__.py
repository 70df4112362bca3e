"""`placement`: a catalogue of objects on servers that fill up and slow down."""

from cacheopt.instances.placement.instance import Placement
from cacheopt.instances.placement.network import AssignmentCost, Copy, DataObject, Demand, Network, Node
from cacheopt.instances.placement.plan import Assignment, Hold, PlacementPlan, Transfer
from cacheopt.instances.records import Edge

__all__ = [
    "Assignment",
    "AssignmentCost",
    "Copy",
    "DataObject",
    "Demand",
    "Edge",
    "Hold",
    "Network",
    "Node",
    "Placement",
    "PlacementPlan",
    "Transfer",
]
