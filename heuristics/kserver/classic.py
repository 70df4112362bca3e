"""The nearest server, and the eviction rules of paging. All of them work on any metric."""

import itertools
from collections import OrderedDict

import numpy as np

from cacheopt.budget import Budget
from cacheopt.exact.kserver.belady import belady_schedule
from cacheopt.heuristics.kserver.online import Fleet
from cacheopt.instances.kserver import KServer, KServerPlan
from cacheopt.instances.kserver.plan import plan_of


class Greedy:
    """Send the nearest server. One server may then shuttle for ever while the others look on."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._points = np.array([fleet.space.index[str(node)] for node in fleet.positions])

    def serve(self, node: str) -> int:
        server, space = self._fleet.on(node), self._fleet.space
        if server is None:
            server = space.first_least(space.distances_to(space.index[node], self._points))
            self._points[server] = space.index[node]
        return server


class Lru:
    """Send the server that served longest ago."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._oldest_first = OrderedDict.fromkeys(range(len(fleet.positions)))

    def serve(self, node: str) -> int:
        server = self._fleet.on(node)
        if server is None:
            server = next(iter(self._oldest_first))
        self._oldest_first.move_to_end(server)
        return server


class Fifo:
    """Send the server that moved longest ago: they simply take turns."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._turns = itertools.cycle(range(len(fleet.positions)))

    def serve(self, node: str) -> int:
        server = self._fleet.on(node)
        return next(self._turns) if server is None else server


def belady(instance: KServer) -> KServerPlan:
    """With the online servers, but knowing the future: send the one whose node is needed again last."""
    return plan_of(instance, belady_schedule(instance, instance.online_starts, Budget()), "online")
