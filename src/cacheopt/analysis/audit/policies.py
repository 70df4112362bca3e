"""The built-in policies for all objects at once. Tests hold them equal to `run` on each object's instance.

They differ only in their leases: each serves from the nearest copy, and the requester then keeps its
copy for at least the lease.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.analysis.audit.demand import Demand
from cacheopt.analysis.audit.routes import Routes, pay_path
from cacheopt.compiled import Floats, Ints, kernel
from cacheopt.costs import ROUNDING


class Leases(NamedTuple):
    """In steps. The longer of the two applies."""

    by_route: Ints  # the entry that served the request
    by_request: Ints


class Bill(NamedTuple):
    storage: Floats  # by object
    transfer: Floats
    by_node: Floats  # its storage, and the transfers into it
    hits: int


def built_in(demand: Demand, routes: Routes) -> dict[str, Leases]:
    target = np.repeat(np.arange(len(routes.rent)), np.diff(routes.first))
    rent = routes.rent[target]
    return {
        "origin-only": fixed_ttl(demand, routes, 0),
        "keep-everywhere": fixed_ttl(demand, routes, np.inf),
        "break-even": _online(demand, _steps_worth(routes.from_origin[target], rent)),
        "store": _online(demand, _steps_worth(routes.distance / 2, rent)),
    }


def fixed_ttl(demand: Demand, routes: Routes, steps: float) -> Leases:
    return _online(demand, np.full(len(routes.source), float(steps)))


def hindsight(demand: Demand, routes: Routes) -> Leases:
    """Keep a copy for its next request if that beats a fetch from the origin. On a star this is optimal."""
    pays = routes.rent[demand.node] * demand.idle <= routes.from_origin[demand.node] * (1 + ROUNDING / 1000)
    return Leases(np.zeros(len(routes.source), np.int64), demand.idle * demand.recurs * pays)


def _steps_worth(price: Floats, rent: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.asarray(np.divide(price, rent, out=np.full(len(price), np.inf), where=rent > 0))


def _online(demand: Demand, steps: Floats) -> Leases:
    """Rounded down as the online algorithms do it, so that 0.3 / 0.1 reaches step 3."""
    steps = np.minimum(steps, demand.end)
    nearest = np.rint(steps)
    whole = np.where(np.abs(steps - nearest) <= 5e-13 * steps, nearest, np.floor(steps))
    return Leases(whole.astype(np.int64), np.zeros(len(demand.time), np.int64))


@kernel
def play(demand: Demand, routes: Routes, leases: Leases) -> Bill:
    storage, transfer = np.zeros(len(demand.gigabytes)), np.zeros(len(demand.gigabytes))
    by_node, hits = np.zeros(len(routes.rent)), 0
    expiry, paid_in = np.full(len(routes.rent), -1), np.full(len(routes.edge_price), -1)
    for item, gigabytes in enumerate(demand.gigabytes):
        expiry[routes.origin] = demand.end
        step = demand.first[item]  # a step is known by its first request
        for request in range(demand.first[item], demand.first[item + 1]):
            node, now = demand.node[request], demand.time[request]
            if now != demand.time[step]:
                step = request
            entry = routes.first[node]
            hits += int(expiry[node] >= now)
            while expiry[routes.source[entry]] < now:
                entry += 1
            transfer[item] += gigabytes * pay_path(routes, entry, paid_in, step, gigabytes, by_node)
            paid_until = max(expiry[node], now)
            lease = max(leases.by_route[entry], leases.by_request[request])
            expiry[node] = max(paid_until, min(now + lease, demand.end))
            rent = gigabytes * routes.rent[node] * (expiry[node] - paid_until)
            storage[item] += rent
            by_node[node] += rent
        for request in range(demand.first[item], demand.first[item + 1]):
            expiry[demand.node[request]] = -1
    return Bill(storage, transfer, by_node, hits)
