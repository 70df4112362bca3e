"""`uniform`: which nodes hold one object in each period, when all distances are equal."""

from cacheopt.instances.uniform.instance import Copy, Demand, Node, Uniform
from cacheopt.instances.uniform.network import Network
from cacheopt.instances.uniform.plan import Hold, UniformPlan

__all__ = ["Copy", "Demand", "Hold", "Network", "Node", "Uniform", "UniformPlan"]
