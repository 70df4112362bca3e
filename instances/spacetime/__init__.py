"""`spacetime`: when to store an object, and when to send it again."""

from cacheopt.instances.records import Edge
from cacheopt.instances.spacetime.instance import Grid, Node, Request, SpaceTime
from cacheopt.instances.spacetime.network import Network
from cacheopt.instances.spacetime.plan import Hold, SpaceTimePlan, Transfer

__all__ = ["Edge", "Grid", "Hold", "Network", "Node", "Request", "SpaceTime", "SpaceTimePlan", "Transfer"]
