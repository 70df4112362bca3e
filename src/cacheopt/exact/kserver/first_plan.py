"""A plan that takes no search, for when time runs out."""

import numpy as np

from cacheopt.instances.kserver import KServer, KServerPlan
from cacheopt.instances.kserver.plan import plan_of

_MOST_DISTANCES = 5_000_000


def first_plan(instance: KServer) -> KServerPlan:
    """Each server looks after the points that are nearest to its start."""
    points, point_of_request = np.unique(instance.requested_points, return_inverse=True)
    starts = instance.points(instance.offline_starts[: 1 + _MOST_DISTANCES // (1 + len(points))])
    nearest = instance.space.between(points[:, None], starts).argmin(axis=1)
    return plan_of(instance, nearest[point_of_request].tolist())
