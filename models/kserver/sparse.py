"""The textbook flow without the arcs that no optimum needs. It suits any metric."""

import pyomo.environ as pyo

from cacheopt.instances.kserver import KServer
from cacheopt.instances.kserver.supplies import sparse_ranges, supply_points
from cacheopt.models.kserver.core import core_model, read_plan

__all__ = ["build", "read_plan", "size"]


def build(instance: KServer) -> pyo.ConcreteModel:
    """Only the latest supply at each point may feed a request, and the extra servers of a shared start.

    That leaves at most m(n + h) arcs for m requests, n points and h servers.
    """
    first, stop = sparse_ranges(supply_points(instance), len(instance.offline_starts))
    arcs = [(i, j) for i in range(len(first)) for j in range(first[i], stop[i])]
    return core_model("kserver/sparse", instance, arcs)


def size(instance: KServer) -> int:
    first, stop = sparse_ranges(supply_points(instance), len(instance.offline_starts))
    return int((stop - first + 1).sum())
