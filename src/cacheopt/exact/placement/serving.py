"""The best way to serve one period's demands from given holders."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from cacheopt.budget import Stopped
from cacheopt.costs import ROUNDING
from cacheopt.exact.mip import built, solve_rounds
from cacheopt.exact.placement.part import search_for
from cacheopt.instances.placement import Demand, Network
from cacheopt.instances.placement.instance import Holders, instance_on
from cacheopt.instances.placement.plan import decision_in
from cacheopt.models.placement import product
from cacheopt.solvers.solver import Solver

_MOST_LISTED = 200_000  # assignments × servers; beyond that a MIP is quicker


class Serving(NamedTuple):
    servers: dict[tuple[str, str], str] | None  # by (node, object); None if no way was found
    bound: float  # on transmission and processing; infinite if there is no way


def best_serving(
    network: Network, holders: Holders, demands: Sequence[Demand], solver: Solver, seconds: float = math.inf
) -> Serving:
    """The holders must keep to the storage capacities."""
    options = [
        {j: cost for j in holders[demand.object] if (cost := network.serve_cost(demand, j)) < math.inf}
        for demand in demands
    ]
    if not all(options):
        return Serving(None, math.inf)
    nodes = {j: network.nodes[j] for costs in options for j in costs}
    if not any(node.processing_cost for node in nodes.values()):
        cheapest = [dict([min(costs.items(), key=lambda option: option[1])]) for costs in options]
        if (serving := _by_listing(network, demands, cheapest)).servers is not None:
            return serving
    if sum(math.log(len(costs)) for costs in options) <= math.log(max(1, _MOST_LISTED / len(nodes))):
        return _by_listing(network, demands, options)
    return _by_mip(network, holders, demands, solver, seconds)


def _by_listing(network: Network, demands: Sequence[Demand], options: list[dict[str, float]]) -> Serving:
    """Assignment number n gives each demand the server that its digit of n names."""
    numbers = np.arange(math.prod(len(costs) for costs in options))
    total, digits = np.zeros(len(numbers)), []
    used = {j: np.zeros((2, len(numbers))) for j in {j for costs in options for j in costs}}
    for demand, costs in zip(demands, options, strict=True):
        numbers, digit = np.divmod(numbers, len(costs))
        digits.append(digit.astype(np.int32) if len(costs) > 1 else None)
        for position, (j, cost) in enumerate(costs.items()):
            total += cost * (digit == position)
            used[j] += np.outer([demand.amount, network.load(demand)], digit == position)
    for j, (amount, load) in sorted(used.items()):
        node = network.nodes[j]
        total += node.processing_cost * load**2
        if node.connection_limit is not None:
            total[amount > node.connection_limit * (1 + ROUNDING)] = np.inf
    best = int(total.argmin())
    if total[best] == np.inf:
        return Serving(None, math.inf)
    chosen = (list(costs)[0 if d is None else d[best]] for costs, d in zip(options, digits, strict=True))
    return Serving({(d.node, d.object): j for d, j in zip(demands, chosen, strict=True)}, float(total[best]))


def _by_mip(
    network: Network, holders: Holders, demands: Sequence[Demand], solver: Solver, seconds: float
) -> Serving:
    """One period that starts with these holders, must keep them, and pays no rent."""
    nodes = {j: replace(node, storage_cost=0.0) for j, node in network.nodes.items()}
    free = Network(1, nodes, network.objects, network.edges, network.flat_prices)
    part = instance_on(free, 1, holders, (replace(demand, period=1) for demand in demands))
    search = search_for(part, solver, seconds)
    if not search.done:
        with suppress(Stopped):
            model = built(part, product, search.budget)
            for (j, item, _), holds in model.holds.items():
                holds.fix(int(j in holders[item]))
            for bound in solve_rounds(part, search, product, model):
                search.prove(bound)
    return Serving(None if search.plan is None else dict(decision_in(search.plan, 1).servers), search.bound)
