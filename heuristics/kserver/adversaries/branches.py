"""Two adversaries on a tree of k + 1 branches with h leaves each. Edges are 1 − ε above and ε below.

One branch is always without a server, and each phase makes its requests there.
"""

from cacheopt.budget import Budget
from cacheopt.errors import require
from cacheopt.exact.kserver.belady import belady_schedule
from cacheopt.heuristics.kserver.adversaries.game import (
    MOST_REQUESTS,
    Game,
    Match,
    on_first_leaves,
    require_sizes,
)
from cacheopt.heuristics.kserver.online import Create
from cacheopt.instances.kserver import Edge, KServer, Spot, trace
from cacheopt.instances.kserver.metric import Position
from cacheopt.instances.kserver.plan import plan_of
from cacheopt.instances.parsing import parse


class _Branches(Match):
    def __init__(self, create: Create, h: int, k: int, epsilon: float, most_requests: int) -> None:
        require(0 < epsilon < 1, f"epsilon must be between 0 and 1, not {epsilon}")
        self.leaves = {f"u{i}": [f"u{i}-{j}" for j in range(1, h + 1)] for i in range(1, k + 2)}
        edges = [Edge("r", branch, 1 - epsilon) for branch in self.leaves]
        edges += [Edge(branch, leaf, epsilon) for branch, leaves in self.leaves.items() for leaf in leaves]
        groups = list(self.leaves.values())
        board = KServer(
            root="r",
            edges=tuple(edges),
            servers=on_first_leaves(k, groups),
            offline_servers=on_first_leaves(h, groups),
        )
        super().__init__(board, create, most_requests)

    def empty_branch(self) -> str:
        """The first that has no server in it, or inside its top edge."""
        taken = {branch for position in self.fleet.positions for branch in _touched(position)}
        return next(branch for branch in self.leaves if branch not in taken)

    def inside(self, branch: str) -> dict[int, Position]:
        """The servers at or below the branch's node."""
        return {
            s: position for s, position in enumerate(self.fleet.positions) if _touched(position) == {branch}
        }


def _touched(position: Position) -> set[str]:
    """The branch that the position is in, the root, or both."""
    return {node.partition("-")[0] for node in (position[:2] if isinstance(position, Spot) else [position])}


def double_coverage_adversary(
    create: Create, h: int, k: int, epsilon: float = 0.25, phases: int = 4, most_requests: int = MOST_REQUESTS
) -> Game:
    """Theorem 1.1: stay in a branch until h servers have come. Double Coverage pays (1 − 2ε)h² for our 2h."""
    require_sizes(h, k, phases)
    match, paid = _Branches(create, h, k, epsilon, most_requests), 0
    for _ in range(phases):
        if match.over:
            break
        branch, paid = match.empty_branch(), paid + 2 * h
        while len(match.inside(branch)) < h and not match.over:
            match.request_free(match.leaves[branch])
    return match.result(paid)


def general_adversary(
    create: Create, h: int, k: int, epsilon: float = 0.02, phases: int = 3, most_requests: int = MOST_REQUESTS
) -> Game:
    """Theorem 1.4, for lazy algorithms: leave a branch once the servers have come too slowly, or too fast."""
    require_sizes(h, k, phases)
    match, paid = _Branches(create, h, k, epsilon, most_requests), 0.0
    for _ in range(phases):
        if match.over:
            break
        start = len(match.requests)
        _general_phase(match, match.empty_branch(), h)
        evictions = _evictions(match.requests[start:], h)
        paid += min(2 * slots + 2 * epsilon * count for slots, count in evictions.items())
    return match.result(paid)


def _general_phase(match: _Branches, branch: str, h: int) -> None:
    spent = 0.0  # on moves inside the branch
    before = match.inside(branch)
    while not match.over:
        match.request_free(match.leaves[branch])
        after = match.inside(branch)
        shifted = [server for server in before if after.get(server, before[server]) != before[server]]
        spent = round(spent + sum(match.fleet.space.distance(before[s], after[s]) for s in shifted), 12)
        i = len(after)
        if i <= len(before):
            if spent >= 3 * (i + 1) + 2:  # the paper takes for granted that the next server comes
                return
        elif spent >= 3 * i or spent <= (10 * i - 24) / 7 or i >= h:
            return
        before = after


def _evictions(pages: list[str], most_slots: int) -> dict[int, int]:
    """By Belady's rule, for each number of slots that the pages can fill."""
    paging = parse(KServer, trace.paging(pages, min(most_slots, len(set(pages)))))
    starts, evictions = paging.online_starts, {}
    for slots in range(1, len(starts) + 1):
        loads = plan_of(paging, belady_schedule(paging, starts[:slots], Budget())).moves
        evictions[slots] = len(loads) - slots
    return evictions
