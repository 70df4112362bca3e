"""The online protocol, and the simulation that turns an algorithm's decisions into a plan."""

import math
import numbers
from collections.abc import Callable, Mapping
from itertools import pairwise
from types import MappingProxyType
from typing import NamedTuple, Protocol

from cacheopt.errors import AlgorithmError, NoPlan, shown
from cacheopt.heuristics.outcome import Outcome, blamed
from cacheopt.instances.spacetime import Hold, Network, Request, SpaceTime, SpaceTimePlan, Transfer
from cacheopt.instances.spacetime.plan import tidy_plan


class Decision(NamedTuple):
    """Serve from the copy at `source` along a shortest path, and set these nodes' expiries.

    A copy stays until the last whole step that its expiry reaches; one that is already past drops it now.
    Any holder, and any node on the path, may be named. The last copy of all is never let expire.
    """

    source: str
    expiries: Mapping[str, float] = MappingProxyType({})


class OnlineAlgorithm(Protocol):
    """Constructed as `Algorithm(network, **params)`."""

    def serve(self, request: Request, copies: Mapping[str, float]) -> Decision:
        """`copies` maps each node that holds the object now to its expiry."""


class Simulation:
    """Plays requests, in time order, to an algorithm. An adversary may look at `copies` between them."""

    def __init__(self, network: Network, create: Callable[[Network], OnlineAlgorithm]) -> None:
        self.network = network
        self.copies = {network.origin: math.inf if network.storage_cost[network.origin] == 0 else 0.0}
        self.fetches: list[float] = []  # the distance from which each request was served
        self._algorithm = create(network)
        self._now = 0
        self._held_since = {network.origin: 0}
        self._last_requested: dict[str, int] = {}
        self._transfers: list[Transfer] = []
        self._holds: list[Hold] = []

    def advance(self, time: int) -> None:
        if time == self._now:
            return
        expired = [node for node, expiry in self.copies.items() if expiry < time]
        if len(expired) == len(self.copies):
            expired.remove(
                max(expired, key=lambda node: (self.copies[node], self._last_requested.get(node, -1)))
            )
        for node in expired:
            self._drop(node, max(self._now, math.floor(self.copies[node])))
        self._now = time

    def serve(self, request: Request) -> None:
        self.advance(request.time)
        try:
            self._apply(request, self._algorithm.serve(request, MappingProxyType(self.copies)))
        except Exception as error:
            place = f"request {len(self.fetches)} (node {shown(request.node)}, time {request.time})"
            raise blamed(error, place) from error

    def plan(self) -> SpaceTimePlan:
        """Nothing is kept after the last request."""
        open_holds = [Hold(node, start, self._now) for node, start in self._held_since.items()]
        return tidy_plan(self._transfers, self._holds + open_holds)

    def _apply(self, request: Request, decision: Decision) -> None:
        if not isinstance(decision, Decision):
            raise AlgorithmError(f"serve must return a Decision, not {shown(decision)}")
        if decision.source not in self.copies:
            raise AlgorithmError(f"{shown(decision.source)} holds no copy to serve from")
        path = self.network.path(decision.source, request.node)
        if not path:
            raise NoPlan(f"the copy at {shown(decision.source)} does not reach it")
        expiries = {request.node: max(self._now, self.copies.get(request.node, 0)), **decision.expiries}
        for node, expiry in expiries.items():
            self._set_expiry(node, expiry, path)
        if not self.copies:
            raise AlgorithmError("the last copy was dropped")
        self._transfers += (Transfer(source, target, self._now) for source, target in pairwise(path))
        self._last_requested[request.node] = len(self.fetches)
        self.fetches.append(math.fsum(self.network.arcs[arc] for arc in pairwise(path)))

    def _set_expiry(self, node: str, expiry: float, path: list[str]) -> None:
        if not isinstance(expiry, numbers.Real) or math.isnan(expiry):
            raise AlgorithmError(f"the expiry of {shown(node)} must be a number, not {shown(expiry)}")
        if expiry >= self._now:
            if node not in self.copies and node not in path:
                raise AlgorithmError(f"{shown(node)} cannot keep a copy: it has none and is not on the path")
            self._held_since.setdefault(node, self._now)
            self.copies[node] = expiry
        elif node in self.copies:
            self._drop(node, self._now)

    def _drop(self, node: str, time: int) -> None:
        self._holds.append(Hold(node, self._held_since.pop(node), time))
        del self.copies[node]


def play(instance: SpaceTime, create: Callable[[Network], OnlineAlgorithm]) -> Outcome:
    simulation = Simulation(instance.network, create)
    for request in instance.requests_in_order:
        simulation.serve(request)
    paid = [distance for distance in simulation.fetches if distance > 0]
    details = {
        "hits": len(simulation.fetches) - len(paid),
        "shortest_fetch": min(paid, default=None),
        "longest_fetch": max(paid, default=None),
    }
    return Outcome(simulation.plan(), details=details)
