"""The min-cost flow by successive shortest paths, one for each copy that is allowed."""

import numpy as np

from cacheopt.compiled import Flags, Floats
from cacheopt.exact.search import Search
from cacheopt.exact.uniform.paths import MAX_TOTAL, Flow, augment, find_paths, new_labels
from cacheopt.exact.uniform.stages import Stages
from cacheopt.instances.uniform import UniformPlan


def cheapest_flow(stages: Stages, search: Search[UniformPlan]) -> tuple[Flags, Floats]:
    """The holds, and the tolls that prove them optimal. If time runs out, the holds are still a plan."""
    step = _step(stages, search.unit)
    flow = _empty_flow(stages, step)
    labels = new_labels(flow)
    idle, unsent = flow.idle[1:-1], stages.max_copies
    while unsent and not search.budget.exhausted:
        find_paths(flow, labels)
        room = min(unsent, flow.max_idle - int(idle.max()))
        if labels.hub[-1] == 0 and room:  # no further copy pays, so idling all the way is a shortest path
            idle += room
            unsent -= room
        else:
            augment(flow, labels)
            unsent -= 1
    _keep_a_copy_alive(flow.held[:-1])
    return flow.held[1:-1], -step * np.diff(labels.hub)


def _step(stages: Stages, unit: float | None) -> float:
    """What counts as 1: the unit of the prices, or else as little as 64 bits allow."""
    total = stages.demand.sum() + stages.storage.sum() + stages.replication.sum() * len(stages.ends)
    return max(unit or 0.0, float(total) / MAX_TOTAL, 5e-324)


def _empty_flow(stages: Stages, step: float) -> Flow:
    shape = len(stages.ends) + 2, len(stages.initial)
    held, holding = np.zeros(shape, dtype=np.bool_), np.zeros(shape, dtype=np.int64)
    held[0] = stages.initial
    holding[1:-1] = np.rint((stages.storage - stages.demand) / step)
    replication = np.rint(stages.replication / step).astype(np.int64)
    return Flow(held, np.zeros(shape[0], dtype=np.int64), stages.max_copies - 1, holding, replication)


def _keep_a_copy_alive(held: Flags) -> None:
    """Only the last unit of flow is forced to do so."""
    for t in np.flatnonzero(~held.any(axis=1)):
        held[t, held[t - 1].argmax()] = True
