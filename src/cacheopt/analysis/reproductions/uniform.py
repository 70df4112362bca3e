"""Table I of Drwal's "Competitive Algorithms for Online Data Placement...", and the paper's errors."""

import math
from typing import NamedTuple

import numpy as np

from cacheopt.analysis.reproductions.records import Curves, Erratum, Findings, Study
from cacheopt.api.bounding import bound
from cacheopt.api.loading import load
from cacheopt.api.running import run
from cacheopt.api.solving import solve
from cacheopt.budget import Budget, Progress
from cacheopt.compiled import Floats
from cacheopt.instances.uniform import Uniform
from cacheopt.tables import Cell, Table


class Row(NamedTuple):
    nodes: int
    periods: int
    counter: float
    optimum: float | None


TABLE_I = [
    Row(5, 30, 102.01, 74.74),
    Row(6, 10, 38.74, 29.34),
    Row(6, 15, 56.42, 42.81),
    Row(6, 20, 77.08, 58.62),
    Row(6, 30, 112.81, 85.9),
    Row(6, 40, 150.94, 115.47),
    Row(8, 10, 49.42, 38.3),
    Row(8, 15, 80.78, 56.63),
    Row(10, 5, 30.16, 25.24),
    Row(10, 8, 50.0, 37.5),
    Row(12, 3, 20.23, 19.77),
    Row(12, 5, 37.71, 31.87),
    Row(15, 3, 25.15, 23.05),
    Row(15, 5, 39.35, None),
    Row(50, 50, 1216.37, None),
    Row(100, 100, 5324.7, None),
    Row(250, 250, 32667.61, None),
    Row(500, 500, 128442.61, None),
    Row(1000, 1000, 507175.79, None),
]
_SIMULATED_NODES = 20_000
_PLAUSIBLE_DEVIATIONS = 3


def table_one(size: int, seed: int, budget: Budget) -> Findings:
    """Nodes are independent, so many simulated ones give the mean and the spread of each row."""
    rng = np.random.default_rng(abs(seed))
    rows = [row for row in TABLE_I if row.nodes <= max(size, TABLE_I[0].nodes)]
    against_paper: list[list[Cell]] = []
    solved: list[list[Cell]] = []
    deviations, ratios, consistent = [], {}, True
    for done, row in enumerate(rows):
        if budget.exhausted:
            break
        budget.report(Progress(f"N = {row.nodes}, T = {row.periods}", done=done, total=len(rows)))
        prices = rng.uniform(1, row.periods, _SIMULATED_NODES)
        demands, online, best = _simulate(rng, prices, row)
        cells = [_beside(row.counter, online, row.nodes), _beside(row.optimum, best, row.nodes)]
        against_paper.append([row.nodes, row.periods, *cells[0], *cells[1]])
        deviations += [deviation for *_, deviation in cells if deviation is not None]
        ratios[row.periods] = float(online.mean() / best.mean())

        instance = _instance(prices[: row.nodes], demands)
        found = [run(instance, "counter").cost or 0, solve(instance).cost or 0]
        consistent &= np.allclose(found, [online[: row.nodes].sum(), best[: row.nodes].sum()])
        solved.append([row.nodes, row.periods, *(round(x, 2) for x in found), round(found[0] / found[1], 3)])

    columns = ["N", "T", "paper's D", "mean D", "deviations", "paper's optimum", "mean optimum", "deviations"]
    worst, above = max(map(abs, deviations), default=0), sum(deviation > 0 for deviation in deviations)
    printed_ratios = sorted((row.periods, row.counter / row.optimum) for row in rows if row.optimum)
    return Findings(
        [
            Table("Table I against simulated means, in standard deviations", columns, against_paper),
            Table(
                "One new instance a row, solved exactly", ["N", "T", "counter", "optimum", "ratio"], solved
            ),
        ],
        "The paper's instances are not published, so only their statistics can be compared. With N nodes "
        f"that all start empty, its {len(deviations)} figures lie within {worst:g} standard deviations of "
        f"the simulated means, though {above} of them lie above. The optima that it left out are one pass "
        "of closed-form. The mean ratio tends to 4/3.",
        agrees=bool(deviations) and consistent and worst <= _PLAUSIBLE_DEVIATIONS,
        curves=Curves(
            "periods", "counter / optimum", {"mean": sorted(ratios.items()), "paper": list(printed_ratios)}
        ),
    )


def _beside(printed: float | None, costs: Floats, nodes: int) -> tuple[float | None, float, float | None]:
    """The paper's figure, the mean for this many nodes, and the standard deviations between the two."""
    mean, spread = nodes * float(costs.mean()), math.sqrt(nodes) * float(costs.std())
    return printed, round(mean, 2), None if printed is None else round((printed - mean) / spread, 1)


def _simulate(rng: np.random.Generator, prices: Floats, row: Row) -> tuple[Floats, Floats, Floats]:
    """The demands of the row's first N nodes, and what `counter` and the optimum pay at every node."""
    demands = np.empty((row.periods, row.nodes))
    total, paid = np.zeros((2, len(prices)))
    for period in range(row.periods):
        amounts = rng.random(len(prices))
        demands[period] = amounts[: row.nodes]
        total += amounts
        paid += amounts * (total < prices)
    return demands, paid + prices * (total >= prices), np.minimum(prices, total)


