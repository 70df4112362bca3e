"""One algorithm on one instance beside the exact optimum: the step that the lab repeats."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from cacheopt.analysis.compare import Standing
from cacheopt.api.loading import load
from cacheopt.api.parameters import checked_parameters
from cacheopt.api.result import Result
from cacheopt.api.running import run_algorithm
from cacheopt.api.solving import solve_with
from cacheopt.budget import Budget
from cacheopt.costs import WITHOUT_UNIT, ratio
from cacheopt.errors import AlgorithmError, InputError, NotApplicable
from cacheopt.heuristics.guarantee import Guarantee
from cacheopt.heuristics.outcome import blamed
from cacheopt.instances.mutations.fields import Data, unpacked
from cacheopt.instances.mutations.space import Space
from cacheopt.instances.records import Instance
from cacheopt.problems.entry import Algorithm, Problem, resolve
from cacheopt.solvers.solver import Solver

PATIENCE = 10.0  # seconds for one run, and for one exact solve


@dataclass(frozen=True)
class Sample:
    """`cost` is the guarantee's measure, which for a randomised algorithm is its expected cost."""

    instance: Instance
    verdict: str  # a guarantee's, or "failed" for an exception, an illegal decision or an endless run
    reason: str | None = None  # of a violation or a failure
    cost: float | None = None
    optimum: float | None = None  # the cost of a checked plan
    is_proved: bool = False
    tightness: float = 0.0  # the cost over the most that the guarantee allows
    allowance: str | None = None
    is_endless: bool = False

    @property
    def ratio(self) -> float | None:
        return ratio(self.cost, self.optimum)


@dataclass
class Bench:
    problem: Problem
    name: str
    algorithm: Algorithm
    params: Mapping[str, Any]
    guarantee: Guarantee | None  # instances outside its conditions are passed over
    solver: Solver
    evaluations: int = 0
    refusal: str = "no instance has a plan"  # why the latest instance was passed over

    @cached_property
    def space(self) -> Space:
        return space_of(self.problem)

    @property
    def budget(self) -> Budget:
        return self.solver.budget

    def size_of(self, sample: Sample) -> int:
        return len(getattr(sample.instance, self.space.sized))

    def tidied(self, data: Data) -> Instance | None:
        """The instance in the form that the problem's mutations keep, or None if it is not valid."""
        try:
            data = unpacked(load(data))
            self.space.tidy(data)
            return load(data)
        except InputError:
            return None

    def sample(self, instance: Instance) -> Sample | None:
        """None if the instance has no plan, lies outside the conditions, or time ran out."""
        if instance.infeasibility():
            return None
        try:
            run = run_algorithm(instance, self.name, self.algorithm, dict(self.params), self._patient())
        except NotApplicable as refusal:
            self.refusal = str(refusal)
            return None
        except AlgorithmError as error:
            return self._failure(instance, str(error))
        if self.budget.exhausted:
            return None
        if run.stopped_by and run.cost is None:
            reason = f"{self.name} did not finish within {PATIENCE:g} s"
            return self._failure(instance, reason, is_endless=True)
        if not self._applies(instance, run.params or {}):
            return None
        # An exact method may be the very one that `solve` uses, so a formulation judges it.
        judge = self.problem.default_formulation if self.algorithm.kind == "exact" else None
        optimum = solve_with(instance, self._patient(), judge)
        if optimum.cost is None or self.budget.exhausted:
            return None
        self.evaluations += 1
        _require_consistent(run, optimum)
        try:
            return _judged(Standing(run, self.guarantee, optimum))
        except Exception as error:
            raise blamed(error, f"the guarantee of {self.name}") from error

    def _patient(self) -> Solver:
        return replace(self.solver, budget=Budget(min(PATIENCE, self.budget.remaining)))

    def _applies(self, instance: Instance, params: Mapping[str, Any]) -> bool:
        try:
            if self.guarantee is None or self.guarantee.applies(instance, params):
                return True
        except Exception as error:
            raise blamed(error, f"the conditions of {self.name}") from error
        self.refusal = f"the guarantee of {self.name} needs {self.guarantee.conditions or 'other instances'}"
        return False

    def _failure(self, instance: Instance, reason: str, is_endless: bool = False) -> Sample | None:
        prepared = resolve(self.algorithm.prepare)(instance) if self.algorithm.prepare else {}
        params = checked_parameters(resolve(self.algorithm.code), prepared | dict(self.params))
        # Where no plan exists, no algorithm can help failing.
        if not self._applies(instance, params) or solve_with(instance, self._patient(), None).cost is None:
            return None
        self.evaluations += 1
        return Sample(instance, "failed", reason, is_endless=is_endless)


def space_of(problem: Problem) -> Space:
    space: Space = resolve(f"instances.{problem.package}.mutations:SPACE")
    return space


def _require_consistent(run: Result, optimum: Result) -> None:
    if run.cost is not None and not run.allowance and run.cost < (optimum.bound or 0) * (1 - WITHOUT_UNIT):
        raise RuntimeError(
            f"{run.method} costs {run.cost!r}, under the bound {optimum.bound!r} of {optimum.method}. "
            f"This is a fault in cacheopt or in the solver, on {run.instance.to_dict()}"
        )


def _judged(standing: Standing) -> Sample:
    run, optimum, guarantee, trial = standing.result, standing.optimum, standing.guarantee, standing.trial
    known = Sample(
        run.instance,
        standing.verdict,
        cost=run.cost,
        optimum=optimum.cost,
        is_proved=optimum.status == "optimal",
        allowance=run.allowance,
    )
    if guarantee is None:
        return known
    if trial is None:
        return replace(known, verdict="violated", reason=f"{run.reason}, but a plan costs {optimum.cost:g}")
    cost = trial.cost if guarantee.measure == "cost" else trial.details[guarantee.measure]
    against = (optimum.cost if guarantee.against == "optimum" else trial.bound) or 0.0
    limit = guarantee.limit(trial, against)
    reason = None
    if known.verdict == "violated":
        measure = guarantee.measure.replace("_", " ")
        reason = f"{measure} {cost:.10g} is above {limit:.10g}, with {guarantee.against} {against:.10g}"
        reason = reason if cost > limit else "the cost is within its limit, but a further promise is broken"
    return replace(known, cost=cost, tightness=cost / limit if limit else 0.0, reason=reason)
