"""Shortest augmenting paths in the network of the `flow` formulation, which is never built.

Hub t lies between stages t and t + 1. From a hub, a path can go forwards along a node that is empty,
which adds holds, or backwards along one that is holding, which removes them. Or it idles: see `Flow`.
Costs are whole numbers, so rounding cannot make a cycle negative.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Ints, kernel

MAX_TOTAL = 2**58  # of all costs together
_FAR = 2**61
_IDLING = -1
_LEAST_STRIDE = 4


class Flow(NamedTuple):
    """Rows are stages from 1. Row 0 is the initial copies, and an empty row follows the last stage."""

    held: Flags  # [stage, node]
    idle: Ints  # units that cross each stage from hub to hub
    max_idle: int
    holding: Ints  # [stage, node]: storage − demand
    replication: Ints


class Labels(NamedTuple):
    """The shortest paths from hub 0 that are known so far."""

    hub: Ints  # distances
    previous_hub: Ints
    via: Ints  # the node along which the path came from the previous hub, or _IDLING
    cell: Ints  # [stage, node]: the distance once the stage is crossed along the node
    entered_at: Ints  # [stage, node]: the hub at which that path joined the node


def new_labels(flow: Flow) -> Labels:
    hubs = len(flow.held) - 1
    hub, previous_hub, via = np.zeros((3, hubs), dtype=np.int64)
    return Labels(hub, previous_hub, via, np.empty_like(flow.holding), np.zeros(flow.held.shape, np.int32))


@kernel
def find_paths(flow: Flow, labels: Labels) -> None:
    """Bellman-Ford by sweeps over a horizon that grows in strides.

    A path turns back often but seldom far, so corrections die out soon behind the horizon.
    """
    last = len(labels.hub) - 1
    for t in range(last + 1):
        labels.hub[t] = _FAR if t > 0 else 0
    labels.cell.fill(_FAR)
    horizon, stride = 0, _LEAST_STRIDE
    while horizon < last:
        first = horizon + 1
        horizon = min(last, horizon + stride)
        stride = max(_LEAST_STRIDE, first - _settle(flow, labels, first, horizon))


@kernel
def _settle(flow: Flow, labels: Labels, first: int, horizon: int) -> int:
    """Sweep to and fro until no label up to the horizon changes. Returns the earliest stage looked at."""
    earliest = first
    while True:
        changed = 0  # the last hub that this sweep brings nearer
        for t in range(first, horizon + 1):
            before = labels.hub[t]
            _forwards(flow, labels, t)
            if labels.hub[t] < before:
                changed = t
        if changed == 0:
            return earliest
        t, swept_from, first = changed, first, horizon + 1
        while t >= 1:
            before = labels.hub[t - 1]
            any_nearer = _backwards(flow, labels, t)
            if labels.hub[t - 1] < before:
                first = t
            elif t <= swept_from and not any_nearer:
                break
            t -= 1
        earliest = min(earliest, t)


@kernel
def _forwards(flow: Flow, labels: Labels, t: int) -> None:
    """Cross stage t along each empty node."""
    held, cell, entered_at = flow.held, labels.cell, labels.entered_at
    start, best, via = labels.hub[t - 1], _FAR, _IDLING
    if flow.idle[t] < flow.max_idle:
        best = start
    for j in range(held.shape[1]):
        if held[t, j]:
            continue
        distance, entry = start, t - 1
        if not held[t - 1, j]:
            distance += flow.replication[j]
            if cell[t - 1, j] <= distance:
                distance, entry = cell[t - 1, j], entered_at[t - 1, j]
        distance += flow.holding[t, j]
        if distance < cell[t, j]:
            cell[t, j], entered_at[t, j] = distance, entry
            distance -= flow.replication[j] * held[t + 1, j]  # the next hold needs no copy any more
            if distance < best:
                best, via = distance, j
    if best < labels.hub[t]:
        labels.hub[t], labels.via[t] = best, via
        labels.previous_hub[t] = t - 1 if via == _IDLING else entered_at[t, via]


@kernel
def _backwards(flow: Flow, labels: Labels, t: int) -> bool:
    """Cross stage t against time along each holding node. Returns whether any of them came nearer."""
    held, cell, entered_at = flow.held, labels.cell, labels.entered_at
    start, best, via, any_nearer = labels.hub[t], _FAR, _IDLING, False
    if flow.idle[t] > 0:
        best = start
    for j in range(held.shape[1]):
        if not held[t, j]:
            continue
        distance, entry = start, t
        if held[t + 1, j]:
            distance += flow.replication[j]  # the rest of the hold needs a copy of its own
            if cell[t + 1, j] <= distance:
                distance, entry = cell[t + 1, j], entered_at[t + 1, j]
        distance -= flow.holding[t, j]
        if distance < cell[t, j]:
            cell[t, j], entered_at[t, j], any_nearer = distance, entry, True
            distance -= flow.replication[j] * (not held[t - 1, j])
            if distance < best:
                best, via = distance, j
    if best < labels.hub[t - 1]:
        labels.hub[t - 1], labels.via[t - 1] = best, via
        labels.previous_hub[t - 1] = t if via == _IDLING else entered_at[t, via]
    return any_nearer


@kernel
def augment(flow: Flow, labels: Labels) -> None:
    """Send one unit along the shortest path to the last hub."""
    hub = len(labels.hub) - 1
    while hub > 0:
        previous, via = labels.previous_hub[hub], labels.via[hub]
        for t in range(min(previous, hub) + 1, max(previous, hub) + 1):
            if via == _IDLING:
                flow.idle[t] += 1 if previous < hub else -1
            else:
                flow.held[t, via] = previous < hub
        hub = previous
