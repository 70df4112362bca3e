"""How the ratio lab draws, mutates and shrinks these instances."""

import random
from operator import itemgetter

from cacheopt.instances.multicache import generators
from cacheopt.instances.mutations.fields import Data
from cacheopt.instances.mutations.names import Names, Pointers
from cacheopt.instances.mutations.numbers import Gaps, Numbers, WholeNumbers
from cacheopt.instances.mutations.records import Choice, Records
from cacheopt.instances.mutations.space import Space

_CACHES = Names("caches.id", "connections.cache", prefix="k")
_CLIENTS = Names("connections.client", "requests.client", prefix="u")
_MOST_STEPS = 200


def _square(rng: random.Random, size: int) -> Data:
    return generators.square(rng, size, count=rng.randint(1, 3))


def _rolling(rng: random.Random, size: int) -> Data:
    return generators.rolling(rng, size, rng.randint(1, 2), rng.randint(1, 4), rng.randint(5, 80))


def _equal_caches(rng: random.Random, size: int) -> Data:
    return generators.gap(rng, size, rng.randint(1, 3), rng.randint(1, 4)) | {
        "clip_length": rng.randint(2, 40)
    }


def _tidy(data: Data) -> None:
    data["requests"].sort(key=itemgetter("time"))
    data["connections"] = list({(c["client"], c["cache"]): c for c in data["connections"]}.values())


SPACE = Space(
    sized="requests",
    size=8,
    starts=[generators.small, generators.small, _square, _rolling, _equal_caches],
    parts={
        Records("requests"): 2,
        _CACHES: 0.7,
        _CLIENTS: 0.7,
        Records("connections"): 0.5,
        Pointers(_CLIENTS, "requests.client"): 1,
        Pointers(_CACHES, "connections.cache"): 0.5,
        Choice("clip_length", None, 10): 0.2,
        Gaps("requests.time", last=_MOST_STEPS): 2,
        WholeNumbers("requests.time", "caches.capacity", "clip_length", most=_MOST_STEPS): 2,
        Numbers("caches.server_cost", "connections.cost"): 4,
    },
    longest=lambda size: {"caches": 4, "connections": 4 * size},
    tidy=_tidy,
)
