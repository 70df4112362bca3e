"""`worst_case`: search for the instance on which an algorithm does worst."""

from collections.abc import Mapping
from itertools import islice
from typing import Any

from cacheopt.analysis.lab.annealing import Annealing
from cacheopt.analysis.lab.bench import Bench, Sample
from cacheopt.analysis.lab.evidence import check_folder, saved
from cacheopt.analysis.lab.setup import (
    checked_size,
    exact_solver,
    on_all_instances,
    require_count,
    require_ratio,
)
from cacheopt.analysis.lab.shrinking import shrunk, smallest_like
from cacheopt.analysis.lab.worst import Finds, WorstCase
from cacheopt.api.own_code import algorithm_of
from cacheopt.budget import Progress, Watcher
from cacheopt.errors import NotApplicable
from cacheopt.problems import problem_named
from cacheopt.saving import PathLike

DEFAULT_SECONDS = 30.0
_SHARE_FOR_SEARCH = 0.8  # of the time; the rest is for shrinking
_SHARE_KEPT = 0.995  # of the ratio, by shrinking: rounder numbers seldom keep all of it
_DRAWS, _FIRST_STEPS, _MOST_STEPS = 30, 300, 3000


def worst_case(
    problem: str,
    algorithm: Any,
    *,
    time_limit: float | None = None,
    size: int | None = None,
    seed: int = 0,
    target: float | None = None,
    evaluations: int | None = None,
    params: Mapping[str, Any] | None = None,
    all_instances: bool = False,
    save_to: PathLike | None = None,
    solvers: PathLike | None = None,
    progress: Watcher | None = None,
) -> WorstCase:
    """The instance with the largest cost / optimum that annealing finds, shrunk.

    The search ends at the ratio `target`, after so many `evaluations`, or in time to shrink within
    `time_limit`, which is 30 s unless `evaluations` is given. It keeps to the conditions of the algorithm's
    guarantee, unless `all_instances`. An instance on which it fails is saved in the folder `save_to`.
    """
    entry = problem_named(problem)
    name, code = algorithm_of(entry, algorithm)
    size = checked_size(entry, size)
    require_ratio("target", target)
    check_folder(save_to)
    if evaluations is not None:
        require_count("evaluations", evaluations)
    elif time_limit is None:
        time_limit = DEFAULT_SECONDS
    guarantee = on_all_instances(code.guarantee) if all_instances else code.guarantee
    with exact_solver(seed, time_limit, solvers, progress) as solver:
        budget = solver.budget
        for_search = solver.with_share(_SHARE_FOR_SEARCH)
        bench = Bench(entry, name, code, params or {}, guarantee, for_search)
        finds = _searched(bench, size, seed, target, evaluations)
        stopped_by = bench.budget.stopped_by
        if not bench.evaluations and not stopped_by:
            raise NotApplicable(f"found no instance to try: {bench.refusal}")
        bench.solver = solver
        worst = finds.worst and _smallest(bench, finds.worst, target)
        if worst:
            finds.add(worst, bench.size_of(worst))
        file = saved(worst.instance, name, save_to) if worst and worst.verdict == "failed" else None
        return WorstCase(bench, seed, worst, finds, budget.elapsed, budget.stopped_by or stopped_by, file)


def _score(sample: Sample) -> float:
    """An optimum of 0 gives no ratio, and would end the search with nothing to show."""
    return (sample.ratio or 0.0) if sample.optimum else 0.0


def _searched(bench: Bench, size: int, seed: int, target: float | None, evaluations: int | None) -> Finds:
    def steps(round_: int) -> int:
        return min(_FIRST_STEPS * (1 + round_), _MOST_STEPS)

    finds = Finds()
    for sample, _ in islice(Annealing(bench, _score, size, seed).samples(_DRAWS, steps), evaluations):
        finds.add(sample, bench.size_of(sample))
        if sample.verdict == "failed":
            finds.worst = sample
            break
        if _score(sample) > (_score(finds.worst) if finds.worst else 0):
            finds.worst = sample
        ratio = _score(finds.worst) if finds.worst else 0
        stage = f"{bench.name}: ratio {ratio:.4g} after {bench.evaluations:,} evaluations"
        bench.budget.report(Progress(stage, done=bench.evaluations, total=evaluations))
        if target is not None and ratio >= target:
            break
    return finds


def _smallest(bench: Bench, worst: Sample, target: float | None) -> Sample:
    if worst.verdict == "failed":
        return smallest_like(bench, worst)
    least = _SHARE_KEPT * _score(worst)
    if target is not None and _score(worst) >= target:
        least = max(least, target)

    def still(other: Sample) -> bool:
        return _score(other) >= least and (other.verdict == "violated" or worst.verdict != "violated")

    return shrunk(bench, worst, still)
