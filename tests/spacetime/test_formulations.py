import functools

import pytest

import cacheopt
from cacheopt.models.spacetime import half_ball
from tests.spacetime.brute_force import optimum
from tests.support import MIP_SOLVERS, seeds, thorough_only


@functools.cache
def small_case(seed):
    instance = cacheopt.generate("spacetime", "small", size=1 + seed % 4, seed=seed)
    return instance, optimum(instance)


@pytest.mark.parametrize("solver", MIP_SOLVERS)
@pytest.mark.parametrize("formulation", ["textbook", "single-flow", "half-ball"])
def test_formulation_equals_brute_force(formulation, solver):
    for seed in seeds(20, 300):
        instance, best = small_case(seed)
        result = cacheopt.solve(instance, formulation, solver, threads=1)
        assert (result.status, result.cost) == ("optimal", pytest.approx(best)), seed


def test_half_ball_grows_its_balls_until_the_plan_is_connected(monkeypatch):
    monkeypatch.setattr(half_ball, "MAX_BALL", 1)
    for seed in seeds(20, 60):
        instance, best = small_case(seed)
        result = cacheopt.solve(instance, model=cacheopt.build_model(instance, "half-ball"))
        assert (result.status, result.cost) == ("optimal", pytest.approx(best)), seed


def test_no_bound_is_above_that_of_textbook_or_the_optimum():
    for seed in seeds(10, 40):
        instance, best = small_case(seed)
        single, balls, textbook = (
            cacheopt.bound(instance, f).bound for f in ("single-flow", "half-ball", "textbook")
        )
        assert max(single, balls) - 1e-9 <= textbook <= best + 1e-9, seed


@thorough_only
def test_bounds_on_the_backbone_are_those_of_the_reference():
    assert cacheopt.bound("example:backbone-40", "single-flow").bound == pytest.approx(93, abs=1)
    assert cacheopt.bound("example:backbone-40", "half-ball").bound == pytest.approx(930)


def test_a_model_past_the_limit_is_refused_before_it_is_built():
    with pytest.raises(cacheopt.InputError, match=r"over the limit.*default method"):
        cacheopt.solve(cacheopt.generate("spacetime", size=2000), "textbook")
