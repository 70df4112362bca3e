"""An instance as arrays over objects p, periods t (from 0), servers j and demands d."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats, Ints, kernel
from cacheopt.costs import ROUNDING
from cacheopt.errors import NotApplicable
from cacheopt.instances.placement import Demand, Placement

MAX_PERIODS = 10_000
MAX_CELLS = 50_000_000


class Arrays(NamedTuple):
    size: Floats  # [p]
    copy_rate: Floats  # [p] the price of a copy for each unit of distance
    first_copy: Floats  # [p, j] the price of a copy in the first period; infinite if j can never hold p
    distance: Floats  # [j, j]
    fee: Floats  # [j] for each new copy
    first_demand: Ints  # [p, t] its demands run up to [p, t + 1], largest first
    amount: Floats  # [d]
    serve: Floats  # [d, j] without the processing cost; infinite if j cannot serve d


class Terms(NamedTuple):
    """What the servers charge and allow: the instance's own terms, or those of a relaxation."""

    rates: Floats  # [resource, t, j] the price of a unit of STORAGE, CONNECTIONS or LOAD
    congestion: Floats  # [j] the price of the squared load
    capacity: Floats  # [j]
    limit: Floats  # [j]


STORAGE, CONNECTIONS, LOAD = range(3)


@kernel
def copy_cost(arrays: Arrays, p: int, source: int, target: int) -> float:
    if source == target:
        return 0.0
    if arrays.distance[source, target] == np.inf:
        return np.inf
    return float(arrays.copy_rate[p] * arrays.distance[source, target] + arrays.fee[target])


def require_size(instance: Placement) -> None:
    if instance.periods > MAX_PERIODS:
        raise NotApplicable(
            f"{instance.periods:,} periods are over the limit of {MAX_PERIODS:,}. Use longer periods"
        )
    rows = (len(instance.objects) + 3) * instance.periods + len(instance.demands) + len(instance.nodes)
    if (cells := rows * len(instance.network.servers)) > MAX_CELLS:
        raise NotApplicable(
            f"(objects × periods + demands + nodes) × storing nodes is about {cells:,}, over the limit of "
            f"{MAX_CELLS:,}. Give pure clients a storage_capacity of 0, or merge objects or periods"
        )


def ordered_demands(instance: Placement) -> list[Demand]:
    position = {item.id: p for p, item in enumerate(instance.objects)}
    return sorted(instance.positive_demands, key=lambda d: (position[d.object], d.period, -d.amount))


def terms_of(instance: Placement) -> Terms:
    servers = [instance.network.nodes[j] for j in instance.network.servers]
    rates = np.zeros((3, instance.periods, len(servers)))
    rates[STORAGE] = [node.storage_cost for node in servers]
    return Terms(
        rates,
        np.array([node.processing_cost for node in servers], dtype=float),
        _limits(node.storage_capacity for node in servers),
        _limits(node.connection_limit for node in servers),
    )


def _limits(limits: Iterable[float | None]) -> Floats:
    return np.array([np.inf if limit is None else limit * (1 + ROUNDING) for limit in limits])


def arrays_of(instance: Placement, demands: list[Demand], terms: Terms) -> Arrays:
    network, periods = instance.network, instance.periods
    index, position = network.paths.index, {item.id: p for p, item in enumerate(instance.objects)}
    to_servers = np.column_stack([network.paths.distances_to(j) for j in network.servers])
    at_servers = np.array([index[j] for j in network.servers])
    size = np.array([item.size for item in instance.objects], dtype=float)
    copy_rate = size * [item.replication_factor for item in instance.objects]
    fee = np.array([network.nodes[j].replication_cost for j in network.servers], dtype=float)

    first_copy = np.full((len(size), len(fee)), np.inf)
    for copy in instance.initial_copies:
        p, source = position[copy.object], index[copy.node]
        price = np.where(at_servers == source, 0.0, at_rate(copy_rate[p], to_servers[source]) + fee)
        first_copy[p] = np.minimum(first_copy[p], price)
    first_copy[size[:, None] > terms.capacity] = np.inf

    owner, period, client = (
        np.array([(position[d.object], d.period - 1, index[d.node]) for d in demands], np.int64)
        .reshape(-1, 3)
        .T
    )
    amount = np.array([demand.amount for demand in demands], dtype=float)
    serve = at_rate((amount * size[owner])[:, None], to_servers[client])
    if instance.assignment_costs:
        flat = _flat_prices(instance)[client]
        serve = np.where(np.isnan(flat), serve, flat)
    serve[(amount[:, None] > terms.limit) | np.isinf(first_copy)[owner]] = np.inf
    slots = np.arange(len(size))[:, None] * periods + np.arange(periods + 1)
    first_demand = np.searchsorted(owner * periods + period, slots)
    return Arrays(size, copy_rate, first_copy, to_servers[at_servers], fee, first_demand, amount, serve)


def at_rate(rate: Floats, distance: Floats) -> Floats:
    """No path stays no path at a rate of 0."""
    with np.errstate(invalid="ignore"):
        return np.where(np.isinf(distance), np.inf, rate * distance)


def _flat_prices(instance: Placement) -> Floats:
    """[node, j]; NaN where there is none."""
    network = instance.network
    column = {server: j for j, server in enumerate(network.servers)}
    prices = np.full((len(network.nodes), len(column)), np.nan)
    for pair in instance.assignment_costs:
        if pair.server in column:
            prices[network.paths.index[pair.node], column[pair.server]] = pair.cost
    return prices
