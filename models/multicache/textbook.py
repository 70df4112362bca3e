"""The interval IP of Andrews and Munagala, "Online Algorithms for Caching Multimedia Streams", section 4."""

from collections.abc import Sequence

import pyomo.environ as pyo

from cacheopt.instances.multicache import MultiCache, MultiCachePlan, Snapshot
from cacheopt.instances.multicache.instant import Instant, spans_of
from cacheopt.models.multicache.core import add_assignment, blocks, core_model, read_servers


def build(instance: MultiCache) -> pyo.ConcreteModel:
    """Requests i are in time order, and Δ[i] is the gap before i. For each cache j:

        x[i, j]  j serves i      y[i, j]  a server stream starts at i      z[i, j]  j stores the gap before i

        minimise   Σ c[j] · y[i, j] + Σ d[i, j] · x[i, j]
        such that  Σ_j x[i, j] = 1
                   Σ_i Δ[i] · z[i, j] ≤ B[j]
                   z[i, j] ≤ z[i − 1, j] + y[i − 1, j],   z[first, j] = 0
                   x[i, j] ≤ y[i, j] + z[i, j]

    The LP is weak: a fraction of one stream can feed a fraction of a buffer far longer than the cache.
    """
    return core_model("multicache/textbook", instance, _add_instant)


def _add_instant(m: pyo.Block, instant: Instant) -> None:
    add_assignment(m, instant, instant.connected, pyo.Binary)
    add_buffers(m, instant, range(len(instant.caches)))


def add_buffers(m: pyo.Block, instant: Instant, caches: Sequence[int]) -> None:
    """y and z for these caches, and the rows that tie them to x."""
    gap, capacity, server_cost = (
        instant.gaps.tolist(),
        instant.capacity.tolist(),
        instant.server_cost.tolist(),
    )
    m.STORING = pyo.Set(initialize=caches)
    m.y = pyo.Var(m.REQUESTS, m.STORING, domain=pyo.Binary)
    m.z = pyo.Var(m.REQUESTS, m.STORING, domain=pyo.Binary)

    @m.Constraint(m.STORING)
    def fits(m: pyo.Block, j: int) -> pyo.Expression:
        stored = [gap[i] * m.z[i, j] for i in m.REQUESTS if gap[i]]
        return sum(stored) <= capacity[j] if stored else pyo.Constraint.Skip

    @m.Constraint(m.REQUESTS, m.STORING)
    def fed(m: pyo.Block, i: int, j: int) -> pyo.Expression:
        return m.z[i, j] <= (m.z[i - 1, j] + m.y[i - 1, j] if i else 0)

    @m.Constraint(m.PAIRS)
    def spanned(m: pyo.Block, i: int, j: int) -> pyo.Expression:
        return m.x[i, j] <= m.y[i, j] + m.z[i, j] if j in m.STORING else pyo.Constraint.Skip

    m.streams = pyo.Expression(expr=sum(server_cost[j] * m.y[i, j] for i, j in m.y))


def read_plan(instance: MultiCache, model: pyo.ConcreteModel) -> MultiCachePlan:
    return MultiCachePlan(tuple(_snapshot(block, instant) for instant, block in blocks(instance, model)))


def _snapshot(m: pyo.Block, instant: Instant) -> Snapshot:
    servers = read_servers(m, instant)
    spans = [(j, i, i) for i, j in enumerate(servers.tolist()) if j not in m.STORING]
    for j in m.STORING:
        starts, stores = ([v[i, j].value > 0.5 for i in m.REQUESTS] for v in (m.y, m.z))
        spans += spans_of(j, starts, stores)
    return instant.snapshot(servers, spans)


def size(instance: MultiCache) -> int:
    return 3 * len(instance.caches) * sum(stop - first for _, first, stop in instance.playing_sets)
