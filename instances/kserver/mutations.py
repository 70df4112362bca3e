"""How the ratio lab draws, mutates and shrinks these instances.

The optimum's servers start where the first of the algorithm's do. Else the starts alone would make any ratio.
"""

import random

from cacheopt.instances.kserver import generators
from cacheopt.instances.mutations.fields import Data
from cacheopt.instances.mutations.graphs import ENDS, Graph, keep_simple
from cacheopt.instances.mutations.names import Names, Pointers
from cacheopt.instances.mutations.numbers import Numbers
from cacheopt.instances.mutations.records import Choice, Records
from cacheopt.instances.mutations.space import Space

_NODES = Names("nodes.id", "root", *ENDS, "servers.node", "offline_servers.node", "requests.node")


def _servers(rng: random.Random) -> dict[str, int]:
    count = rng.randint(2, 4)
    return {"servers": count, "offline": rng.choice([0, rng.randrange(1, count)])}


def _line(rng: random.Random, size: int) -> Data:
    return generators.line(rng, size, points=rng.randint(4, 6), **_servers(rng))


def _shallow(rng: random.Random, size: int) -> Data:
    depth, children = rng.choice([(1, 5), (2, 2), (2, 3), (3, 2)])
    return generators.shallow(rng, size, depth, children, **_servers(rng))


def _paging(rng: random.Random, size: int) -> Data:
    return generators.paging(rng, size, pages=rng.randint(3, 6), **_servers(rng))


def _tidy(data: Data) -> None:
    keep_simple(data)
    servers, offline = data["servers"], len(data["offline_servers"] or ())
    data["offline_servers"] = (
        [dict(server) for server in servers[:offline]] if 0 < offline < len(servers) else None
    )
    data["requests"].sort(key=lambda request: request["time"] or 0)
    for request in data["requests"]:
        request["time"] = None


SPACE = Space(
    sized="requests",
    size=20,
    starts=[generators.small, _line, _shallow, _paging],
    parts={
        Records("requests"): 5,
        Records("servers"): 0.7,
        Records("offline_servers"): 0.3,
        Graph(_NODES, visits="requests.node"): 1,
        _NODES: 1,
        Pointers(_NODES, "requests.node"): 3,
        Pointers(_NODES, "servers.node"): 1,
        Choice("root", None): 0.1,
        Numbers("edges.cost", "nodes.x", "nodes.y"): 4,
    },
    longest=lambda size: {"nodes": 12, "edges": 16, "servers": 6},
    tidy=_tidy,
)
