"""The moves that put a server on each request."""

from collections.abc import Iterable
from typing import Literal

from cacheopt.instances.kserver.instance import KServer
from cacheopt.instances.records import Id, Plan, Record

Side = Literal["offline", "online"]


class Move(Record, frozen=True):
    """For this request, this server goes to `node`, or stops `offset` from it on the edge to `toward`."""

    request: int
    server: int
    node: Id
    toward: Id | None = None
    offset: float = 0.0


class KServerPlan(Plan, frozen=True):
    moves: tuple[Move, ...] = ()
    servers: Side = "offline"  # whose starts it uses: the optimum's, or the online algorithm's


def plan_of(instance: KServer, schedule: Iterable[int], servers: Side = "offline") -> KServerPlan:
    """`schedule` names the server for each request. It moves unless it is there already."""
    at = list(instance.online_starts if servers == "online" else instance.offline_starts)
    moves = []
    for request, (node, server) in enumerate(zip(instance.sequence, schedule, strict=True)):
        if at[server] != node:
            at[server] = node
            moves.append(Move(request, server, node))
    return KServerPlan(tuple(moves), servers)
