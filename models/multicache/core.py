"""What the formulations share: the assignment, and the peak over the instants of a clip that ends."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from cacheopt.compiled import Flags, Ints
from cacheopt.costs import cost_unit
from cacheopt.instances.multicache import MultiCache
from cacheopt.instances.multicache.instant import Instant
from cacheopt.solvers.compiler import mark_whole

_MOST_UNITS = 1e7
_NEGLIGIBLE = 1e-2  # in units. Given a price near its tolerance, a solver may call the model infeasible


def core_model(
    name: str, instance: MultiCache, add_instant: Callable[[pyo.Block, Instant], None]
) -> pyo.ConcreteModel:
    """`add_instant` fills a block with variables, rows, and the expressions `streams` and `delivery`.

    With one instant, that block is the model itself. With several, they are `instant[s]`, and the
    objective is a variable `peak` that is at least the cost of each.
    """
    m = pyo.ConcreteModel(name)
    instants = instance.instants
    if len(instants) == 1:
        add_instant(m, instants[0])
        m.cost = pyo.Objective(expr=m.streams + m.delivery)
        return m

    # Here prices stand in rows, where a solver's tolerances are absolute. So they are counted in a unit.
    ceiling = max((float(i.alone[i.connected.any(axis=1)].sum()) for i in instants), default=0.0)
    unit = cost_unit(instance.prices())
    whole = unit is not None and ceiling <= unit * _MOST_UNITS
    unit = (
        unit if unit and whole else ceiling / _MOST_UNITS or min(filter(None, instance.prices()), default=1)
    )
    most = 2 * round(ceiling / unit) + 1
    m.INSTANTS = pyo.Set(initialize=range(len(instants)))
    m.instant = pyo.Block(m.INSTANTS)
    for s, instant in enumerate(instants):
        add_instant(m.instant[s], _in_units(instant, unit, most, whole))
    m.peak = pyo.Var(bounds=(0, most))
    if whole:
        mark_whole(m, m.peak)

    @m.Constraint(m.INSTANTS)
    def under_peak(m: pyo.Model, s: int) -> pyo.Expression:
        return m.instant[s].streams + m.instant[s].delivery <= m.peak

    m.cost = pyo.Objective(expr=unit * m.peak)
    return m


def _in_units(instant: Instant, unit: float, most: float, whole: bool) -> Instant:
    """A price above `most` never pays, not even in the LP, so it need not be any higher."""
    delivery, server_cost = (np.minimum(p / unit, most) for p in (instant.delivery, instant.server_cost))
    if whole:
        delivery, server_cost = np.rint(delivery), np.rint(server_cost)
    delivery, server_cost = (np.where(p < _NEGLIGIBLE, 0.0, p) for p in (delivery, server_cost))
    return replace(instant, delivery=np.where(instant.connected, delivery, np.inf), server_cost=server_cost)


def blocks(instance: MultiCache, model: pyo.ConcreteModel) -> Iterator[tuple[Instant, pyo.Block]]:
    """Each instant with its part of the model."""
    for s, instant in enumerate(instance.instants):
        yield instant, model if len(instance.instants) == 1 else model.instant[s]


def add_assignment(m: pyo.Block, instant: Instant, allowed: Flags, domain: pyo.Set) -> None:
    """x[i, j] for the allowed PAIRS of a request i and a cache j, with Σ_j x[i, j] = 1, and its cost."""
    m.REQUESTS = pyo.Set(initialize=range(len(instant.times)))
    m.CACHES = pyo.Set(initialize=range(len(instant.caches)))
    m.PAIRS = pyo.Set(dimen=2, initialize=[(i, j) for i, j in np.argwhere(allowed).tolist()])
    m.x = pyo.Var(m.PAIRS, domain=domain, bounds=(0, 1))

    @m.Constraint(m.REQUESTS)
    def served_once(m: pyo.Block, i: int) -> pyo.Expression:
        shares = [m.x[i, j] for j in m.CACHES if allowed[i, j]]
        return sum(shares) == 1 if shares else pyo.Constraint.Infeasible

    m.delivery = pyo.Expression(expr=sum(float(instant.delivery[pair]) * m.x[pair] for pair in m.PAIRS))


def read_servers(m: pyo.Block, instant: Instant) -> Ints:
    """For each request, the cache with the largest share of it."""
    shares = np.zeros(instant.delivery.shape)
    for pair, x in m.x.items():
        shares[pair] = x.value
    servers: Ints = shares.argmax(axis=1)
    return servers
