"""The adversary against the Work Function Algorithm: two sides, each with two groups of h leaves."""

import math
from itertools import cycle, pairwise

from msgspec.structs import replace

from cacheopt.errors import require
from cacheopt.heuristics.kserver.adversaries.game import (
    MOST_REQUESTS,
    Game,
    Match,
    on_first_leaves,
    require_sizes,
)
from cacheopt.heuristics.kserver.online import Create
from cacheopt.instances.kserver import Edge, KServer, Node, Spot

_GROUPS = ("L1", "L2", "R1", "R2")


def work_function_adversary(
    create: Create,
    h: int,
    side: int = 10,
    group: int = 100,
    phases: int = 2,
    line: bool = False,
    most_requests: int = MOST_REQUESTS,
) -> Game:
    """Theorem 1.2: switch between a side's groups until all 2h servers have come, then change sides.

    The whole is `side` times as wide as a side (1/ε) and `group` times as wide as a group (1/ε′). Lengths are
    scaled to whole numbers. The algorithm gains nothing from its extra servers: they come as we leave.
    """
    require_sizes(h, 2 * h, phases)
    require(
        2 <= side <= group / (4 if line else 1) and group <= 10**6,
        "side must be at least 2, and group from side (on a line, 4 × side) to a million, "
        f"not {side} and {group}",
    )
    leaves = {name: [f"{name}-{j}" for j in range(1, h + 1)] for name in _GROUPS}
    groups = list(leaves.values())
    board = KServer(servers=on_first_leaves(2 * h, groups), offline_servers=on_first_leaves(h, groups))
    board = (_on_line if line else _on_tree)(board, leaves, side, group)
    match, visited = Match(board, create, most_requests), ["L1"]
    for phase in range(phases):
        target = "RL"[phase % 2]
        turns = cycle([f"{target}1", f"{target}2"])
        while _count(match, target) < 2 * h and not match.over:
            name = next(turns)
            while _count(match, name) < h and _count(match, target) < 2 * h and not match.over:
                match.request_free(leaves[name])
                visited += [name] if name != visited[-1] else []
    trips = (zip(leaves[old], leaves[new], strict=True) for old, new in pairwise(visited))
    return match.result(sum(board.space.distance(*trip) for pairs in trips for trip in pairs))


def _count(match: Match, prefix: str) -> int:
    """The servers inside a side or a group."""
    ends = (position[:2] if isinstance(position, Spot) else [position] for position in match.fleet.positions)
    return sum(all(node.startswith(prefix) for node in nodes) for nodes in ends)


def _on_tree(board: KServer, leaves: dict[str, list[str]], side: int, group: int) -> KServer:
    half = math.lcm(side, group)  # of the diameter
    edges = [Edge("r", name, float(half - half // side)) for name in "LR"]
    edges += [Edge(name[0], name, float(half // side - half // group)) for name in leaves]
    edges += [Edge(name, leaf, float(half // group)) for name in leaves for leaf in leaves[name]]
    return replace(board, root="r", edges=tuple(edges))


def _on_line(board: KServer, leaves: dict[str, list[str]], side: int, group: int) -> KServer:
    gaps = max(1, len(leaves["L1"]) - 1)
    whole = 2 * math.lcm(side, group) * gaps
    width, reach = whole // group, whole // side // 2
    lefts = dict(zip(_GROUPS, [0, reach - width, whole - reach, whole - width], strict=True))
    nodes = [
        Node(leaf, float(lefts[name] + j * width // gaps))
        for name in leaves
        for j, leaf in enumerate(leaves[name])
    ]
    return replace(board, nodes=tuple(nodes))
