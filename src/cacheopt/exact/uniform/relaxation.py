"""A toll on holding in each stage, in place of the limits on the number of holders.

Each node then plans alone, and any tolls give a lower bound. Those of an optimal flow give the optimum,
so the proof does not rest on the flow algorithm being right.
"""

import math

import numpy as np

from cacheopt.compiled import Flags, Floats, kernel
from cacheopt.exact.uniform.stages import Stages


def relaxed(stages: Stages, tolls: Floats) -> tuple[Flags, float]:
    """Each node's best holds under the tolls, and the bound."""
    held = np.empty(stages.demand.shape, dtype=np.bool_)
    _plan_each_node(stages.storage + tolls[:, None], stages.demand, stages.replication, stages.initial, held)
    copies = (held[0] & ~stages.initial) + (held[1:] & ~held[:-1]).sum(axis=0)
    cost = np.where(held, stages.storage, stages.demand).sum() + copies @ stages.replication
    excess = held.sum(axis=1) - np.where(tolls > 0, stages.max_copies, 1)
    return held, float(cost) + math.fsum((tolls * excess).tolist())


@kernel
def _plan_each_node(
    holding: Floats, demand: Floats, replication: Floats, initial: Flags, held: Flags
) -> None:
    """Backwards, find what a copy in a stage saves from then on. Forwards, hold it where that pays."""
    stages, nodes = demand.shape
    saving = demand - holding
    for t in range(stages - 2, -1, -1):
        for j in range(nodes):
            saving[t, j] += min(max(saving[t + 1, j], 0.0), replication[j])
    for t in range(stages):
        for j in range(nodes):
            is_there = held[t - 1, j] if t > 0 else initial[j]
            held[t, j] = saving[t, j] >= 0 if is_there else saving[t, j] > replication[j]
