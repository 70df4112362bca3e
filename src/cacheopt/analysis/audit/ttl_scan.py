"""The cost of every fixed TTL at once.

Under a TTL a copy is alive exactly if its node's last request is at most that old, whatever was a hit.
So storage grows with the TTL, piece by straight piece, and transfer changes only where the TTL reaches
the age of a nearer copy. The best TTL is therefore 0 or one of those ages, and all of them are tried.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.analysis.audit.demand import Demand, per_request
from cacheopt.analysis.audit.routes import Routes, pay_path
from cacheopt.compiled import Floats, Ints, kernel

_NEVER = -(2**62)
_TIE = 1e-11


class TtlScan:
    """TTLs are in steps."""

    def __init__(self, demand: Demand, routes: Routes) -> None:
        self._least_transfer, ages, savings = _savings(demand, routes)
        order = np.argsort(ages)
        self._ages, self._saved_beyond = ages[order], _sums_from(savings[order])
        order = np.argsort(demand.idle)
        rents = (per_request(demand, demand.gigabytes) * routes.rent[demand.node])[order]
        self._spells, self._rent_beyond = demand.idle[order], _sums_from(rents)
        self._paid_within = np.concatenate([[0], np.cumsum(rents * self._spells)])

    def storage(self, ttls: Ints) -> Floats:
        """After each request a copy is kept for the TTL or for its idle spell, whichever is shorter."""
        shorter = np.searchsorted(self._spells, ttls)
        return np.asarray(self._paid_within[shorter] + ttls * self._rent_beyond[shorter])

    def transfer(self, ttls: Ints) -> Floats:
        return np.asarray(
            self._least_transfer + self._saved_beyond[np.searchsorted(self._ages, ttls, "right")]
        )

    def best(self) -> int:
        """On a tie, the shortest."""
        ttls = np.append(0, self._ages)
        costs = self.storage(ttls) + self.transfer(ttls)
        return int(ttls[np.argmax(costs <= costs.min() * (1 + _TIE))])


def _sums_from(values: Floats) -> Floats:
    return np.append(np.cumsum(values[::-1])[::-1], 0)


class _Marks(NamedTuple):
    """Each pricing of a step is a trial with a number of its own, so its marks need no clearing."""

    last_request: Ints  # by node, for the object at hand
    here: Ints  # by node: the latest trial that brought it the object
    paid_in: Ints  # by edge: the latest trial that paid for it
    by_node: Floats  # only for `pay_path` to write to


@kernel
def _savings(demand: Demand, routes: Routes) -> tuple[float, Ints, Floats]:
    """The transfer cost with no expiry, and each age with what a TTL saves by reaching it."""
    least, ages, savings = 0.0, [np.int64(0)], [0.0]
    last_request, here = np.full(len(routes.rent), _NEVER), np.full(len(routes.rent), -1)
    marks = _Marks(last_request, here, np.full(len(routes.edge_price), -1), np.zeros(len(routes.rent)))
    trial = 0
    for item, gigabytes in enumerate(demand.gigabytes):
        start = stop = demand.first[item]
        while start < demand.first[item + 1]:
            now = last_request[routes.origin] = demand.time[start]
            while stop < demand.first[item + 1] and demand.time[stop] == now:
                stop += 1
            # Price the step under ever shorter TTLs, each of which just loses the oldest copy in use.
            nodes, trial = demand.node[start:stop], trial + 1
            price, oldest = _price_step(routes, marks, trial, nodes, now, demand.end, gigabytes)
            least += price
            while oldest > 0:
                ages.append(np.int64(oldest))
                trial, cheaper = trial + 1, price
                price, oldest = _price_step(routes, marks, trial, nodes, now, oldest - 1, gigabytes)
                savings.append(price - cheaper)
            for node in nodes:
                last_request[node] = now
            start = stop
        for node in demand.node[demand.first[item] : stop]:
            last_request[node] = _NEVER
    return least, np.array(ages), np.array(savings)


@kernel
def _price_step(
    routes: Routes, marks: _Marks, trial: int, nodes: Ints, now: int, ttl: int, gigabytes: float
) -> tuple[float, int]:
    """What the requests at `nodes` pay under this TTL, and the age of the oldest copy that they use."""
    last_request, here, paid_in, by_node = marks
    price, oldest = 0.0, 0
    for node in nodes:
        entry = routes.first[node]
        while here[routes.source[entry]] != trial and now - last_request[routes.source[entry]] > ttl:
            entry += 1
        if here[routes.source[entry]] != trial:
            oldest = max(oldest, now - last_request[routes.source[entry]])
        price += gigabytes * pay_path(routes, entry, paid_in, trial, 0.0, by_node)
        here[node] = trial
    return price, oldest
