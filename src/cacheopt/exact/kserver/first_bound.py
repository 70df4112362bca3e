"""A bound that takes no search, for when time runs out."""

import numpy as np

from cacheopt.compiled import Floats, Ints
from cacheopt.instances.kserver import KServer, Metric
from cacheopt.instances.kserver.spaces import Points


def first_bound(instance: KServer) -> float:
    """Cut the requests into windows. In each, all but h of its points are reached from another one."""
    h = len(instance.offline_starts)
    points, point_of_request = np.unique(instance.points(instance.sequence), return_inverse=True)
    if len(points) <= h:
        return 0.0
    nearest = _to_the_nearest_other(instance.space, points)
    loneliest_first = np.argsort(-nearest)
    rank, nearest = np.argsort(loneliest_first)[point_of_request], nearest[loneliest_first]
    best, length = 0.0, h + 1
    while length < 2 * len(rank):
        keys = np.sort(np.arange(len(rank)) // length * len(points) + rank)  # np.unique is far slower
        windows, ranks = np.divmod(keys[np.diff(keys, prepend=-1) > 0], len(points))
        is_paid = windows[h:] == windows[:-h]  # the h loneliest points of a window may be free
        bound = float(nearest[ranks[h:][is_paid]].sum())
        if bound < best:
            break
        best, length = bound, 2 * length
    return best


def _to_the_nearest_other(space: Metric, points: Ints) -> Floats:
    """For each of the points, at most its distance to any other."""
    if isinstance(space, Points):
        from scipy.spatial import KDTree

        # Many equal places would make the search quadratic.
        places, place, sharing = np.unique(
            space.coordinates[points], axis=0, return_inverse=True, return_counts=True
        )
        distances = KDTree(places).query(places, k=2, p=1 if space.manhattan else 2)[0][:, 1]
        return np.asarray(np.where(sharing > 1, 0.0, distances)[place.ravel()])
    ends = np.array(list(space.edges))
    tails, heads, lengths = ends.ravel(), ends[:, ::-1].ravel(), np.repeat(space.prices(), 2)
    onward, nearest = np.full((2, len(space.nodes)), np.inf)
    np.minimum.at(onward, tails, lengths)
    onward[points] = 0  # from any other neighbour, a path has one more edge to go
    np.minimum.at(nearest, tails, lengths + onward[heads])
    return np.asarray(nearest[points])
