"""The offline problem as a flow, which every exact method shares.

A *supply* is a server that is free to go on. Supplies 0 to h − 1 are the starts, and supply h + j is the
server that has just served request j. Each request takes one earlier supply, its *feeder*.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.graphs.centroids import centroid_hubs
from cacheopt.instances.kserver.instance import KServer


def supply_points(instance: KServer) -> Ints:
    return instance.points(instance.offline_starts + instance.sequence)


def sparse_ranges(points: Ints, h: int) -> tuple[Ints, Ints]:
    """(first, stop): some optimum lets supply i feed only a request in `range(first[i], stop[i])`.

    A server that is still on a point when the point is requested again may as well serve that request. Only
    the extra servers on a shared start can wait longer.
    """
    order = np.argsort(points, kind="stable")
    supply, following = order[:-1], order[1:]
    bounded = (points[supply] == points[following]) & (following >= h)
    stop = np.full(len(points), len(points) - h)
    stop[supply[bounded]] = following[bounded] - h + 1
    return np.maximum(np.arange(len(points)) - h + 1, 0), stop


def supply_hubs(instance: KServer) -> tuple[Ints, Floats]:
    """(hubs, legs): each supply's hubs in the tree, as points and then -1, and its distance to each."""
    tree = instance.space.tree
    hubs, legs = centroid_hubs(tree.parent, tree.length)
    vertices = tree.vertex[supply_points(instance)]
    return np.where(hubs >= 0, tree.point[hubs], -1)[vertices], legs[vertices]


def schedule_from_feeders(feeders: Iterable[int], h: int) -> list[int]:
    """The server for each request."""
    servers = list(range(h))
    for feeder in feeders:
        servers.append(servers[feeder])
    return servers[h:]


def schedule_from_hubs(entered: list[int], left: list[int]) -> list[int]:
    """The server for each request j, if supply i goes to hub `entered[i]` and j is fed from `left[j]`."""
    h = len(entered) - len(left)
    waiting = defaultdict(list)
    for server in range(h):
        waiting[entered[server]].append(server)
    schedule = []
    for source, onward in zip(left, entered[h:], strict=True):
        queue = waiting[source] or next(filter(None, waiting.values()))  # empty only in a fractional flow
        schedule.append(queue.pop())
        waiting[onward].append(schedule[-1])
    return schedule
