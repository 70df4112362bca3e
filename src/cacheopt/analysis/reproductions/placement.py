"""The errors in (1)-(10) of Drwal's "Competitive Algorithms for Online Data Placement..."."""

from typing import Any

import pyomo.environ as pyo

from cacheopt.analysis.reproductions.records import Erratum, Study
from cacheopt.api.loading import load
from cacheopt.api.solving import solve
from cacheopt.solvers.solver import Solver

_TRAP, _ONE_PERIOD = "placement/myopic-trap", "placement/no-relay"


def _printed_optimum(instance: Any, from_every_node: bool) -> float:
    """(1)-(3) for an instance with one object, no limits and no processing cost."""
    network, (item,) = instance.network, instance.objects
    nodes, amount = list(network.nodes), {(d.node, d.period): d.amount for d in instance.positive_demands}
    m, periods = pyo.ConcreteModel(), range(1, instance.periods + 1)
    m.x, m.z = (pyo.Var(nodes, nodes, periods, domain=pyo.Binary) for _ in range(2))
    m.rows = pyo.ConstraintList()
    for i, j, t in m.x:
        if i == j:
            m.rows.add(sum(m.x[i, server, t] for server in nodes) == 1)
        sources = [m.z[k, j, t] for k in nodes]
        for bought in sources if from_every_node else [sum(sources)]:
            m.rows.add(m.x[i, j, t] <= bought)
    m.cost = pyo.Objective(
        expr=sum(
            item.size
            * network.distance(i, j)
            * (amount.get((i, t), 0) * m.x[i, j, t] + item.replication_factor * m.z[i, j, t])
            for i, j, t in m.x
        )
    )
    return Solver().solve_model(m).bound


def _against_the_optimum(reading: str, *, from_every_node: bool) -> tuple[bool, str]:
    instance = load(f"example:{_TRAP}")
    printed, best = _printed_optimum(instance, from_every_node), solve(instance).cost or 0
    return abs(printed - best) > 1e-6, f"{reading}: {printed:g} against {best:g}"


def _last_period_is_free() -> tuple[bool, str]:
    """Storage is free in the example, so a last period without demand costs nothing."""
    data = load(f"example:{_ONE_PERIOD}").to_dict()
    earlier = [demand for demand in data["demands"] if demand["period"] < data["periods"]]
    printed, best = solve(data | {"demands": earlier}).cost or 0, solve(data).cost or 0
    return printed < best, f"without the last period: {printed:g} against {best:g}"


STUDIES: dict[str, Study] = {}

ERRATA = [
    Erratum(
        "(3)",
        "z is priced as a transfer but used as presence, so a server buys from every node in every period",
        "Keep holding and copying in separate variables",
        _TRAP,
        lambda: _against_the_optimum("as printed", from_every_node=True),
    ),
    Erratum(
        "(2)-(5)",
        "Nothing links the periods and a source need not hold the object, so a node can copy from itself",
        "Let a copy come only from a holder of the period before",
        _TRAP,
        lambda: _against_the_optimum("with one source in (3)", from_every_node=False),
    ),
    Erratum(
        "(7)-(10)",
        "The recursion steps back in time, and charges the periods 0 to T − 1, so the last one is free",
        "Step to t + 1 and charge the periods 1 to T",
        _ONE_PERIOD,
        _last_period_is_free,
    ),
]
