"""How the ratio lab draws, mutates and shrinks these instances."""

from operator import itemgetter

from cacheopt.instances.mutations.fields import Data
from cacheopt.instances.mutations.names import Names, Pointers
from cacheopt.instances.mutations.numbers import Gaps, Numbers, WholeNumbers
from cacheopt.instances.mutations.records import Choice, Records
from cacheopt.instances.mutations.space import Space
from cacheopt.instances.uniform import generators

_NODES = Names("nodes.id", "initial_copies.node", "demands.node")
_MOST_PERIODS = 100


def _tidy(data: Data) -> None:
    data["demands"].sort(key=itemgetter("period"))
    data["periods"] = max([data["periods"], *(demand["period"] for demand in data["demands"])])


SPACE = Space(
    sized="demands",
    size=10,
    starts=[generators.small, generators.plain],
    parts={
        Records("demands", amount="amount"): 3,
        _NODES: 1,
        Records("initial_copies"): 0.3,
        Pointers(_NODES, "demands.node", "initial_copies.node"): 2,
        Choice("max_copies", None, 1, 2, 3): 0.3,
        Gaps("demands.period", first=1, last=_MOST_PERIODS): 2,
        WholeNumbers("periods", most=_MOST_PERIODS): 0.3,
        Numbers("nodes.replication_cost", "nodes.storage_cost", "demands.amount"): 8,
    },
    longest=lambda size: {"nodes": size + 1, "initial_copies": 3},
    tidy=_tidy,
)
