"""`validate`: try to break a guarantee."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from cacheopt.analysis.lab.annealing import Annealing
from cacheopt.analysis.lab.bench import Bench, Sample, space_of
from cacheopt.analysis.lab.evidence import check_folder, saved
from cacheopt.analysis.lab.setup import (
    checked_size,
    exact_solver,
    on_all_instances,
    require_count,
    require_ratio,
)
from cacheopt.analysis.lab.shrinking import smallest_like
from cacheopt.analysis.lab.validation import Tally, Validation
from cacheopt.api.loading import load
from cacheopt.api.own_code import algorithm_of
from cacheopt.budget import Progress, Watcher
from cacheopt.errors import NotApplicable
from cacheopt.heuristics.guarantee import Guarantee
from cacheopt.instances.examples import example_names
from cacheopt.problems import problem_named
from cacheopt.saving import PathLike

DEFAULT_TRIALS = 1000
_DRAWS, _STEPS = 25, 35  # in each round


def validate(
    problem: str,
    algorithms: Any = None,
    *,
    trials: int = DEFAULT_TRIALS,
    claim: float | None = None,
    size: int | None = None,
    seed: int = 0,
    params: Mapping[str, Any] | None = None,
    all_instances: bool = False,
    time_limit: float | None = None,
    save_to: PathLike | None = None,
    solvers: PathLike | None = None,
    progress: Watcher | None = None,
) -> Validation:
    """Test guarantees on random and adversarial instances, each solved exactly.

    `algorithms` is one or several, as for `run`; by default all that have a guarantee. `claim` tests
    cost ≤ claim × optimum in its place, and `all_instances` drops its conditions. An algorithm's trials end
    at its first violation or failure, whose instance is shrunk, and saved if `save_to` names a folder.
    """
    entry = problem_named(problem)
    require_count("trials", trials)
    require_ratio("claim", claim)
    size = checked_size(entry, size)
    check_folder(save_to)
    if algorithms is None:
        algorithms = [name for name, algorithm in entry.algorithms.items() if algorithm.guarantee]
        algorithms = algorithms or [name for name, a in entry.algorithms.items() if a.kind != "exact"]
    elif isinstance(algorithms, str) or not isinstance(algorithms, Iterable):
        algorithms = [algorithms]
    chosen = [algorithm_of(entry, choice) for choice in algorithms]
    tallies = []
    with exact_solver(seed, time_limit, solvers, progress) as solver:
        budget = solver.budget
        for position, (name, algorithm) in enumerate(chosen):
            promise = _claimed(algorithm.guarantee, claim)
            promise = on_all_instances(promise) if all_instances else promise
            share = solver.with_share(1 / (len(chosen) - position))
            bench = Bench(entry, name, algorithm, params or {}, promise, share)
            tally = _tested(bench, trials, size, seed)
            if tally.witness:
                tally.file = saved(tally.witness.instance, name, save_to)
            tallies.append(tally)
        return Validation(problem, space_of(entry).sized, seed, tallies, budget.elapsed)


def _claimed(guarantee: Guarantee | None, claim: float | None) -> Guarantee | None:
    """A claim keeps the guarantee's conditions and its measure of cost, and nothing else."""
    if claim is None:
        return guarantee
    old = guarantee or Guarantee()
    return Guarantee(claim, conditions=old.conditions, applies=old.applies, measure=old.measure)


def _tested(bench: Bench, trials: int, size: int, seed: int) -> Tally:
    tally = Tally(bench.name, bench.guarantee)
    for sample, is_random in islice(_samples(bench, size, seed), trials):
        tally.add(sample, bench.size_of(sample), is_random)
        bench.budget.report(Progress(bench.name, done=tally.trials, total=trials))
        if sample.verdict in ("violated", "failed"):
            tally.witness = smallest_like(bench, sample)
            tally.note_ratio(tally.witness, bench.size_of(tally.witness))
            return tally
    if tally.trials < trials:
        tally.stopped_by = bench.budget.stopped_by
    if not tally.trials and not tally.stopped_by:
        raise NotApplicable(f"found no instance to test: {bench.refusal}")
    return tally


def _samples(bench: Bench, size: int, seed: int) -> Iterator[tuple[Sample, bool]]:
    """The search pushes towards the guarantee's limit. The bundled hard cases come after its first round."""

    def score(sample: Sample) -> float:
        return sample.tightness if bench.guarantee else sample.ratio or 0.0

    search = Annealing(bench, score, size, seed).samples(_DRAWS, lambda _: _STEPS)
    yield from islice(search, _DRAWS + _STEPS)
    for example in example_names(bench.problem.name):
        instance = load(f"example:{bench.problem.name}/{example}", name="", description="")
        fits = len(getattr(instance, bench.space.sized)) <= size and instance.is_tiny()
        if fits and not bench.budget.exhausted and (sample := bench.sample(instance)):
            yield sample, False
    yield from search
