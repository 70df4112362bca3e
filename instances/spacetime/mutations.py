"""How the ratio lab draws, mutates and shrinks these instances."""

import random
from collections.abc import Iterator
from operator import itemgetter

from cacheopt.instances.mutations.fields import Data, edited, slots
from cacheopt.instances.mutations.graphs import ENDS, Graph, keep_simple
from cacheopt.instances.mutations.names import Names, Pointers
from cacheopt.instances.mutations.numbers import Gaps, Numbers, WholeNumbers
from cacheopt.instances.mutations.records import Choice, Records
from cacheopt.instances.mutations.space import Space
from cacheopt.instances.spacetime import generators

_VISITS = ("origin", "requests.node")
_NODES = Names("nodes.id", *_VISITS, *ENDS)


class _GridPlaces:
    """Where on a grid the origin and the requests are."""

    def mutate(self, data: Data, rng: random.Random) -> None:
        if grid := data["grid"]:
            place = f"{rng.randrange(grid['width'])}_{rng.randrange(grid['height'])}"
            rng.choice(slots(data, *_VISITS)).set(place)

    def simpler(self, data: Data) -> Iterator[Data]:
        for axis, side in enumerate(("width", "height") if data["grid"] else ()):
            yield from (edited(data, self._cut, axis, side, line) for line in range(1, data["grid"][side]))

    @staticmethod
    def _cut(data: Data, axis: int, side: str, line: int) -> None:
        """Merge a column or a row with the one before it."""
        data["grid"][side] -= 1
        for slot in slots(data, *_VISITS):
            place = [int(number) for number in slot.value.split("_")]
            place[axis] -= place[axis] >= line
            slot.set(f"{place[0]}_{place[1]}")


def _backbone(rng: random.Random, size: int) -> Data:
    return generators.backbone(rng, size, nodes=rng.randint(2, 6))


def _grid(rng: random.Random, size: int) -> Data:
    return generators.grid(rng, size, width=rng.randint(1, 6), height=rng.randint(1, 4))


def _tidy(data: Data) -> None:
    keep_simple(data)
    data["requests"].sort(key=itemgetter("time"))


SPACE = Space(
    sized="requests",
    size=8,
    starts=[generators.small, generators.star, _backbone, _grid],
    parts={
        Records("requests"): 2,
        Graph(_NODES, visits="requests.node"): 4,
        _NODES: 0.7,
        _GridPlaces(): 1,
        Records("nodes"): 0.1,
        Pointers(_NODES, *_VISITS): 3,
        Choice("directed", False, True): 0.1,
        Choice("nodes.storage_cost", None, 0, 1): 0.2,
        Gaps("requests.time"): 2,
        WholeNumbers("requests.time"): 1,
        Numbers("edges.cost", "storage_cost", "nodes.storage_cost", "grid.cost"): 5,
    },
    longest=lambda size: {"nodes": size + 4, "edges": size + 4},
    tidy=_tidy,
)
