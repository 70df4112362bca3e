"""Why no online algorithm has a constant ratio: storage is negligible, and each request splits a gap."""

from collections.abc import Callable
from itertools import pairwise

import msgspec

from cacheopt.heuristics.spacetime.online import OnlineAlgorithm, Simulation
from cacheopt.instances.spacetime import Edge, Network, Request, SpaceTime

__all__ = ["bisected_line", "diamond_adversary"]


def diamond_adversary(create: Callable[[Network], OnlineAlgorithm], levels: int) -> SpaceTime:
    """Play Imase and Waxman's diamond graph against an online algorithm, and return the instance.

    Each level replaces every edge by two parallel paths of two edges. Between each two requests so far, the
    adversary asks for the midpoint that is further from the algorithm's copies. All its requests lie on one
    shortest path, which is all that the optimum buys; the algorithm buys about half as much again each level.
    """
    pairs = [("s", "t")]
    midpoints: dict[tuple[str, str], tuple[str, str]] = {}
    for _ in range(levels):
        for pair in pairs:
            midpoints[pair] = (f"{len(midpoints)}a", f"{len(midpoints)}b")
        pairs = [half for u, v in pairs for middle in midpoints[u, v] for half in ((u, middle), (middle, v))]
    cost = 100.0 * 4**levels  # a copy at every node throughout costs under 1% of the optimum
    graph = SpaceTime(origin="s", edges=tuple(Edge(u, v, cost) for u, v in pairs))
    game = Simulation(graph.network, create)
    requests: list[Request] = []

    def ask(*choices: str) -> str:
        game.advance(len(requests) + 1)
        node = max(choices, key=lambda v: graph.network.distance(graph.network.nearest(game.copies, v), v))
        requests.append(Request(node, len(requests) + 1))
        game.serve(requests[-1])
        return node

    path = ["s", ask("t")]
    for _ in range(levels):
        path = [node for u, v in pairwise(path) for node in (u, ask(*midpoints[u, v]))] + ["t"]
    return msgspec.structs.replace(graph, name=f"diamond-{levels}", requests=tuple(requests))


def bisected_line(levels: int) -> SpaceTime:
    """Enough against Store, which keeps nothing on the way: the far end, then each level of midpoints."""
    length = 2**levels
    spans = (length >> level for level in range(1, levels + 1))
    order = [length, *(node for span in spans for node in range(span, length, 2 * span))]
    return SpaceTime(
        name=f"bisected-line-{levels}",
        origin="n0",
        edges=tuple(Edge(f"n{node}", f"n{node + 1}", 1000.0) for node in range(length)),
        requests=tuple(Request(f"n{node}", time) for time, node in enumerate(order, 1)),
    )
