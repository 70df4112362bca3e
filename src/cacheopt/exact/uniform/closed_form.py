"""The optimum of a plain instance: each node rents or buys for itself."""

import math

import numpy as np

from cacheopt.exact.search import Search
from cacheopt.instances.uniform import Hold, Uniform, UniformPlan


def closed_form(instance: Uniform, search: Search[UniformPlan]) -> None:
    """Deleting never pays, so an empty node costs the lesser of one copy and all its demand."""
    instance.require_plain(instead="solve, or dp")
    search.method = "closed-form"
    node, _, amount = instance.demand_columns
    totals = dict(
        zip(instance.network.nodes, np.bincount(node, amount, len(instance.nodes)).tolist(), strict=True)
    )
    renting = {node.id for node in instance.empty_nodes if totals[node.id] < node.replication_cost}
    holds = (Hold(node.id, 1, instance.periods) for node in instance.nodes if node.id not in renting)
    search.offer(UniformPlan(tuple(holds)))
    search.prove(math.fsum(min(totals[node.id], node.replication_cost) for node in instance.empty_nodes))
