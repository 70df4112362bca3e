"""The baseline."""

import math
from collections import defaultdict
from collections.abc import Sequence

from cacheopt.errors import NoPlan, shown
from cacheopt.exact.placement.serving import best_serving
from cacheopt.heuristics.placement.online import shares_of_time
from cacheopt.instances.placement import Demand, Network
from cacheopt.instances.placement.instance import Holders
from cacheopt.instances.placement.network import fits
from cacheopt.instances.placement.plan import Decision
from cacheopt.solvers.solver import Solver


class KeepInitial:
    """Never copy or delete, and serve each period as cheaply as the initial copies allow."""

    def __init__(self, network: Network, solver: Solver) -> None:
        self._network, self._solver = network, solver

    def serve(self, period: int, demands: Sequence[Demand], holders: Holders) -> Decision:
        if period == 1:
            self._require_room(holders)
        for seconds in shares_of_time(self._solver, self._network.periods - period + 1):
            servers, bound = best_serving(self._network, holders, demands, self._solver, seconds)
            if servers is not None or bound == math.inf:
                break
        if servers is None:
            raise NoPlan(
                "the initial copies cannot serve every demand" if bound == math.inf else "out of time"
            )
        return Decision(servers=servers)

    def _require_room(self, holders: Holders) -> None:
        sizes = defaultdict(list)
        for item, nodes in holders.items():
            for node in nodes:
                sizes[node].append(self._network.objects[item].size)
        for node, held in sizes.items():
            if not fits(math.fsum(held), self._network.nodes[node].storage_capacity):
                raise NoPlan(f"the initial copies at {shown(node)} exceed its storage_capacity")
