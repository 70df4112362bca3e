"""The interval IP, with a row that keeps each stored gap within reach of its stream."""

import numpy as np
import pyomo.environ as pyo

from cacheopt.instances.multicache import MultiCache
from cacheopt.instances.multicache.instant import Instant
from cacheopt.models import MAX_VARIABLES
from cacheopt.models.multicache import textbook
from cacheopt.models.multicache.core import add_assignment, core_model
from cacheopt.models.multicache.textbook import add_buffers, read_plan

__all__ = ["build", "read_plan", "size"]

_TERMS_FOR_A_VARIABLE = 20  # Pyomo spends about as much on either


def build(instance: MultiCache) -> pyo.ConcreteModel:
    """`textbook`, and for each request i and cache j:

        z[i, j] ≤ Σ y[a, j]   over the requests a < i with t[i] − t[a] ≤ B[j]

    No super-interval is longer than its cache, so its stream starts within that window. Connections that
    cost more than a stream of one's own are left out, and a cache with free streams has only x.
    """
    return core_model("multicache/window", instance, _add_instant)


def _add_instant(m: pyo.Block, instant: Instant) -> None:
    add_assignment(m, instant, instant.worthwhile, pyo.Binary)
    add_buffers(m, instant, np.flatnonzero(instant.server_cost).tolist())

    @m.Constraint(m.REQUESTS, m.STORING)
    def within_reach(m: pyo.Block, i: int, j: int) -> pyo.Expression:
        earliest = int(np.searchsorted(instant.times, instant.times[i] - instant.capacity[j]))
        return m.z[i, j] <= sum(m.y[a, j] for a in range(earliest, i))


def size(instance: MultiCache) -> int:
    variables = textbook.size(instance)
    if variables > MAX_VARIABLES:  # counting the terms too would only delay the refusal
        return variables
    terms = sum(
        int((np.arange(len(instant.times)) - np.searchsorted(instant.times, instant.times - capacity)).sum())
        for instant in instance.instants
        for capacity in instant.capacity[instant.server_cost > 0]
    )
    return variables + terms // _TERMS_FOR_A_VARIABLE
