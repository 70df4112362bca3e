"""Bansal, Eliáš, Jeż and Koumoutsos, "The (h,k)-Server Problem on Bounded Depth Trees"."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from cacheopt.analysis.reproductions.kserver_errata import ERRATA
from cacheopt.analysis.reproductions.records import Curves, Findings, Study
from cacheopt.api.loading import load
from cacheopt.api.solving import solve
from cacheopt.budget import Budget, Progress, Stopped
from cacheopt.heuristics.kserver.adversaries import (
    double_coverage_adversary,
    general_adversary,
    work_function_adversary,
)
from cacheopt.heuristics.kserver.adversaries.families import PLAYERS
from cacheopt.heuristics.kserver.potential import Coefficients
from cacheopt.tables import Table

__all__ = ["ERRATA", "STUDIES"]

_LAZY = ["greedy", "lru", "work-function", "lazy-double-coverage", "lazy-aggressive-coverage"]
_MOST_DOUBLING = 64
_MOST_FOR_WORK_FUNCTION = 6

Row = list[Any]


def _rows(cases: Sequence[tuple[Any, ...]], row: Callable[..., Row], budget: Budget) -> list[Row]:
    """A row for each case, until the budget ends. A case's first entry is h."""
    rows: list[Row] = []
    with suppress(Stopped), budget.enforced():
        for case in cases:
            budget.report(Progress(f"h = {case[0]}", done=len(rows), total=len(cases)))
            cells = row(*case)
            if budget.exhausted:  # a solve that was stopped has no optimum to divide by
                break
            rows.append([round(cell, 3) if isinstance(cell, float) else cell for cell in cells])
    return rows


def _doubling(largest: int) -> list[int]:
    return [2**power for power in range(1, min(max(2, largest), _MOST_DOUBLING).bit_length())]


def _double_coverage(largest: int, seed: int, budget: Budget) -> Findings:
    names = ["double-coverage", "aggressive-coverage"]

    def row(h: int, k: int, parts: int) -> Row:
        ratios = (double_coverage_adversary(PLAYERS[name], h, k, 1 / parts).ratio for name in names)
        return [h, k, parts, (1 - 2 / parts) * h / 2, *ratios, Coefficients(k, h, 2).ratio]

    doubling = [(h, 2 * h, 4) for h in _doubling(largest)]
    rows = _rows(doubling + ([(8, 16, 20), (8, 64, 4)] if largest >= 8 else []), row, budget)
    agrees = bool(rows) and all(
        least <= double and aggressive <= most for *_, least, double, aggressive, most in rows
    )
    conclusion = (
        f"The ratios {'keep' if agrees else 'do not keep'} to both theorems: Double Coverage's is at least "
        "(1 − 2ε)h/2 however many servers it has, and Algorithm 1's is at most an R that depends only "
        "on k/h. The paper prints no figures."
    )
    columns = ["h", "k", "1/ε", "Theorem 1.1: at least", *names, "Theorem 3.1: R"]
    points = {name: [(row[0], row[4 + i]) for row in rows[: len(doubling)]] for i, name in enumerate(names)}
    table = Table("Online cost over the adversary's, in 4 phases", columns, rows)
    return Findings([table], conclusion, agrees, Curves("h, with k = 2h", "ratio", points))


def proof_bound(h: int) -> float:
    """The ratio that inequality (4.3) gives as ε → 0: the algorithm picks s(h), and the adversary then ℓ."""
    spent = np.linspace(max(0, (10 * h - 24) / 7), 3 * h, 2001)[:, None]
    slots = np.arange(1, h + 1)
    adversary = 2 * slots + (spent - (10 * slots - 24) / 7) * (h - slots + 1) / h
    return float(((2 * h + spent) / adversary).max(axis=1).min())


def _general(largest: int, seed: int, budget: Budget) -> Findings:
    def row(h: int) -> Row:
        return [
            h,
            2 * h,
            proof_bound(h),
            *(general_adversary(PLAYERS[name], h, 2 * h).ratio for name in _LAZY),
        ]

    rows = _rows([(h,) for h in _doubling(largest)], row, budget)
    agrees = bool(rows) and all(min(row[3:]) >= row[2] for row in rows)
    needed = next(h for h in range(2, 1000) if proof_bound(h) >= 2.4)
    conclusion = (
        f"{'No' if agrees else 'Some'} algorithm stays below what the proof of Theorem 1.4 gives for its h. "
        f"Its 2.4 cannot be compared: the proof first reaches that at h = {needed}, and only as ε → 0."
    )
    table = Table(
        "Online cost over the adversary's, in 3 phases at ε = 1/50", ["h", "k", "proof", *_LAZY], rows
    )
    points = {name: [(row[0], row[2 + i]) for row in rows] for i, name in enumerate(["proof", *_LAZY])}
    return Findings([table], conclusion, agrees, Curves("h, with k = 2h", "ratio", points))


def _work_function_row(h: int, metric: str, side: int, group: int) -> Row:
    game = work_function_adversary(PLAYERS["work-function"], h, side, group, line=metric == "line")
    with_h, with_k = (
        solve(each).cost or 0 for each in (game.instance, load(game.instance, offline_servers=None))
    )
    upper = ((h + 1 if metric == "line" else 2 * h) * with_h - with_k) / with_h
    ratio = game.cost / with_h
    return [h, metric, side, group, len(game.instance.requests) // 2, ratio, h + 1 / 3, ratio - upper]


def _work_function(largest: int, seed: int, budget: Budget) -> Findings:
    sizes = range(2, min(max(2, largest), _MOST_FOR_WORK_FUNCTION) + 1)
    cases = [(h, "tree", 10, 100) for h in sizes] + [(h, "line", 10, 100) for h in sizes[:2]]
    finer = [(2, "tree", 20, 200), (2, "tree", 50, 500), (3, "tree", 20, 200)] if largest >= 3 else []
    rows = _rows(cases + finer, _work_function_row, budget)
    agrees = bool(rows) and all(h <= ratio <= limit for h, on, *_, ratio, limit, _ in rows if on == "tree")
    conclusion = (
        f"On the tree the ratio {'lies' if agrees else 'does not lie'} between h and h + 1/3, with twice the "
        "optimum's servers. Theorem 1.2's h + 1/3 is a limit as ε and ε′/ε go to 0, which no single run "
        "reaches. The line approaches it more slowly."
    )
    columns = ["h", "metric", "1/ε", "1/ε′", "requests a phase", "ratio", "h + 1/3", "excess"]
    note = (
        "The excess is over the known upper bound without its constant, 2h · OPT_h − OPT_k or on a line "
        "(h + 1) · OPT_h − OPT_k, in units of OPT_h."
    )
    table = Table(
        "The Work Function Algorithm with k = 2h over the optimum, in 2 phases", columns, rows, [note]
    )
    points = {on: [(row[0], row[5]) for row in rows[: len(cases)] if row[1] == on] for on in ("tree", "line")}
    return Findings([table], conclusion, agrees, Curves("h, with k = 2h", "ratio", points))


STUDIES = {
    "kserver-double-coverage": Study(
        "Theorem 1.1: extra servers do not help Double Coverage", _double_coverage, 16, "the largest h"
    ),
    "kserver-work-function": Study(
        "Theorem 1.2: nor do they help the Work Function Algorithm", _work_function, 4, "the largest h"
    ),
    "kserver-general": Study("Theorem 1.4: no algorithm gets below 2.4", _general, 8, "the largest h"),
}
