"""For each object, the cheapest plan known and a bound on how cheap any plan can be."""

from collections.abc import Callable

import numpy as np

from cacheopt.analysis.audit.batches import Priced
from cacheopt.analysis.audit.demand import Demand
from cacheopt.analysis.audit.pairs import Pairs
from cacheopt.analysis.audit.policies import Bill, Leases, hindsight, play
from cacheopt.analysis.audit.routes import Routes
from cacheopt.compiled import Floats, Ints
from cacheopt.costs import ROUNDING, WITHOUT_UNIT

_ON_FILE = -1  # in place of a policy: the plan is among `_priced`


class Ledger:
    def __init__(self, demand: Demand, routes: Routes) -> None:
        self._demand, self._routes = demand, routes
        self.storage: Floats = np.full(len(demand.gigabytes), np.inf)
        self.transfer = self.storage.copy()
        self._policies: list[Callable[[Floats], Floats]] = []  # from the objects' sizes to the cost by node
        self._winner = np.zeros(len(demand.gigabytes), np.int64)
        self._priced: dict[int, Priced] = {}
        self._bound = _quick_bound(demand, routes)
        self._proved = np.zeros(len(demand.gigabytes), bool)
        leases = hindsight(demand, routes)
        self.offer_policy(leases, play(demand, routes, leases))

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

    def offer_policy(self, leases: Leases, bill: Bill) -> None:
        def by_node(gigabytes: Floats) -> Floats:
            return play(self._demand._replace(gigabytes=gigabytes), self._routes, leases).by_node

        cheaper = np.flatnonzero(bill.storage + bill.transfer < self.cost * (1 - ROUNDING / 1000))
        if len(cheaper):
            self._adopt(cheaper, bill.storage[cheaper], bill.transfer[cheaper], by_node)

    def settle(self, pairs: Pairs) -> None:
        sizes = self._demand.gigabytes[pairs.objects]
        self._adopt(pairs.objects, sizes * pairs.storage, sizes * pairs.transfer, pairs.by_node)
        self._bound[pairs.objects] = self.cost[pairs.objects]

    def _adopt(
        self, objects: Ints, storage: Floats, transfer: Floats, by_node: Callable[[Floats], Floats]
    ) -> None:
        self._winner[objects] = len(self._policies)
        self._policies.append(by_node)
        self.storage[objects], self.transfer[objects] = storage, transfer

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
        for number, by_node in enumerate(self._policies):
            total += by_node(self._demand.gigabytes * (self._winner == number))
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
