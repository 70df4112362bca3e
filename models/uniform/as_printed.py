"""The network of Drwal's Theorem 1 with capacities on its arcs only."""

import pyomo.environ as pyo

from cacheopt.errors import located
from cacheopt.instances.uniform import Uniform
from cacheopt.models.uniform.textbook import layered_model, size

__all__ = ["build", "size"]


def build(instance: Uniform) -> pyo.ConcreteModel:
    """`textbook` with whole nodes. Two units can enter one node, and each earns its demand back.

    That pays where a demand exceeds its node's replication cost. The value is then too low,
    even negative, and the flow is no plan.
    """
    with located("as-printed"):
        instance.require_plain(instead="textbook")
    return layered_model("uniform/as-printed", instance, split=False)
