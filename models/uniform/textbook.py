"""The layered network of Drwal's Theorem 1, with the node capacities that it needs."""

from collections.abc import Iterator

import pyomo.environ as pyo

from cacheopt.instances.uniform import Uniform
from cacheopt.models.uniform.core import Arc, Vertex, core_model, holding_cost, read_plan

__all__ = ["build", "read_plan", "size"]

LP_FIRST = True


def build(instance: Uniform) -> pyo.ConcreteModel:
    """K = max_copies units pass through one layer a period, each over a real node or an idle one.

    With only K − 1 idle nodes, some real node always holds the object. Each node is split in two
    by an arc of capacity 1, or two units could both earn its demand back.
    """
    return layered_model("uniform/textbook", instance, split=True)


def layered_model(name: str, instance: Uniform, *, split: bool) -> pyo.ConcreteModel:
    network = instance.network
    units, copies = network.max_copies, len(network.initial_copies)
    supply: dict[Vertex, int] = {("out", node, 0): 1 for node in network.initial_copies}
    supply |= {("idle out", str(i), 0): 1 for i in range(units - copies)}
    supply["sink", "", instance.periods] = -units
    return core_model(name, instance, _arcs(instance, split), supply)


def _arcs(instance: Uniform, split: bool) -> Iterator[Arc]:
    network = instance.network
    idle = [str(i) for i in range(network.max_copies - 1)]
    real_entry, idle_entry = ("in", "idle in") if split else ("out", "idle out")

    def exits(t: int) -> list[Vertex]:
        return [("out", node, t) for node in network.nodes] + [("idle out", i, t) for i in idle]

    for t in range(1, instance.periods + 1):
        for tail in exits(t - 1):
            for node in network.nodes:
                copying = 0 if tail == ("out", node, t - 1) else network.replication_cost[node]
                yield Arc(tail, (real_entry, node, t), copying + holding_cost(instance, node, t))
            yield from (Arc(tail, (idle_entry, i, t)) for i in idle)
        if split:
            yield from (Arc(("in", node, t), ("out", node, t)) for node in network.nodes)
            yield from (Arc(("idle in", i, t), ("idle out", i, t)) for i in idle)
    yield from (Arc(tail, ("sink", "", instance.periods)) for tail in exits(instance.periods))


def size(instance: Uniform) -> int:
    layer = len(instance.nodes) + instance.network.max_copies - 1
    return layer * (layer + 1) * instance.periods + layer
