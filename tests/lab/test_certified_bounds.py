"""A certified bound is never above the optimum, however wrong the duals are."""

import itertools

import numpy as np
import pytest

import cacheopt
from cacheopt.problems import problem_named, problem_names
from cacheopt.solvers.certificate import certified_bound
from cacheopt.solvers.compiler import compile_model
from cacheopt.solvers.solver import Solver
from tests.lab.truth import brute_force
from tests.support import seeds

BRUTE_FORCE_ROUNDING = 1 + 1e-14  # it adds floats


def costly_instance(problem, seed):
    instances = (cacheopt.generate(problem, "small", 4, 100 * seed + k) for k in itertools.count())
    return next(instance for instance in instances if cacheopt.solve(instance).cost)


@pytest.mark.parametrize("seed", seeds(2, 25))
@pytest.mark.parametrize("problem", problem_names())
def test_perturbed_duals_never_certify_more_than_the_optimum(problem, seed):
    instance, noise = costly_instance(problem, seed), np.random.default_rng(seed)
    optimum = brute_force(instance) * BRUTE_FORCE_ROUNDING
    formulation = ("textbook", problem_named(problem).default_formulation)[seed % 2]
    found = cacheopt.bound(instance, formulation, certify=True)
    assert found.certified_bound <= optimum
    assert found.certified_bound == pytest.approx(found.bound, rel=1e-6, abs=1e-9)

    program = compile_model(cacheopt.build_model(instance, formulation)).program.relaxed()
    duals = Solver().solve(program).duals
    certified = []
    for size in (1e-15, 1e-12, 1e-9, 1e-6, 1e-3, 1, 1e3):
        # Inflating them is the perturbation that would raise a bound that was not recomputed.
        for wrong in (duals * (1 + size), duals + size * noise.normal(size=len(duals))):
            certified.append(certified_bound(program, wrong))
    assert max(bound for bound in certified if bound is not None) <= optimum
