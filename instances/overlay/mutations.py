"""How the ratio lab draws, mutates and shrinks these instances."""

from functools import partial

from cacheopt.instances.mutations.graphs import ENDS, Graph, keep_simple
from cacheopt.instances.mutations.names import Names
from cacheopt.instances.mutations.numbers import Numbers
from cacheopt.instances.mutations.records import Choice
from cacheopt.instances.mutations.space import Space
from cacheopt.instances.overlay import generators

_NODES = Names("nodes.id", *ENDS)

SPACE = Space(
    sized="nodes",
    size=7,
    starts=[generators.small, partial(generators.small, shape="tree"), generators.transit_stub],
    parts={
        _NODES: 1,
        Graph(_NODES): 2,
        Choice("delivery", "multicast", "hybrid", "exclusive"): 0.2,
        Choice("nodes.multicast_demand", False, True): 1,
        Choice("nodes.can_store", True, False): 0.5,
        Choice("edges.update_cost", None, 1): 0.3,
        Numbers("multicast_rate", "nodes.unicast_demand", "nodes.update_rate", least=0.1, most=10): 2,
        Numbers("nodes.storage_cost", "edges.cost", "edges.update_cost"): 5,
    },
    longest=lambda size: {"edges": 2 * size},
    tidy=keep_simple,
)
