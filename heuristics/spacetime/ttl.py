"""What real caches do: the origin keeps its copy, and each request renews a time to live."""

import math
import statistics
from collections.abc import Mapping

from cacheopt.errors import require
from cacheopt.heuristics.spacetime.expiries import expiry_after, without_noise
from cacheopt.heuristics.spacetime.online import Decision
from cacheopt.instances.spacetime import Network, Request, SpaceTime


class Ttl:
    """Serve from the nearest copy. After a hit or a miss, the requester keeps its copy for `ttl` steps."""

    def __init__(self, network: Network, ttl: float) -> None:
        require(ttl >= 0, f"ttl must be a number of steps, at least 0, not {ttl}")
        self._network = network
        self._ttl = ttl

    def ttl_at(self, node: str) -> float:
        return self._ttl

    def serve(self, request: Request, copies: Mapping[str, float]) -> Decision:
        expiry = expiry_after(request.time, self.ttl_at(request.node))
        expiries = {request.node: expiry, self._network.origin: math.inf}
        return Decision(self._network.nearest(copies, request.node), expiries)


class OriginOnly(Ttl):
    def __init__(self, network: Network) -> None:
        super().__init__(network, ttl=0)


class KeepEverywhere(Ttl):
    def __init__(self, network: Network) -> None:
        super().__init__(network, ttl=math.inf)


class BreakEven(Ttl):
    """Drop a copy once storing it unused has cost as much as fetching it from the origin."""

    def __init__(self, network: Network) -> None:
        super().__init__(network, ttl=0)

    def ttl_at(self, node: str) -> float:
        return without_noise(break_even_ttl(self._network, node))


def break_even_ttl(network: Network, node: str) -> float:
    rent = network.storage_cost[node]
    return network.distance(network.origin, node) / rent if rent else math.inf


def default_ttl(instance: SpaceTime) -> dict[str, float]:
    """The median of the requested nodes' break-even values."""
    values = [
        break_even_ttl(instance.network, node) for node in {request.node for request in instance.requests}
    ]
    return {"ttl": without_noise(statistics.median(values or [0]))}
