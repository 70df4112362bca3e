"""Bar-Yehuda, Kantor, Kutten and Rawitz, "Growing Half-Balls"."""

from typing import Any

from cacheopt.analysis.reproductions.records import Curves, Erratum, Findings, Study
from cacheopt.api.checking import check
from cacheopt.api.loading import load
from cacheopt.api.running import run
from cacheopt.api.solving import solve
from cacheopt.budget import Budget, Progress
from cacheopt.heuristics.spacetime.adversaries import bisected_line, diamond_adversary
from cacheopt.heuristics.spacetime.skeleton import buy_skeletons
from cacheopt.heuristics.spacetime.store import Store
from cacheopt.heuristics.spacetime.ttl import BreakEven, KeepEverywhere
from cacheopt.solvers.solver import Solver
from cacheopt.tables import Table

_PLAYERS: dict[str, Any] = {"store": Store, "break-even": BreakEven, "keep-everywhere": KeepEverywhere}
_MOST_LEVELS = 7


def _lower_bound(levels: int, seed: int, budget: Budget) -> Findings:
    names = [*(f"{name}, diamond" for name in _PLAYERS), "store, line"]
    rows: list[list[float]] = []
    for level in range(1, min(levels, _MOST_LEVELS) + 1):
        budget.report(Progress(f"level {level}", done=level - 1, total=levels))
        games = [(diamond_adversary(player, level), name) for name, player in _PLAYERS.items()]
        ratios = [
            _ratio(instance, name, budget) for instance, name in [*games, (bisected_line(level), "store")]
        ]
        if budget.exhausted:
            break
        rows.append([level, 1 + level / 2, *ratios])
    agrees = bool(rows) and all(ratio >= 0.95 * row[1] for row in rows for ratio in row[2:])
    conclusion = (
        f"The ratios {'grow' if agrees else 'do not grow'} by about one half with each level, the "
        "logarithm of the diameter. The paper proves that order of growth and prints no figures."
    )
    table = Table("Online cost over the optimum", ["level", "1 + level/2", *names], rows)
    points = {name: [(row[0], row[2 + i]) for row in rows] for i, name in enumerate(names)}
    return Findings([table], conclusion, agrees, Curves("level", "cost / optimum", points))


def _ratio(instance: Any, algorithm: str, budget: Budget) -> float:
    """Against a checked plan within 0.1% of the optimum, so the true ratio is no less."""
    best = solve(instance, gap=1e-3, time_limit=min(budget.remaining, 1e9)).cost
    return round((run(instance, algorithm).cost or 0) / (best or 1), 2)


def _equal_radii() -> tuple[bool, str]:
    store, best = run("example:there-and-back", "store"), solve("example:there-and-back")
    shown = store.shortest_fetch == store.longest_fetch and (store.cost or 0) > (best.cost or 0)
    return (
        shown,
        f"all radii are equal, so the printed ratio is 1; Store pays {store.cost:g} against {best.cost:g}",
    )


def _radius_past_the_root() -> tuple[bool, str]:
    instance: Any = load("example:there-and-back")
    last = instance.requests_in_order[-1]
    radius = run(instance, "store").shortest_fetch / 4
    distance = solve(load(instance, requests=[last])).cost
    return radius > distance, f"the last request has radius {radius:g} and is {distance:g} from the root"


def _covered_parent() -> tuple[bool, str]:
    instance: Any = load("example:covered-parent")
    printed = check(instance, buy_skeletons(instance, Solver(), repaired=False)[0].plan(pruned=False))
    return (
        not printed.valid,
        f"as printed, {printed.reason}; repaired, it costs {run(instance, 'skeleton').cost:g}",
    )


STUDIES = {
    "spacetime-lower-bound": Study(
        "how online ratios grow with each level of the paper's construction", _lower_bound, 5, "levels"
    )
}

ERRATA = [
    Erratum(
        "Theorem 1",
        "It counts log(ρmax / ρmin) scales, which is 0 when all radii are equal.",
        "Count one more.",
        "spacetime/there-and-back",
        _equal_radii,
    ),
    Erratum(
        "Lemma 1",
        "It assumes that no radius exceeds its request's distance from the root, but Store's can.",
        "None is known, so Store's guarantee is marked as tested, not proved.",
        "spacetime/there-and-back",
        _radius_past_the_root,
    ),
    Erratum(
        "Algorithm 2",
        "A parent's bottom can lie strictly inside its child's top, and then nothing joins the two.",
        "Add a straight path from the parent's ring to the child's connector. Lemma 4's 18 becomes 19.",
        "spacetime/covered-parent",
        _covered_parent,
    ),
]
