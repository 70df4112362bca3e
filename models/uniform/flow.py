"""A network with one hub between periods, in place of an arc between every two nodes."""

from collections.abc import Iterator

import pyomo.environ as pyo

from cacheopt.instances.uniform import Uniform
from cacheopt.models.uniform.core import Arc, core_model, holding_cost, read_plan

__all__ = ["build", "read_plan", "size"]

LP_FIRST = True


def build(instance: Uniform) -> pyo.ConcreteModel:
    """K = max_copies units go from the first hub to the last. A copy costs the same wherever it comes from.

    At most K − 1 units may idle from hub to hub, so some node always holds the object.
    """
    units = instance.network.max_copies
    supply = {("hub", "", 0): units, ("hub", "", instance.periods): -units}
    return core_model("uniform/flow", instance, _arcs(instance), supply)


def _arcs(instance: Uniform) -> Iterator[Arc]:
    network = instance.network
    for t in range(1, instance.periods + 1):
        before, after = ("hub", "", t - 1), ("hub", "", t)
        yield Arc(before, after, capacity=network.max_copies - 1)
        for node in network.nodes:
            is_there = t == 1 and node in network.initial_copies
            yield Arc(before, ("in", node, t), 0 if is_there else network.replication_cost[node])  # copy
            yield Arc(("in", node, t), ("out", node, t), holding_cost(instance, node, t))  # hold
            yield Arc(("out", node, t), after)  # delete
            if t < instance.periods:
                yield Arc(("out", node, t), ("in", node, t + 1))  # keep


def size(instance: Uniform) -> int:
    return (4 * len(instance.nodes) + 1) * instance.periods - len(instance.nodes)
