"""Where "The (h,k)-Server Problem on Bounded Depth Trees" is wrong, or leaves open something that matters."""

from typing import Any

from cacheopt.analysis.reproductions.records import Erratum
from cacheopt.api.loading import load
from cacheopt.api.running import run
from cacheopt.api.solving import solve
from cacheopt.heuristics.kserver.adversaries import work_function_adversary
from cacheopt.heuristics.kserver.coverage import AggressiveCoverage
from cacheopt.heuristics.kserver.work_function import WorkFunction


class _CountingSideBranches(AggressiveCoverage):
    """Phase 2 as printed: it divides by all servers below the helper, even if that stands on a node."""

    def speeds(self, weights: dict[int, int], helper: int | None, target: int) -> dict[int, float]:
        if helper is None or self.places[helper].rise:
            return super().speeds(weights, helper, target)
        node = self.places[helper].vertex
        below = sum(node < place.vertex < self.tree.branch(node).end for place in self.places)
        return {server: weight / below for server, weight in weights.items()}


class _MovingAllNearServers(AggressiveCoverage):
    """Phase 1 as printed: every server below the request's parent moves, even two that share a leaf."""

    def speeds(self, weights: dict[int, int], helper: int | None, target: int) -> dict[int, float]:
        parent = self.tree.branch(target).parent
        below = range(parent, self.tree.branch(parent).end)
        near = [
            server for server, place in enumerate(self.places) if helper is None and place.vertex in below
        ]
        return super().speeds(weights, helper, target) | {server: 1 / len(near) for server in near}


def _printed_differs(example: str, printed: Any) -> tuple[bool, str]:
    literal, repaired = (run(f"example:{example}", each).cost for each in (printed, "aggressive-coverage"))
    return literal != repaired, f"as printed it costs {literal:g}, repaired {repaired:g}"


def _phase_falls_short() -> tuple[bool, str]:
    h, side, group = 2, 20, 40
    game = work_function_adversary(WorkFunction, h, side, group, phases=1)
    paid = game.cost / game.instance.space.distance("L1-1", "R1-1")
    promised = h**2 + (2 - 2 / side) * h**2 + h
    return (
        paid < promised,
        f"at h = {h}, ε = 1/{side}, ε′ = 1/{group} a phase costs {paid:g}, not {promised:g}",
    )


def _ties_matter() -> tuple[bool, str]:
    instance: Any = load("example:work-function-tie")
    costs = [run(load(instance, servers=instance.servers[::step]), "work-function").cost for step in (1, -1)]
    return costs[0] != costs[1], f"it costs {costs[0]:g}, or {costs[1]:g} if ties go to the other server"


def _second_server_never_comes() -> tuple[bool, str]:
    greedy: Any = run("example:line-greedy-trap", "greedy")
    movers = {move.server for move in greedy.plan.moves}
    return len(movers) == 1, f"greedy makes {len(greedy.plan.moves)} moves between two points with one server"


def _no_additive_term() -> tuple[bool, str]:
    cost, optimum = (
        run("example:shared-start", "aggressive-coverage").cost,
        solve("example:shared-start").cost,
    )
    return bool(cost) and not optimum, f"it costs {cost:g} where the optimum is {optimum:g}"


ERRATA = [
    Erratum(
        "Algorithm 1, Phase 2",
        "With the helper on a node, k_q⁻ counts side branches too, and the speeds no longer sum to 1.",
        "Treat the helper as already inside the next edge.",
        "kserver/server-on-node",
        lambda: _printed_differs("server-on-node", _CountingSideBranches),
    ),
    Erratum(
        "Algorithm 1, Phase 1",
        "Servers that share a leaf all move, though Observation 3.1 allows only one inside an edge.",
        "Move one of them, at the speed of all.",
        "kserver/shared-start",
        lambda: _printed_differs("shared-start", _MovingAllNearServers),
    ),
    Erratum(
        "Lemmas 4.1, 4.2 and 4.9",
        "They drop terms in ε′, so a phase can cost less than they promise.",
        "Read Theorem 1.2 as a supremum over trees.",
        "kserver/work-function-adversary",
        _phase_falls_short,
    ),
    Erratum(
        "The Work Function Algorithm",
        "Its ties are left open, and they change its cost.",
        "The first server wins.",
        "kserver/work-function-tie",
        _ties_matter,
    ),
    Erratum(
        "Theorem 1.4",
        "The adversary waits for the next server, which an algorithm need never bring.",
        "Also end a phase once the algorithm has paid 3(i + 1) + 2 with i servers in the branch.",
        "kserver/line-greedy-trap",
        _second_server_never_comes,
    ),
    Erratum(
        "Appendix A.2",
        "It drops the additive term.",
        "Add the potential at the start.",
        "kserver/shared-start",
        _no_additive_term,
    ),
]
