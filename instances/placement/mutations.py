"""How the ratio lab draws, mutates and shrinks these instances."""

import random
from operator import itemgetter

from cacheopt.instances.mutations.fields import Data
from cacheopt.instances.mutations.graphs import ENDS, Graph, keep_simple
from cacheopt.instances.mutations.names import Names, Pointers
from cacheopt.instances.mutations.numbers import Gaps, Numbers, WholeNumbers
from cacheopt.instances.mutations.records import Choice, Records
from cacheopt.instances.mutations.space import Space
from cacheopt.instances.placement import generators

_VISITS = ("initial_copies.node", "demands.node")
_NODES = Names("nodes.id", *_VISITS, *ENDS, "assignment_costs.node", "assignment_costs.server")
_OBJECTS = Names("objects.id", "initial_copies.object", "demands.object", prefix="o")
_PRICES = ("edges.cost", "nodes.storage_cost", "nodes.replication_cost", "assignment_costs.cost")
_SIZES = ("demands.amount", "objects.size", "nodes.storage_capacity", "nodes.connection_limit")
_MOST_PERIODS = 10


def _free(rng: random.Random, size: int) -> Data:
    """Without limits or processing costs, so that there is a plan and the objects separate."""
    data = generators.small(rng, size)
    return data | {"nodes": [{"id": node["id"], "storage_cost": rng.randint(0, 3)} for node in data["nodes"]]}


def _tidy(data: Data) -> None:
    keep_simple(data)
    data["demands"].sort(key=itemgetter("period"))
    data["periods"] = max([data["periods"], *(demand["period"] for demand in data["demands"])])


SPACE = Space(
    sized="demands",
    size=6,
    starts=[generators.small, _free],
    parts={
        Records("demands", amount="amount"): 2,
        _OBJECTS: 0.3,
        _NODES: 0.5,
        Graph(_NODES, visits="demands.node"): 0.7,
        Records("initial_copies"): 0.3,
        Records("assignment_costs"): 0.1,
        Pointers(_NODES, *_VISITS): 1.5,
        Pointers(_OBJECTS, "demands.object"): 0.5,
        Choice("nodes.storage_capacity", None, 1): 0.2,
        Choice("nodes.connection_limit", None, 3): 0.2,
        Gaps("demands.period", first=1, last=_MOST_PERIODS): 1.5,
        WholeNumbers("periods", most=_MOST_PERIODS): 0.3,
        Numbers(*_SIZES, least=0.1, most=10): 2,
        Numbers("objects.replication_factor", "nodes.processing_cost", least=0.1, most=10): 1,
        Numbers(*_PRICES, least=0.1, most=100): 4,
    },
    longest=lambda size: {"nodes": 4, "objects": 2, "initial_copies": 4},
    tidy=_tidy,
)
