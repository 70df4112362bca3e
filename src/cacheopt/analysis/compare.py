"""`compare`: algorithms beside the optimum."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from cacheopt.api.loading import Source, load
from cacheopt.api.own_code import algorithm_of
from cacheopt.api.result import STOP_NOTES, Result, title
from cacheopt.api.running import run_algorithm
from cacheopt.api.setup import configured
from cacheopt.api.solving import solve_by_default
from cacheopt.budget import Watcher
from cacheopt.costs import ratio
from cacheopt.errors import NotApplicable
from cacheopt.heuristics.guarantee import Guarantee, Trial, Verdict
from cacheopt.instances.records import Instance
from cacheopt.problems import problem_named
from cacheopt.problems.entry import resolve
from cacheopt.saving import FORMAT_VERSION, PathLike
from cacheopt.solvers.solver import Solver
from cacheopt.status import Status
from cacheopt.tables import Answer, Cell, Table, cell_text, percent, range_text


@dataclass(frozen=True)
class Standing:
    """One algorithm against the optimum: `ratio_low` is against the best plan, `ratio_high` the bound."""

    result: Result
    guarantee: Guarantee | None
    optimum: Result

    @property
    def algorithm(self) -> str:
        return self.result.method

    @property
    def cost(self) -> float | None:
        return self.result.cost

    @property
    def ratio_low(self) -> float | None:
        return ratio(self.cost, self.optimum.cost)

    @property
    def ratio_high(self) -> float | None:
        return (
            self.ratio_low if self.optimum.status == Status.OPTIMAL else ratio(self.cost, self.optimum.bound)
        )

    @property
    def trial(self) -> Trial | None:
        run = self.result
        if run.cost is None:
            return None
        return Trial(run.instance, run.params or {}, run.plan, run.cost, run.bound, run.details)

    @property
    def verdict(self) -> Verdict:
        if self.guarantee is None:
            return "no-guarantee"
        if trial := self.trial:
            return self.guarantee.verdict(trial, self.optimum.cost, self.optimum.bound)
        return "undecided" if self.result.stopped_by else "no-guarantee"

    def to_dict(self) -> dict[str, Any]:
        run = {key: value for key, value in self.result.headline().items() if key not in _NOT_REPEATED}
        promise = None if self.verdict == "no-guarantee" else str(self.guarantee)
        ratios = {"ratio_low": self.ratio_low, "ratio_high": self.ratio_high}
        return run | ratios | {"verdict": self.verdict, "guarantee": promise}


_NOT_REPEATED = ("format_version", "problem", "method")


@dataclass(frozen=True, repr=False)
class Comparison(Answer):
    optimum: Result
    algorithms: list[Standing]
    skipped: dict[str, str]  # algorithms that do not apply or would be slow, and why

    @property
    def negative(self) -> bool:
        return self.optimum.negative or any(row.verdict == "violated" for row in self.algorithms)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format_version": FORMAT_VERSION,
            "problem": self.optimum.problem,
            "optimum": self.optimum.headline(),
            "algorithms": [row.to_dict() for row in self.algorithms],
            "skipped": [{"algorithm": name, "reason": reason} for name, reason in self.skipped.items()],
        }

    def tables(self) -> list[Table]:
        best = self.optimum
        parts = list(best.parts) if len(best.parts) > 1 else []
        first = "optimum" if best.status == Status.OPTIMAL else "best plan"
        rows = [_row(first, Standing(best, None, best), parts)]
        rows += [_row(row.algorithm, row, parts) for row in sorted(self.algorithms, key=_cheapest_first)]
        columns = ["", "cost", *(part.replace("_", " ") for part in parts), "ratio", "guarantee", "allowed"]
        shown = [i for i in range(len(columns)) if any(row[i] != "" for row in rows)]
        cells = [[row[i] for i in shown] for row in rows]
        return [Table(title(best.instance), [columns[i] for i in shown], cells, self._notes())]

    def _notes(self) -> list[str]:
        best = self.optimum
        if best.status == Status.OPTIMAL:
            notes = [f"The optimum is proved ({best.method}, {best.seconds:.2f} s)."]
        elif best.status == Status.FEASIBLE:
            notes = [
                f"The optimum is not proved: the bound is {cell_text(best.bound)} (gap {percent(best.gap)})."
            ]
            notes += [f"It was not searched for: {best.reason}."] if best.reason else []
        else:
            notes = [f"{best.status.value}: {best.reason or 'no plan was found'}"]
        notes += [STOP_NOTES[best.stopped_by]] if best.stopped_by else []
        for row in self.algorithms if best.status != Status.INFEASIBLE else ():
            if row.cost is None:
                notes.append(row.result.reason or f"{row.algorithm} did not finish in time.")
            elif row.verdict != "no-guarantee":
                notes.append(f"{row.algorithm} promises {row.guarantee}.")
        return notes + [f"Skipped {reason}" for reason in self.skipped.values()]


def _cheapest_first(row: Standing) -> tuple[bool, float]:
    return row.cost is None, row.cost or 0


def _row(name: str, row: Standing, parts: list[str]) -> list[Cell]:
    low, high = ("-" if value is None else f"{value:.3f}" for value in (row.ratio_low, row.ratio_high))
    verdict = "" if row.verdict == "no-guarantee" else row.verdict
    costs = [row.cost, *(row.result.parts.get(part) for part in parts)]
    return [name, *costs, range_text(low, high), verdict, row.result.allowance or ""]


def compare(
    instance: Source,
    algorithms: Iterable[Any] | None = None,
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    solvers: PathLike | None = None,
    progress: Watcher | None = None,
) -> Comparison:
    """Run `algorithms` (as for `run`; by default all that apply), and solve the instance.

    The time limit is for the whole, and no algorithm may take more than a quarter of what is left.
    """
    instance = load(instance)
    problem = problem_named(instance.problem)
    if isinstance(algorithms, str) or callable(algorithms):
        algorithms = [algorithms]
    built_in = [name for name, entry in problem.algorithms.items() if entry.kind != "exact"]
    chosen = [algorithm_of(problem, choice) for choice in (built_in if algorithms is None else algorithms)]
    limits = {"time_limit": time_limit, "gap": gap, "threads": threads, "seed": seed}
    runs, skipped = [], {}
    with configured(None, solvers, progress, **limits) as solver:
        for name, entry in chosen:
            if algorithms is None and entry.is_slow and resolve(entry.is_slow)(instance):
                skipped[name] = f"{name}: slow at this size. To run it, name it with --algorithm"
                continue
            share = solver.with_share(1 / 4)
            try:
                runs.append((run_algorithm(instance, name, entry, {}, share), entry.guarantee))
            except NotApplicable as refusal:
                if algorithms is not None:
                    raise
                skipped[name] = str(refusal)
        optimum = _optimum(instance, solver, [run for run, _ in runs])
    return Comparison(optimum, [Standing(run, guarantee, optimum) for run, guarantee in runs], skipped)


def _optimum(instance: Instance, solver: Solver, runs: list[Result]) -> Result:
    """Solve, starting from the best run that was allowed no more than the optimum is."""
    fair = [run for run in runs if run.cost is not None and not run.allowance]
    best = min(fair, key=lambda run: run.cost or 0, default=None)
    try:
        return solve_by_default(instance, solver.with_share(1), best and best.plan)
    except NotApplicable as refusal:  # the algorithms can still be set beside each other
        if best is None:
            raise
        bound = max(run.bound or 0.0 for run in fair)
        return replace(best, bound=bound, reason=str(refusal), params=None, extras={})
