"""Unger and Cidon, "Optimizing Hybrid Multicast and Unicast Overlay Networks": Table I, and its errors."""

import random
from collections.abc import Callable
from functools import partial
from statistics import fmean
from typing import NamedTuple

from msgspec.structs import replace

from cacheopt.analysis.reproductions import overlay_pseudo_code as printed
from cacheopt.analysis.reproductions.records import Curves, Erratum, Findings, Study
from cacheopt.api.creating import generate
from cacheopt.api.loading import load
from cacheopt.api.running import run
from cacheopt.api.solving import solve
from cacheopt.budget import Budget, Progress
from cacheopt.costs import ROUNDING
from cacheopt.heuristics.overlay.allocation import Allocator, random_copies
from cacheopt.instances.overlay import Overlay
from cacheopt.status import Status
from cacheopt.tables import Cell, Table


class _Model(NamedTuple):
    name: str
    transit: int
    sizes: range
    mdg: tuple[int, ...]  # the paper's mean costs
    ratio: tuple[int, ...]  # the paper's MDG over the mean of its three baselines, in hundredths


_MODELS = (
    _Model(
        "model 1",
        5,
        range(15, 91, 5),
        (371, 358, 489, 507, 739, 981, 811, 791, 1137, 1087, 1304, 1058, 1486, 1654, 1522, 1821),
        (65, 55, 55, 56, 59, 64, 60, 52, 61, 58, 62, 60, 63, 63, 62, 58),  # the first is from its costs
    ),
    _Model(
        "model 2",
        3,
        range(15, 94, 6),
        (329, 422, 597, 610, 843, 840, 1113, 1294, 1190, 1417, 1289, 1384, 1664, 2109),
        (55, 55, 59, 56, 58, 62, 61, 66, 60, 65, 55, 55, 61, 66),
    ),
)
_COLUMNS = (
    "nodes",
    "paper's MDG",
    "mdg",
    "optimum",
    "RAND",
    "RAND3",
    "RAND5",
    "paper's ratio",
    "ratio",
    "mdg / optimum",
)


class _Costs(NamedTuple):
    mdg: float
    optimum: float
    rand: float  # with as many copies as mdg
    rand3: float
    rand5: float

    @property
    def against_random(self) -> float:
        return self.mdg / fmean([self.rand, self.rand3, self.rand5])


def _measured(instance: Overlay, seed: int, budget: Budget) -> _Costs | None:
    """None if the optimum is not proved in time."""
    best = solve(instance, time_limit=budget.remaining, threads=1)
    mdg = run(instance, "mdg")
    if best.status != Status.OPTIMAL or best.cost is None or mdg.cost is None:
        return None
    allocator, counts = Allocator(instance), (mdg.details["copy_count"], 3, 5)
    draws = (random_copies(instance, count, 3 * seed + place) for place, count in enumerate(counts))
    return _Costs(mdg.cost, best.cost, *(allocator.allocate(copies).cost for copies in draws))


def _mean(graphs: list[_Costs]) -> _Costs:
    return _Costs(*map(fmean, zip(*graphs, strict=True)))


def _graphs(count: int, seed: int, budget: Budget) -> dict[tuple[_Model, int], list[_Costs]]:
    """One graph for every row before a second for any, so that a run cut short still fills the table."""
    rows = [(model, nodes) for model in _MODELS for nodes in model.sizes]
    found: dict[tuple[_Model, int], list[_Costs]] = {}
    for done in range(count * len(rows)):
        budget.report(Progress("overlay-table", done=done, total=count * len(rows)))
        (model, nodes), own_seed = rows[done % len(rows)], seed * count * len(rows) + done
        sources = random.Random(own_seed).randint(1, 3)  # the paper has "up to 3"
        instance = generate(
            "overlay", "transit-stub", nodes, own_seed, transit=model.transit, sources=sources
        )
        assert isinstance(instance, Overlay)
        if budget.exhausted or (costs := _measured(instance, own_seed, budget)) is None:
            break
        found.setdefault((model, nodes), []).append(costs)
    return found


def table_one(size: int, seed: int, budget: Budget) -> Findings:
    graphs = _graphs(size, seed, budget)
    if not graphs:
        return Findings([], "No graph was solved in the time given.", agrees=False)
    tables, curves = [], Curves("nodes", "mdg's cost over that of")
    for model in _MODELS:
        rows: list[list[Cell]] = []
        for nodes, paper_cost, paper_ratio in zip(model.sizes, model.mdg, model.ratio, strict=True):
            if (model, nodes) in graphs:
                mean = _mean(graphs[model, nodes])
                ratios = round(mean.against_random, 2), round(mean.mdg / mean.optimum, 3)
                rows.append([nodes, paper_cost, *map(round, mean), paper_ratio / 100, *ratios])
                for name, ratio in zip(("random copies", "the optimum"), ratios, strict=True):
                    curves.points.setdefault(f"{name}, {model.name}", []).append((nodes, ratio))
        note = "Mean costs. A ratio is MDG over the mean of RAND, RAND3 and RAND5."
        tables.append(Table(f"Table I, {model.name}", _COLUMNS, rows, [note]))

    against_random = fmean(_mean(row).against_random for row in graphs.values())
    excess = [costs.mdg / costs.optimum for row in graphs.values() for costs in row]
    agrees = abs(against_random - 0.6) <= 0.1
    conclusion = (
        f"mdg costs {against_random:.2f} of what random copies cost, which is "
        f"{'within' if agrees else 'not within'} 0.1 of the paper's 0.60. Single costs can be compared "
        "only in scale, since the paper gives neither its domains nor its edge lengths. The paper had no "
        f"optima: mdg costs {fmean(excess):.3f} times the optimum on average and {max(excess):.3f} at worst, "
        f"and is optimal on {sum(ratio <= 1 + ROUNDING for ratio in excess)} of {len(excess)} graphs."
    )
    return Findings(tables, conclusion, agrees, curves)


