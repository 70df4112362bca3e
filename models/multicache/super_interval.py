"""One variable for each super-interval that fits its cache."""

from collections import defaultdict

import numpy as np
import pyomo.environ as pyo

from cacheopt.compiled import Ints
from cacheopt.instances.multicache import MultiCache, MultiCachePlan, Snapshot
from cacheopt.instances.multicache.instant import Instant
from cacheopt.models import MAX_VARIABLES
from cacheopt.models.multicache.core import add_assignment, blocks, core_model, read_servers
from cacheopt.solvers.compiler import mark_whole


def build(instance: MultiCache) -> pyo.ConcreteModel:
    """v[j, a, b] = 1 if cache j has a super-interval from request a to request b, where t[b] − t[a] ≤ B[j].

        minimise   Σ c[j] · v[j, a, b] + Σ d[i, j] · x[i, j]
        such that  Σ_j x[i, j] = 1
                   Σ_ab (t[b] − t[a]) · v[j, a, b] ≤ B[j]
                   x[i, j] ≤ live[i, j] = Σ v[j, a, b]   over a ≤ i ≤ b

    `live` is written as a running total, which keeps the matrix sparse. x may stay continuous: once v is
    whole, the cheapest cache that spans a request is an optimal choice. Connections that cost more than a
    stream of one's own are left out, and a cache with free streams has only x.
    """
    return core_model("multicache/super-interval", instance, _add_instant)


def _add_instant(m: pyo.Block, instant: Instant) -> None:
    time, capacity, server_cost = (
        instant.times.tolist(),
        instant.capacity.tolist(),
        instant.server_cost.tolist(),
    )
    add_assignment(m, instant, instant.worthwhile, pyo.Reals)
    spans = {
        j: [(a, b) for k, a in enumerate(ends.tolist()) for b in ends[k : reach[k]].tolist()]
        for j, (ends, reach) in _end_points(instant).items()
    }
    m.STORING = pyo.Set(initialize=list(spans))
    m.SPANS = pyo.Set(dimen=3, initialize=[(j, a, b) for j in spans for a, b in spans[j]])
    m.v = pyo.Var(m.SPANS, domain=pyo.Binary)
    m.live = pyo.Var(m.REQUESTS, m.STORING, bounds=(0, len(time)))
    mark_whole(m.model(), m.x, m.live)
    starting, ending = defaultdict(list), defaultdict(list)
    for (j, a, b), v in m.v.items():
        starting[a, j].append(v)
        ending[b, j].append(v)

    @m.Constraint(m.STORING)
    def fits(m: pyo.Block, j: int) -> pyo.Expression:
        stored = [(time[b] - time[a]) * m.v[j, a, b] for a, b in spans[j] if time[b] > time[a]]
        return sum(stored) <= capacity[j] if stored else pyo.Constraint.Skip

    @m.Constraint(m.REQUESTS, m.STORING)
    def running_total(m: pyo.Block, i: int, j: int) -> pyo.Expression:
        carried = m.live[i - 1, j] - sum(ending[i - 1, j]) if i else 0
        return m.live[i, j] == carried + sum(starting[i, j])

    @m.Constraint(m.PAIRS)
    def spanned(m: pyo.Block, i: int, j: int) -> pyo.Expression:
        return m.x[i, j] <= m.live[i, j] if j in m.STORING else pyo.Constraint.Skip

    m.streams = pyo.Expression(expr=sum(server_cost[j] * m.v[j, a, b] for j, a, b in m.SPANS))


def _end_points(instant: Instant) -> dict[int, tuple[Ints, Ints]]:
    """For each cache with a server cost: the requests it may serve, and how far into them each reaches."""
    points: dict[int, tuple[Ints, Ints]] = {}
    worthwhile = instant.worthwhile
    for j in np.flatnonzero(instant.server_cost).tolist():
        ends = np.flatnonzero(worthwhile[:, j])
        times = instant.times[ends]
        points[j] = ends, np.searchsorted(times, times + instant.capacity[j], side="right")
    return points


def read_plan(instance: MultiCache, model: pyo.ConcreteModel) -> MultiCachePlan:
    return MultiCachePlan(tuple(_snapshot(block, instant) for instant, block in blocks(instance, model)))


def _snapshot(m: pyo.Block, instant: Instant) -> Snapshot:
    servers = read_servers(m, instant)
    free = [(j, i, i) for i, j in enumerate(servers.tolist()) if j not in m.STORING]
    return instant.snapshot(servers, free + [span for span, v in m.v.items() if v.value > 0.5])


def size(instance: MultiCache) -> int:
    variables = sum(2 * instant.delivery.size for instant in instance.instants)
    if variables > MAX_VARIABLES:  # counting the spans too would only delay the refusal
        return variables
    return variables + sum(
        int((reach - np.arange(len(reach))).sum())
        for instant in instance.instants
        for _, reach in _end_points(instant).values()
    )
