"""`spacetime` with one layer: the SteinLib and PACE files, with SteinerPy beside it on a sample."""

import csv
import importlib.util
import logging
import multiprocessing
import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx

import cacheopt
from benchmarks.harness import Figure, public_data, skipped, timed

SECONDS = 10
SAMPLE_STEP = 5  # SteinerPy gets every fifth file by name
_EASY_PACE_FILES = [f"instance{number:03}" for number in range(1, 16)]


@dataclass(frozen=True)
class Run:
    name: str
    optimum: float  # as published
    cost: float
    bound: float
    claims_optimal: bool
    seconds: float

    @property
    def proved(self) -> bool:
        return self.claims_optimal and self.cost == self.optimum and self.seconds <= SECONDS

    @property
    def wrong(self) -> bool:
        false_claim = self.claims_optimal and self.cost != self.optimum
        return false_claim or not self.bound <= self.optimum <= self.cost


def published(*names: str) -> dict[Path, float]:
    """Empty unless all these data sets are there."""
    optima = {}
    for folder in map(public_data, names):
        if folder is None:
            return {}
        rows = csv.DictReader((folder / "optima.csv").read_text().splitlines())
        optima |= {folder / row["file"]: float(row["optimum"]) for row in rows}
    return dict(sorted(optima.items(), key=lambda item: item[0].name))


def ours(path: Path, optimum: float) -> Run:
    """Like SteinerPy's, its time leaves out the reading of the file."""
    result = cacheopt.solve(cacheopt.load(path), time_limit=SECONDS)
    return Run(path.stem, optimum, result.cost, result.bound, result.status == "optimal", result.seconds)


def steinerpy_seconds(path: Path, optimum: float) -> float | None:
    """None if it has no proof in time. It has a process of its own, since it can overrun its limit."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(_import_steinerpy)
        try:
            cost, gap, seconds = pool.apply_async(_steinerpy, (cacheopt.load(path).to_dict(),)).get(
                SECONDS + 1
            )
        except (multiprocessing.TimeoutError, RuntimeError):  # the latter is its way to say "no tree yet"
            return None
    return seconds if round(cost) == optimum and gap * cost < 1 and seconds <= SECONDS else None


def _import_steinerpy() -> None:
    importlib.import_module("steinerpy")
    logging.disable()  # it reports every round of cuts


def _steinerpy(data: dict[str, Any]) -> tuple[float, float, float]:
    from steinerpy import SteinerProblem

    graph, instance = nx.Graph(), cacheopt.load(data)
    graph.add_weighted_edges_from((u, v, cost) for (u, v), cost in instance.network.arcs.items())
    terminals = [request.node for request in instance.requests]
    solution, seconds = timed(
        lambda: SteinerProblem(graph, [terminals], dual_ascent=True).get_solution(time_limit=SECONDS)
    )
    return solution.objective, solution.gap, seconds


def proved(case: str, runs: list[Run], least: int) -> Figure:
    seconds = [run.seconds for run in runs if run.proved]
    measured = f"{len(seconds)} of {len(runs)}"
    if seconds:
        measured += f"; median {statistics.median(seconds):.2f} s, longest {max(seconds):.2f} s"
    return Figure(case, f"at least {least} proved on {SECONDS} s each", measured, len(seconds) >= least)


def unproved(runs: list[Run]) -> Iterator[Figure]:
    for run in runs:
        if not run.proved:
            above, below = run.cost / run.optimum - 1, 1 - run.bound / run.optimum
            measured = f"plan {100 * above:.2g}% above the optimum, bound {100 * below:.2g}% below"
            yield Figure(
                run.name, "a plan within 3% and a true bound", measured, above <= 0.03 and not run.wrong
            )


def beside_steinerpy(runs: dict[Path, Run]) -> Figure:
    sample = dict(list(runs.items())[::SAMPLE_STEP])
    case, target = f"a sample of {len(sample)} of them", "as many proved as by SteinerPy"
    if not importlib.util.find_spec("steinerpy"):
        return skipped(case, target, "steinerpy")
    pairs = [(run, steinerpy_seconds(path, run.optimum)) for path, run in sample.items()]
    count, peer_count = sum(run.proved for run, _ in pairs), sum(peer is not None for _, peer in pairs)
    both = [(run.seconds, peer) for run, peer in pairs if run.proved and peer is not None]
    measured = (
        f"{count} against {peer_count}; the {len(both)} that both prove take "
        f"{sum(own for own, _ in both):.1f} s against {sum(peer for _, peer in both):.1f} s"
    )
    return Figure(case, target, measured, count >= peer_count)


def figures() -> Iterator[Figure]:
    optima, directed = published("steinlib", "pace2018"), published("steinlib-directed")
    if not optima:
        yield skipped("SteinLib and PACE 2018", f"at least 102 proved on {SECONDS} s each")
        return
    runs = {path: ours(path, optimum) for path, optimum in optima.items()}
    every = list(runs.values())
    yield proved("SteinLib and PACE 2018", every, 102)
    yield beside_steinerpy(runs)
    easy = [run for path, run in runs.items() if path.match("b[0-9]*.stp") or run.name in _EASY_PACE_FILES]
    yield proved("SteinLib's set B, and PACE 001 to 015", easy, len(easy))
    yield from unproved(every)
    if directed:
        genes = [ours(path, optimum) for path, optimum in directed.items()]
        yield proved("SteinLib's directed set GENE", genes, len(genes))
        every += genes
    wrong = [run.name for run in every if run.wrong]
    yield Figure("all of these", "no wrong optimum or bound", ", ".join(wrong) or "none", not wrong)
