"""Section 4 of Andrews and Munagala, "Online Algorithms for Caching Multimedia Streams"."""

import math
from itertools import compress, pairwise
from typing import Any

from cacheopt.analysis.reproductions.records import Curves, Erratum, Findings, Study
from cacheopt.api.bounding import bound
from cacheopt.api.creating import generate
from cacheopt.api.loading import load
from cacheopt.api.modelling import build_model
from cacheopt.api.running import run
from cacheopt.api.solving import solve
from cacheopt.budget import Budget, Progress
from cacheopt.heuristics.multicache.fractional import lp_optimum
from cacheopt.heuristics.multicache.periodic import period_of
from cacheopt.heuristics.multicache.rounding import TOLERANCE, two_thresholds
from cacheopt.solvers.solver import Solver
from cacheopt.tables import Table

Rows = list[list[float]]
_MOST_CACHES = 12
_BLOCKS = 6  # B in Theorem 5's family
_REQUESTS = 40  # in the instances that are rounded


def _gap(most_caches: int, seed: int, budget: Budget) -> Findings:
    family: Rows = []
    rounded: Rows = []
    counts = range(2, min(most_caches, _MOST_CACHES) + 1)
    for done, caches in enumerate(counts):
        budget.report(Progress(f"{caches} caches", done=done, total=len(counts)))
        rows = _theorem_5(caches, budget), _theorem_6(caches, seed)
        if budget.exhausted:
            break
        family += rows[0]
        rounded.append(rows[1])
    agrees = (
        bool(family)
        and all(alpha == formula and product >= least for *_, alpha, formula, product, least in family)
        and all(max(cost, room) <= promise for _, promise, cost, room, *_ in rounded)
    )
    conclusion = (
        f"Theorems 5 and 6 {'agree' if agrees else 'could not be confirmed'} with these figures. The paper "
        "prints none, and no proof of Theorem 5. This family reaches its αβ ≥ K only as B grows."
    )
    tables = [
        Table(
            f"Theorem 5: K caches of βB blocks, B = {_BLOCKS}, and a request at each of the steps 0 to KB",
            ["K", "β", "LP at B", "α = optimum / LP", "⌈(KB + 1)/(βB + 1)⌉", "αβ", "K − (α − 1)/B"],
            family,
        ),
        Table(
            f"Theorem 6: lp-rounding on {_REQUESTS} random requests, and threshold-rounding (promise 2K)",
            ["K", "promise 4K", "cost / LP", "blocks / B", "threshold: cost / LP", "threshold: blocks / B"],
            rounded,
        ),
    ]
    points = {f"β = {b}": [(row[0], row[3]) for row in family if row[1] == b] for b in (1, 2, 3)}
    return Findings(tables, conclusion, agrees, Curves("caches K", "optimum / LP", points))


def _theorem_5(caches: int, budget: Budget) -> Rows:
    requests, rows = caches * _BLOCKS + 1, []
    instances = {
        b: generate("multicache", "gap", requests, count=caches, capacity=b * _BLOCKS) for b in (1, 2, 3)
    }
    lp = bound(instances[1], "textbook").bound or math.nan
    for beta, instance in instances.items():
        best = solve(instance, time_limit=min(budget.remaining, 1e9))
        alpha = round((best.bound or 0) / lp, 6)
        formula = math.ceil(requests / (beta * _BLOCKS + 1))
        least = round(caches - (alpha - 1) / _BLOCKS, 3)
        rows.append([caches, beta, round(lp, 6), alpha, formula, alpha * beta, least])
    return rows


def _theorem_6(caches: int, seed: int) -> list[float]:
    instance = generate("multicache", "square", _REQUESTS, seed, count=caches - 1)  # K counts the origin
    row: list[float] = [caches, 4 * caches]
    for name in "lp-rounding", "threshold-rounding":
        result = run(instance, name)
        room = result.details.get("capacity_used", math.nan)  # there is none after Ctrl-C
        row += [round((result.cost or 0) / (result.bound or math.nan), 2), round(room, 2)]
    return row


def _assigned_twice() -> tuple[bool, str]:
    instance: Any = load("example:multicache/double-assignment")
    x = lp_optimum(instance.instants[0], Solver())[0].x
    times = (x >= 1 / len(instance.caches) - TOLERANCE).sum(axis=1).tolist()
    return max(times) > 1, f"x = {x.round(6).tolist()}, so the requests are assigned {times} times"


def _first_gap_is_free() -> tuple[bool, str]:
    example = "example:multicache/first-request"
    model = build_model(example, "textbook")
    model.fed[0, :].deactivate()
    printed, best = bound(example, model=model).bound, solve(example).cost
    return printed == 0 and bool(best), f"with the first z free the value is {printed:g}, not {best:g}"


def _block_missing_at_changeover() -> tuple[bool, str]:
    instance: Any = load("example:multicache/online-switch")
    period = period_of(instance.caches)
    now = 2 * period
    needed = _stored_blocks(instance, planned=now, step=now)
    missing = needed - _stored_blocks(instance, planned=period, step=now) - set(range(1, period + 1))
    figures = f"the plan of step {now} stores blocks {sorted(needed)}; the cache lacks {sorted(missing)}"
    return bool(missing), figures


def _stored_blocks(instance: Any, planned: int, step: int) -> set[int]:
    """The blocks in the one cache's gaps with Z = 1 as `step` begins, by the plan of step `planned`."""
    known = [request for request in instance.requests if request.time <= planned]
    part: Any = load(instance, requests=known)
    _, y, z = lp_optimum(part.instants[0], Solver())[0]
    stores = two_thresholds(y[:, 0], z[:, 0], caches=1)[1]
    gaps = compress(pairwise(part.instants[0].times.tolist()), stores[1:])
    return {step - time + 1 for leader, follower in gaps for time in range(leader + 1, follower + 1)}


STUDIES = {
    "multicache-gap": Study(
        "the LP's gap (Theorem 5), and how the roundings fare (Theorem 6)", _gap, 6, "caches"
    )
}

ERRATA = [
    Erratum(
        "Section 4.1, rule 1",
        "It assigns a request to every cache with x ≥ 1/K, which can be several.",
        "Take the one with the cheapest delivery.",
        "multicache/double-assignment",
        _assigned_twice,
    ),
    Erratum(
        "Section 4.1, the IP",
        "The row for z is undefined at the first request. Left out, it lets a buffer run without a stream.",
        "Set the first z of each cache to 0.",
        "multicache/first-request",
        _first_gap_is_free,
    ),
    Erratum(
        "Section 4.2",
        "A new plan can need blocks that the cache never kept.",
        "Keep the old plan for one more period, while the new buffers fill.",
        "multicache/online-switch",
        _block_missing_at_changeover,
    ),
]
