"""Tests a plan by replaying its moves, and prices it by the distance that they cover."""

import math
from operator import attrgetter

import numpy as np

from cacheopt.compiled import Floats
from cacheopt.costs import ROUNDING
from cacheopt.errors import shown
from cacheopt.instances.kserver.instance import KServer
from cacheopt.instances.kserver.metric import Metric
from cacheopt.instances.kserver.plan import KServerPlan, Move
from cacheopt.instances.price import InvalidPlan, Price
from cacheopt.tables import counted

Stop = tuple[int, int, float, float]  # an edge's two ends and the distance to each; a node is both ends


def check(instance: KServer, plan: KServerPlan) -> Price:
    space = instance.space
    starts = instance.online_starts if plan.servers == "online" else instance.offline_starts
    stops = [_on(space.index[node]) for node in starts]
    for position, move in enumerate(plan.moves):
        if flaw := _flaw(instance, move, len(starts)):
            raise InvalidPlan(f"moves[{position}]: {flaw}{_hint(instance, plan)}")
    moves = sorted(plan.moves, key=attrgetter("request"))
    stops += (_stop(space, move) for move in moves)

    table = np.array(stops)
    before, after = table[_replay(instance, plan, moves, table)], table[len(starts) :]
    details = {} if instance.page_hub is None else {"faults": _loads(instance, before, after)}
    allowance = _allowance(instance) if plan.servers == "online" else None
    return Price({"distance": math.fsum(_distances(space, before, after).tolist())}, details, allowance)


def _flaw(instance: KServer, move: Move, servers: int) -> str | None:
    requests = len(instance.requests)
    if not 0 <= move.request < requests:
        return f"there is no request {move.request}; the instance has {requests:,}, numbered from 0"
    if not 0 <= move.server < servers:
        return f"there is no server {move.server}; the instance has {servers:,}, numbered from 0"
    if move.node not in instance.space.index:
        return f"there is no node {shown(move.node)}"
    if move.toward is None:
        return "an offset needs 'toward', the other end of its edge" if move.offset else None
    length = instance.space.edge_length(move.node, move.toward)
    if length is None:
        return f"there is no edge from {shown(move.node)} to {shown(move.toward)}"
    if not 0 <= move.offset <= length * (1 + ROUNDING):
        return f"the offset {move.offset:g} is outside its edge, of length {length:g}"
    return None


def _hint(instance: KServer, plan: KServerPlan) -> str:
    if plan.servers == "online" or instance.online_starts == instance.offline_starts:
        return ""
    return '. The plan moves the offline servers; for the online ones add "servers": "online"'


def _on(point: int) -> Stop:
    return point, point, 0.0, 0.0


def _stop(space: Metric, move: Move) -> Stop:
    near = space.index[move.node]
    if move.toward is None or move.offset == 0:
        return _on(near)
    far = space.index[move.toward]
    length = space.edges[min(near, far), max(near, far)]
    rest = length - move.offset
    if rest <= 1e-14 * length:
        return _on(far)
    return (near, far, move.offset, rest) if near < far else (far, near, rest, move.offset)


def _replay(instance: KServer, plan: KServerPlan, moves: list[Move], stops: Floats) -> list[int]:
    """For each move, the position in `stops` that its server leaves. The starts come first in `stops`."""
    servers, between_nodes = len(stops) - len(moves), len(instance.space.nodes)
    points = np.where(stops[:, 0] == stops[:, 1], stops[:, 0], between_nodes).astype(np.int64)
    standing = np.bincount(points[:servers], minlength=between_nodes + 1).tolist()
    at, reached = points[:servers].tolist(), points[servers:].tolist()
    latest = list(range(servers))
    came_from: list[int] = []
    for request, point in enumerate(instance.requested_points.tolist()):
        while (done := len(came_from)) < len(moves) and moves[done].request == request:
            server = moves[done].server
            standing[at[server]] -= 1
            standing[reached[done]] += 1
            came_from.append(latest[server])
            at[server], latest[server] = reached[done], servers + done
        if not standing[point]:
            node = shown(instance.sequence[request])
            raise InvalidPlan(f"no server is on {node} at request {request}{_hint(instance, plan)}")
    return came_from


def _distances(space: Metric, before: Floats, after: Floats) -> Floats:
    """A server stays within one edge, or leaves by one of its ends and enters the next by one of its."""
    old, new = before[:, :2].astype(np.int64), after[:, :2].astype(np.int64)
    shortest = np.where((old == new).all(axis=1), np.abs(before[:, 2] - after[:, 2]), np.inf)
    ends = (0, 1) if before[:, 2].any() or after[:, 2].any() else (0,)
    for out in ends:
        for into in ends:
            around = before[:, 2 + out] + space.between(old[:, out], new[:, into]) + after[:, 2 + into]
            shortest = np.minimum(shortest, around)
    return shortest


def _loads(instance: KServer, before: Floats, after: Floats) -> int:
    """The moves that bring a server onto a page, so that fetching ahead is counted too."""
    on_page = (after[:, 0] == after[:, 1]) & (after[:, 0] != instance.space.index[instance.page_hub or ""])
    return int((on_page & (before != after).any(axis=1)).sum())


def _allowance(instance: KServer) -> str | None:
    k, h = len(instance.online_starts), len(instance.offline_starts)
    if instance.has_equal_starts:
        return None
    return f"{counted(k, 'servers')} against {h:,}" if k != h else "other starts"
