"""`kserver`: k online servers against h offline ones."""

from cacheopt.instances.kserver.instance import KServer, Node, Request, Server
from cacheopt.instances.kserver.metric import Metric, Spot
from cacheopt.instances.kserver.plan import KServerPlan, Move
from cacheopt.instances.records import Edge

__all__ = ["Edge", "KServer", "KServerPlan", "Metric", "Move", "Node", "Request", "Server", "Spot"]
