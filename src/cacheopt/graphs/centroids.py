"""A hub labelling of a tree, from its centroid decomposition."""

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints, kernel


def centroid_hubs(parent: Ints, length: Floats) -> tuple[Ints, Floats]:
    """(hubs, legs): each vertex's hubs, level by level and then -1, and its distance to each.

    The path between any two vertices passes a hub that both have, on the same level. There are at most
    log₂ n + 1 levels. The root must be 0, parents must come before children, and `length` is to the parent.
    """
    hubs, legs = [], []
    remains = np.ones(len(parent), np.bool_)
    while remains.any():
        top = _tops(parent, remains)
        hub = _centroids(parent, top)
        hubs.append(hub)
        legs.append(_legs(parent, length, top, hub))
        remains[hub[hub >= 0]] = False
    return np.stack(hubs, axis=1), np.stack(legs, axis=1)


@kernel
def _tops(parent: Ints, remains: Flags) -> Ints:
    """The highest vertex of each remaining vertex's component, and -1 for the others."""
    top = np.full(len(parent), -1)
    for v in range(len(parent)):
        if remains[v]:
            top[v] = top[parent[v]] if v > 0 and remains[parent[v]] else v
    return top


@kernel
def _centroids(parent: Ints, top: Ints) -> Ints:
    """A component's centroid is its lowest vertex that has more than half of it below."""
    size = np.ones(len(parent), np.int64)
    for v in range(len(parent) - 1, 0, -1):
        if 0 <= top[v] < v:
            size[parent[v]] += size[v]
    hub = np.full(len(parent), -1)
    for v in range(len(parent)):
        if top[v] >= 0 and 2 * size[v] > size[top[v]]:
            hub[top[v]] = v
    for v in range(len(parent)):
        if top[v] >= 0:
            hub[v] = hub[top[v]]
    return hub


@kernel
def _legs(parent: Ints, length: Floats, top: Ints, hub: Ints) -> Floats:
    leg = np.zeros(len(parent))
    above_hub = np.zeros(len(parent), np.bool_)
    for v in range(len(parent) - 1, -1, -1):
        above_hub[v] |= hub[v] == v
        if above_hub[v] and top[v] != v:
            above_hub[parent[v]] = True
            leg[parent[v]] = leg[v] + length[v]
    for v in range(len(parent)):
        if top[v] >= 0 and not above_hub[v]:
            leg[v] = leg[parent[v]] + length[v]
    return leg
