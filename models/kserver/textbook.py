"""The flow of Chrobak, Karloff, Payne and Vishwanathan, "New Results on Server Problems"."""

import pyomo.environ as pyo

from cacheopt.instances.kserver import KServer
from cacheopt.models.kserver.core import core_model, read_plan

__all__ = ["build", "read_plan", "size"]


def build(instance: KServer) -> pyo.ConcreteModel:
    """A request may be served from any start, or by the server of any earlier request."""
    h = len(instance.offline_starts)
    arcs = [(i, j) for j in range(len(instance.requests)) for i in range(h + j)]
    return core_model("kserver/textbook", instance, arcs)


def size(instance: KServer) -> int:
    h, m = len(instance.offline_starts), len(instance.requests)
    return (h + m) + h * m + m * (m - 1) // 2