def _example(name: str) -> Overlay:
    instance = load(f"example:overlay/{name}")
    assert isinstance(instance, Overlay)
    return instance


def _mdg_is_unbounded() -> tuple[bool, str]:
    instance = _example("mdg-unbounded")
    cost, optimum = run(instance, "mdg").cost or 0, solve(instance).cost or 0
    return cost >= 100 * optimum, f"mdg costs {cost:g} and the optimum {optimum:g}"


def _allocation_cost_is_too_high() -> tuple[bool, str]:
    instance = _example("allocation-cost")
    best, mdg = solve(instance), run(instance, "mdg")
    copies, chosen = (result.to_dict()["plan"]["copies"] for result in (best, mdg))
    figures = f"the optimal copies, {' and '.join(copies)}, cost {best.cost:g} and are priced at {mdg.cost:g}"
    return copies == chosen and (mdg.cost or 0) > (best.cost or 0), figures


def _ratio_follows_the_workload() -> tuple[bool, str]:
    instance, ratios = _example("transit-stub-33"), []
    for factor in (1, 0.01):
        edges = tuple(replace(edge, cost=edge.cost * factor, update_cost=None) for edge in instance.edges)
        draws = [_measured(replace(instance, edges=edges), seed, Budget()) for seed in range(3)]
        ratios.append(_mean([costs for costs in draws if costs]).against_random)
    figures = f"mdg over random copies is {ratios[0]:.2f}, and {ratios[1]:.2f} with edges 100 times shorter"
    return ratios[1] < ratios[0] / 2, figures


def _slip_shows(code: Callable[..., float], slip: printed.Slip, example: str) -> tuple[bool, str]:
    instance = _example(example)
    wrong, mended, optimum = code(instance, slip), code(instance), solve(instance).cost
    return wrong != mended == optimum, f"as printed {wrong:g}, mended {mended:g}, optimum {optimum:g}"


def _slip(slip: printed.Slip, example: str, error: str, repair: str, in_hdt: bool = False) -> Erratum:
    place, code = ("Appendix II, HDT", printed.hdt) if in_hdt else ("Appendix I, XMDT", printed.xmdt)
    return Erratum(place, error, repair, f"overlay/{example}", partial(_slip_shows, code, slip, example))


STUDIES = {
    "overlay-table": Study(
        "Table I of Unger and Cidon, with the optima that the paper did not have",
        table_one,
        size=10,
        size_means="graphs for each row",
    )
}

ERRATA = [
    Erratum(
        "Section VII, MDG",
        "It is called an approximation algorithm, but it never sees a node off its tree and has no ratio.",
        "Treat it as a heuristic, beside a bound.",
        "overlay/mdg-unbounded",
        _mdg_is_unbounded,
    ),
    Erratum(
        "Section VII, the allocation cost",
        "It joins the copies to each other first, so even exact Steiner trees give only an upper estimate.",
        "Join the copies at length 0. mdg keeps the paper's way.",
        "overlay/allocation-cost",
        _allocation_cost_is_too_high,
    ),
    _slip(
        "inverted tests",
        "idle-pair",
        "The demand tests are inverted: they force multicast on the nodes that have no demand.",
        "Negate the tests, as the note above the code says.",
    ),
    _slip("sum3 from sum1", "dear-source", "sum3 is accumulated from sum1.", "Add to sum3 itself."),
    _slip(
        "multicast in xn",
        "idle-path",
        "An inner node pays for multicast in scenario xn, which has none.",
        "Drop the term.",
    ),
    _slip(
        "subtraction",
        "pseudo-code-path",
        "All children but one is taken as a sum less a term: infinity less infinity if that child has "
        "demand.",
        "Merge the children one at a time, which never subtracts.",
    ),
    _slip("bi for bn", "hybrid-tree", "It tests Cbn but stores Cbi in Cminn.", "Store Cbn.", in_hdt=True),
    Erratum(
        "Table I",
        "The ratio 0.6 against random copies says more about the workload than about MDG.",
        "Compare with the optimum.",
        "overlay/transit-stub-33",
        _ratio_follows_the_workload,
    ),
]