def _instance(prices: Floats, demands: Floats) -> Uniform:
    """One more node, which has no demand, holds the initial copy."""
    nodes = [{"id": str(j), "replication_cost": price} for j, price in enumerate([*prices.tolist(), 0])]
    records = [
        {"node": nodes[j]["id"], "period": period, "amount": amount}
        for period, amounts in enumerate(demands.tolist(), 1)
        for j, amount in enumerate(amounts)
    ]
    data = {"problem": "uniform", "periods": len(demands), "nodes": nodes, "demands": records}
    return _loaded(data, initial_copies=[{"node": nodes[-1]["id"]}])


def _loaded(source: object, **changes: object) -> Uniform:
    instance = load(f"example:uniform/{source}" if isinstance(source, str) else source, **changes)
    assert isinstance(instance, Uniform)
    return instance


def _costs(instance: Uniform, algorithm: str) -> tuple[float, float]:
    """The algorithm's and the optimum."""
    return run(instance, algorithm).cost or 0, solve(instance).cost or 0


def _double_count() -> tuple[bool, str]:
    instance = _loaded("flow-double-count")
    printed, best = bound(instance, "as-printed").bound or 0, solve(instance).cost or 0
    return printed < best - 0.5, f"the printed network gives {printed:g}; the optimum is {best:g}"


def _unbounded_ratio() -> tuple[bool, str]:
    bursts = [[{"node": node, "period": 1, "amount": size} for node in "bc"] for size in (100, 10_000)]
    (small, best), (large, same) = (_costs(_loaded("two-bursts", demands=d), "peak-always") for d in bursts)
    figures = f"with N = 3 it pays {small:g} for bursts of 100 and {large:g} for bursts of 10,000"
    return best == same and large > 50 * small, f"{figures}; the optimum stays {same:g}"


def _wrong_sign() -> tuple[bool, str]:
    instance = _loaded("tiny-demand")
    n, largest = len(instance.nodes), max(demand.amount for demand in instance.demands)
    printed = sum(node.replication_cost for node in instance.empty_nodes) + largest * (
        n * n / 2 - 1.5 * n - 1
    )
    cost, _ = _costs(instance, "peak-always")
    return cost > printed, f"(21) allows {printed:g}; peak-always pays {cost:g}"


def _empty_definition() -> tuple[bool, str]:
    cost, best = _costs(_loaded("tiny-demand"), "replicate-all")
    figures = f"replicate-all pays {cost:g} against {best:g}, and a constant of {cost - best:g}"
    return cost > 2 * best, f"{figures}, chosen afterwards, makes it 1-competitive"


def _not_sufficient() -> tuple[bool, str]:
    instance = _loaded("ordinary")
    demand = sum(d.amount for d in instance.demands if d.node not in instance.network.initial_copies)
    cost, best = _costs(instance, "replicate-all")
    figures = f"demands of {demand:g} reach B = {cost:g}, which replicate-all pays; the optimum is {best:g}"
    return demand >= cost > best, figures


def _no_initial_copy() -> tuple[bool, str]:
    instance = _loaded("ordinary")
    nodes = [*instance.nodes, {"id": "elsewhere", "replication_cost": 0}]
    all_empty = _loaded("ordinary", nodes=nodes, initial_copies=[{"node": "elsewhere"}])
    printed, best = _costs(all_empty, "dp")[0], _costs(instance, "dp")[0]
    return printed > best, f"from no copy the DP gives {printed:g}; the optimum is {best:g}"


STUDIES = {
    "uniform-table": Study(
        "Drwal's Table I, with the optima that it left out", table_one, 1000, "the most nodes in a row"
    )
}

ERRATA = [
    Erratum(
        "Theorem 1",
        "Its network limits arcs but not nodes, so two units can enter one node and both collect its demand",
        "Split each node by an arc of capacity 1",
        "uniform/flow-double-count",
        _double_count,
    ),
    Erratum(
        "Section V, Algorithm C",
        "Its ratio is said to be bounded by a function of N, and is not",
        "Bound its cost, not its ratio",
        "uniform/two-bursts",
        _unbounded_ratio,
    ),
    Erratum(
        "(21)", "The last term has the wrong sign", "Write + 1 for − 1", "uniform/tiny-demand", _wrong_sign
    ),
    Erratum(
        "Section V, the definition of c-competitive",
        "The additive constant is chosen after the sequence, so every algorithm qualifies",
        "Read the claims as being about the plain ratio",
        "uniform/tiny-demand",
        _empty_definition,
    ),
    Erratum(
        "Section V, Algorithm A",
        "The condition on the sum of all demands is necessary for it to be optimal, but not sufficient",
        "Each empty node's demand must reach its own replication cost",
        "uniform/ordinary",
        _not_sufficient,
    ),
    Erratum(
        "Algorithm 1",
        "It is started with no copy at all, and never checks (15)",
        "Start from the initial copies, and allow only sets with a holder",
        "uniform/ordinary",
        _no_initial_copy,
    ),
]
