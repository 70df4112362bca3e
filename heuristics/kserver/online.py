"""The online protocol, and the simulation that turns an algorithm's decisions into a plan."""

import numbers
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Protocol

from cacheopt.errors import AlgorithmError, shown
from cacheopt.heuristics.outcome import blamed
from cacheopt.instances.kserver import KServer, KServerPlan, Metric, Move, Spot
from cacheopt.instances.kserver.metric import Position

Decision = int | Mapping[int, Position]  # the server that goes to the request, or where any servers go


class Fleet:
    """What an algorithm may look at: the metric, and its servers. Only the simulation moves them."""

    def __init__(self, space: Metric, starts: list[str]) -> None:
        self.space = space
        self.positions: list[Position] = list(starts)
        self._standing: dict[Position, set[int]] = defaultdict(set)
        for server, node in enumerate(starts):
            self._standing[node].add(server)

    def on(self, node: str) -> int | None:
        """The first server that stands on the node, if any does."""
        servers = self._standing.get(node)
        return min(servers) if servers else None

    def _move(self, server: int, position: Position) -> None:
        left, self.positions[server] = self.positions[server], position
        self._standing[left].remove(server)
        if not self._standing[left]:
            del self._standing[left]
        self._standing[position].add(server)


class OnlineAlgorithm(Protocol):
    """Constructed as `Algorithm(fleet, **params)`."""

    def serve(self, node: str) -> Decision:
        """After the decision a server must stand on `node`."""


Create = Callable[[Fleet], OnlineAlgorithm]


class Simulation:
    """Plays requests to an algorithm. An adversary may look at `fleet` between them."""

    def __init__(self, instance: KServer, create: Create) -> None:
        self.fleet = Fleet(instance.space, instance.online_starts)
        self.requests: list[str] = []
        self._algorithm = create(self.fleet)
        self._moves: list[Move] = []

    def serve(self, node: str) -> None:
        try:
            self._apply(node, self._algorithm.serve(node))
        except Exception as error:
            raise blamed(error, f"request {len(self.requests)} (node {shown(node)})") from error
        self.requests.append(node)

    def plan(self) -> KServerPlan:
        return KServerPlan(tuple(self._moves), "online")

    def _apply(self, node: str, decision: Decision) -> None:
        if isinstance(decision, int | numbers.Integral):
            self._move(decision, node)
        elif isinstance(decision, Mapping):
            for server, position in decision.items():
                self._move(server, self._checked(position))
            if self.fleet.on(node) is None:
                raise AlgorithmError("no server was put on the requested node")
        else:
            raise AlgorithmError(
                f"serve must return a server's number or a dict of servers' places, not {shown(decision)}"
            )

    def _move(self, server: int, position: Position) -> None:
        count = len(self.fleet.positions)
        if not (isinstance(server, int | numbers.Integral) and 0 <= server < count):
            raise AlgorithmError(
                f"there is no server {shown(server)}; the fleet has {count:,}, numbered from 0"
            )
        if self.fleet.positions[server] != position:
            self.fleet._move(int(server), position)
            place = position if isinstance(position, Spot) else (position,)
            self._moves.append(Move(len(self.requests), int(server), *place))

    def _checked(self, position: Position) -> Position:
        """A spot at an end of its edge is that node."""
        space = self.fleet.space
        if not isinstance(position, Spot):
            if not isinstance(position, str) or position not in space.index:
                raise AlgorithmError(f"{shown(position)} is neither a node nor a Spot")
            return position
        node, toward, offset = position
        length = space.edge_length(node, toward)
        if length is None or not 0 <= offset <= length:
            raise AlgorithmError(f"{shown(position)} is not inside an edge")
        return node if offset == 0 else toward if offset == length else Spot(node, toward, float(offset))


def play(instance: KServer, create: Create) -> KServerPlan:
    simulation = Simulation(instance, create)
    for node in instance.sequence:
        simulation.serve(node)
    return simulation.plan()
