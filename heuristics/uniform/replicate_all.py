"""Drwal's Algorithm A."""

from collections.abc import Mapping, Set

from cacheopt.heuristics.uniform.online import Decision, require_no_cap
from cacheopt.instances.uniform import Network


class ReplicateAll:
    """Copy to every node in the first period."""

    def __init__(self, network: Network) -> None:
        require_no_cap(network)
        self._nodes = network.nodes

    def serve(self, period: int, demands: Mapping[str, float], holders: Set[str]) -> Decision:
        return Decision(copy=self._nodes if period == 1 else ())
