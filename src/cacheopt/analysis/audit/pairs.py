"""The optimum of every object that has just two requests, all at once. A real log has very many.

Such a plan is a tree with one fork. At the first request's time the object goes from the origin to the
fork, and from there both to the requester and to a keeper. The keeper stores it until the second request,
and sends it on. With the origin as fork and keeper, these are two separate fetches.
"""

import numpy as np

from cacheopt.analysis.audit.demand import Demand
from cacheopt.compiled import Floats, Ints
from cacheopt.instances.spacetime import Network

MOST_NODES = 400  # the forks take cubic time; on a larger network these objects go to the solver


class Pairs:
    """`storage` and `transfer` are for one GB of each of `objects`."""

    def __init__(self, demand: Demand, network: Network, objects: Ints) -> None:
        paths, rent = network.paths, np.array(list(network.storage_cost.values()), float)
        self._distance = np.column_stack([paths.distances_to(node) for node in network.nodes])
        self._next = np.column_stack([paths.next_toward(node) for node in network.nodes])
        self.objects, origin, at = objects, paths.index[network.origin], demand.first[objects]
        first, second, wait = demand.node[at], demand.node[at + 1], demand.time[at + 1] - demand.time[at]

        to_both, forks = _forks(self._distance, origin)
        least, keeper = np.full(len(objects), np.inf), np.full(len(objects), origin)
        for node in range(len(rent)):
            cost = to_both[first, node] + rent[node] * wait + self._distance[node, second]
            cheaper = cost < least
            least[cheaper], keeper[cheaper] = cost[cheaper], node

        fork = forks[first, keeper]
        self._keeper = keeper
        self._legs = [(np.full(len(objects), origin), fork), (fork, first), (fork, keeper), (keeper, second)]
        self.storage: Floats = rent[keeper] * wait
        self.transfer: Floats = to_both[first, keeper] + self._distance[keeper, second]

    def by_node(self, gigabytes: Floats) -> Floats:
        """Each node's storage, and the transfers into it."""
        total, sizes = np.zeros(len(self._next)), gigabytes[self.objects]
        np.add.at(total, self._keeper, sizes * self.storage)
        for start, target in self._legs:
            at = start
            while (at != target).any():
                following = np.where(at == target, at, self._next[at, target])
                np.add.at(total, following, sizes * self._distance[at, following])
                at = following
        return total


def _forks(distance: Floats, origin: int) -> tuple[Floats, Ints]:
    """For every two nodes, the least cost of sending the object to both, and where the ways part."""
    least, forks = np.full(distance.shape, np.inf), np.full(distance.shape, origin)
    for fork, onward in enumerate(distance):
        cost = distance[origin, fork] + onward[:, None] + onward
        cheaper = cost < least
        least[cheaper], forks[cheaper] = cost[cheaper], fork
    return least, forks
