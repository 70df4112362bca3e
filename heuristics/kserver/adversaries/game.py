"""What the adversaries share: they request the first leaf of a group that holds no online server."""

from typing import NamedTuple

from msgspec.structs import replace

from cacheopt.errors import require
from cacheopt.heuristics.kserver.online import Create, Simulation
from cacheopt.instances.kserver import KServer, Request, Server
from cacheopt.instances.kserver.checker import check

MOST_REQUESTS = 100_000  # by default; some algorithms would never let a phase end
MAX_SERVERS = 1_000


class Game(NamedTuple):
    instance: KServer
    cost: float  # the algorithm's
    adversary_cost: float  # by the adversary's own strategy, so at least the optimum

    @property
    def ratio(self) -> float:
        return self.cost / self.adversary_cost


class Match(Simulation):
    """`board` is an instance without requests."""

    def __init__(self, board: KServer, create: Create, most_requests: int) -> None:
        require(most_requests >= 1, f"most_requests must be at least 1, not {most_requests}")
        super().__init__(board, create)
        self._board, self._most_requests = board, most_requests

    @property
    def over(self) -> bool:
        return len(self.requests) >= self._most_requests

    def request_free(self, leaves: list[str]) -> None:
        self.serve(next(leaf for leaf in leaves if self.fleet.on(leaf) is None))

    def result(self, adversary_cost: float) -> Game:
        instance = replace(self._board, requests=tuple(map(Request, self.requests)))
        return Game(instance, check(instance, self.plan()).cost, adversary_cost)


def require_sizes(h: int, k: int, phases: int) -> None:
    require(
        1 <= h <= k <= MAX_SERVERS, f"the servers must have 1 ≤ h ≤ k ≤ {MAX_SERVERS:,}, not h = {h}, k = {k}"
    )
    require(phases >= 1, f"phases must be at least 1, not {phases}")


def on_first_leaves(count: int, groups: list[list[str]]) -> tuple[Server, ...]:
    return tuple(Server(leaf) for leaf in [leaf for group in groups for leaf in group][:count])
