"""For each object, the cheapest plan known and a bound on how cheap any plan can be."""

import numpy as np

from cacheopt.analysis.audit.batches import Priced
from cacheopt.analysis.audit.demand import Demand
from cacheopt.analysis.audit.policies import Leases, hindsight, play
from cacheopt.analysis.audit.routes import Routes
from cacheopt.compiled import Floats, Ints
from cacheopt.costs import ROUNDING, WITHOUT_UNIT

_ON_FILE = -1  # in place of a policy: the plan is among `_priced`


class Ledger:
    def __init__(self, demand: Demand, routes: Routes) -> None:
        self._demand, self._routes = demand, routes
        self._policies = [hindsight(demand, routes)]
        self.storage, self.transfer, *_ = play(demand, routes, self._policies[0])
        self._winner = np.zeros(len(demand.gigabytes), np.int64)
        self._priced: dict[int, Priced] = {}
        self._bound = _quick_bound(demand, routes)
        self._proved = np.zeros(len(demand.gigabytes), bool)

    @property
    def cost(self) -> Floats:
        return self.storage + self.transfer

    @property
    def bound(self) -> Floats:
        cost = self.cost
        return np.where(self._bound >= cost * (1 - ROUNDING), cost, self._bound)

    def open_beyond(self, gap: float) -> Ints:
        """The objects that are neither proved nor within this gap."""
        return np.flatnonzero(~self._proved & (self._bound < self.cost * (1 - gap - ROUNDING)))

    def offer_policy(self, leases: Leases, storage: Floats, transfer: Floats) -> None:
        cheaper = storage + transfer < self.cost * (1 - ROUNDING / 1000)
        if cheaper.any():
            self._winner[cheaper] = len(self._policies)
            self._policies.append(leases)
            self.storage[cheaper], self.transfer[cheaper] = storage[cheaper], transfer[cheaper]

    def offer(self, item: int, priced: Priced) -> None:
        size = self._demand.gigabytes[item]
        if size * (priced.storage + priced.transfer) < self.storage[item] + self.transfer[item]:
            self.storage[item], self.transfer[item] = size * priced.storage, size * priced.transfer
            self._winner[item], self._priced[item] = _ON_FILE, priced
        self._bound[item] = max(self._bound[item], size * priced.bound)
        self._proved[item] |= priced.proved
        if self._bound[item] > (self.storage[item] + self.transfer[item]) * (1 + WITHOUT_UNIT):
            raise RuntimeError(f"object {item} has a plan below its bound. This is a fault in cacheopt")

    def by_node(self) -> Floats:
        total = np.zeros(len(self._routes.rent))
        for number, leases in enumerate(self._policies):
            won = self._demand._replace(gigabytes=self._demand.gigabytes * (self._winner == number))
            total += play(won, self._routes, leases).by_node
        for item, priced in sorted(self._priced.items()):
            for node, cost in priced.by_node.items():
                total[node] += self._demand.gigabytes[item] * cost
        return total


def _quick_bound(demand: Demand, routes: Routes) -> Floats:
    """The object enters each location once, and between two requests there it stays or enters again.

    No plan can pay for two of these with one transfer or one step of storage, so they add up. On a star
    the sum is the optimum. Every plan also contains a path from the origin to the farthest location.
    """
    if not len(demand.node):
        return np.zeros(0)
    way_in = routes.cheapest_way_in[demand.node]
    # A location's last request stands for its first fetch.
    each = np.where(demand.recurs, np.minimum(way_in, routes.rent[demand.node] * demand.idle), way_in)
    farthest = np.maximum.reduceat(routes.from_origin[demand.node], demand.first[:-1])
    return np.asarray(demand.gigabytes * np.maximum(np.add.reduceat(each, demand.first[:-1]), farthest))
