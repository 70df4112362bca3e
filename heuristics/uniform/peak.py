"""Drwal's Algorithms B and C, which look only at the peak: the empty node with the largest demand."""

from collections import deque
from collections.abc import Mapping, Set

from cacheopt.heuristics.uniform.online import Decision, reaches, require_no_cap
from cacheopt.instances.uniform import Network


class PeakThreshold:
    """Copy to the peak when one period's demand there would pay for the copy."""

    def __init__(self, network: Network) -> None:
        require_no_cap(network)
        self._thresholds = network.replication_cost
        self._position = {node: position for position, node in enumerate(network.nodes)}
        self._queue = deque(network.nodes)  # its head is the first empty node

    def serve(self, period: int, demands: Mapping[str, float], holders: Set[str]) -> Decision:
        while self._queue and self._queue[0] in holders:
            self._queue.popleft()
        if not self._queue:
            return Decision()
        candidates = [self._queue[0], *(node for node in demands if node not in holders)]
        peak = self._peak(candidates, demands)
        return Decision(copy=[peak] if reaches(demands.get(peak, 0.0), self._thresholds[peak]) else [])

    def _peak(self, candidates: list[str], demands: Mapping[str, float]) -> str:
        """A tie goes to the node listed first, also where records of 0.1 and 0.2 meet one of 0.3."""
        largest = max(demands.get(node, 0.0) for node in candidates)
        tied = (node for node in candidates if demands.get(node, 0.0) >= largest * (1 - 1e-14))
        return min(tied, key=self._position.__getitem__)


class PeakAlways(PeakThreshold):
    """Copy to the peak in every period."""

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self._thresholds = dict.fromkeys(network.nodes, 0.0)
