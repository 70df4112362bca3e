"""An instance as arrays with one row a stage: a period with demand, or a whole run of periods without.

Some optimal plan has the same holders throughout a run. Take those of its period with the least storage
cost: going there and on directly needs no more copies.
"""

from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.errors import NotApplicable
from cacheopt.instances.uniform import Hold, Uniform, UniformPlan

MAX_CELLS = 25_000_000  # nodes × stages; each takes about 60 bytes in all


class Stages(NamedTuple):
    ends: Ints  # the last period of each stage
    demand: Floats  # [stage, node]
    storage: Floats  # [stage, node]
    replication: Floats
    initial: Flags
    max_copies: int

    def capped(self, ceiling: float) -> "Stages":
        """With no price above `ceiling`. A plan that costs less than that keeps its cost."""
        demand, storage, replication = (
            np.minimum(p, ceiling) for p in (self.demand, self.storage, self.replication)
        )
        return self._replace(demand=demand, storage=storage, replication=replication)


def stages_of(instance: Uniform) -> Stages:
    node, period, amount = instance.demand_columns
    busy = np.unique(period)
    ends = np.unique(np.concatenate([busy[busy > 1] - 1, busy, [instance.periods]]))
    shape = len(ends), len(instance.nodes)
    if shape[0] * shape[1] > MAX_CELLS:
        raise NotApplicable(
            f"{shape[1]:,} nodes times {shape[0]:,} periods (a run without demand counts as one) is over the "
            f"limit of {MAX_CELLS:,}. Use longer periods; closed-form, for plain instances, has no limit"
        )
    cell = np.searchsorted(ends, period) * shape[1] + node
    network = instance.network
    return Stages(
        ends,
        np.bincount(cell, amount, shape[0] * shape[1]).reshape(shape).astype(np.float64, copy=False),
        np.outer(np.diff(ends, prepend=0), np.array(list(network.storage_cost.values()), dtype=np.float64)),
        np.array(list(network.replication_cost.values()), dtype=np.float64),
        np.array([name in network.initial_copies for name in network.nodes]),
        network.max_copies,
    )


def plan_of(instance: Uniform, stages: Stages, held: Flags) -> UniformPlan:
    """`held[stage, node]` as holds."""
    node, boundary = np.nonzero(np.diff(held.T, prepend=False, append=False))
    period = np.append(0, stages.ends)[boundary]  # a node's changes alternate: after this it holds, then not
    spans = sorted(zip((period[::2] + 1).tolist(), node[::2].tolist(), period[1::2].tolist(), strict=True))
    return UniformPlan(tuple(Hold(instance.nodes[j].id, start, end) for start, j, end in spans))
