"""Store: Algorithm 1 of Bar-Yehuda, Kantor, Kutten and Rawitz, "Growing Half-Balls"."""

import math
from collections.abc import Mapping

from cacheopt.errors import require
from cacheopt.heuristics.spacetime.expiries import expiry_after, without_noise
from cacheopt.heuristics.spacetime.online import Decision
from cacheopt.instances.spacetime import Network, Request


class Store:
    """Fetch from the nearest copy, and keep it until its rent is `hold` times what the fetch cost."""

    def __init__(self, network: Network, hold: float = 0.5) -> None:
        require(0 <= hold < math.inf, f"hold must be a number of at least 0, not {hold}")
        self._network = network
        self._hold = hold

    def serve(self, request: Request, copies: Mapping[str, float]) -> Decision:
        source = self._network.nearest(copies, request.node)
        fetch = self._network.distance(source, request.node)
        rent = self._network.storage_cost[request.node]
        lease = without_noise(self._hold * fetch / rent) if rent else math.inf
        expiry = max(copies.get(request.node, 0), expiry_after(request.time, lease))
        return Decision(source, {request.node: expiry})
