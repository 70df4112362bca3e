"""The traps of the solver stack, each against an answer worked out without a solver."""

import contextlib
import itertools
import random
import subprocess
import sys
import threading
import time
from fractions import Fraction

import numpy as np
import pyomo.environ as pyo
import pytest

import cacheopt
from cacheopt.budget import Budget
from cacheopt.solvers import background
from cacheopt.solvers.certificate import certified_bound
from cacheopt.solvers.compiler import compile_model
from cacheopt.solvers.settings import Settings
from cacheopt.solvers.solver import Solver
from tests.support import MIP_SOLVERS


def solver(backend, seconds=None, **settings):
    return Solver(Settings(backend, **{"threads": 1, **settings}), Budget(seconds), strict=True)


def cover(costs, weights, needed):
    m = pyo.ConcreteModel()
    m.take = pyo.Var(range(len(costs)), domain=pyo.Binary)
    m.enough = pyo.Constraint(expr=sum(w * m.take[i] for i, w in enumerate(weights)) >= needed)
    m.cost = pyo.Objective(expr=sum(c * m.take[i] for i, c in enumerate(costs)))
    return m


def triangle(domain):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), domain=domain, bounds=(0, 1))
    m.edge = pyo.Constraint(range(3), rule=lambda m, i: m.x[i] + m.x[(i + 1) % 3] >= 1)
    m.cost = pyo.Objective(expr=sum(m.x.values()) + 10)
    return m


def market_split():
    """Six equations in fifty binaries: no solver finishes, and none has a plan unless it is given one."""
    rng = random.Random(0)
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(50), domain=pyo.Binary)
    m.rows = pyo.ConstraintList()
    hidden = [rng.randint(0, 1) for _ in range(50)]
    for _ in range(6):
        row = [rng.randrange(100) for _ in range(50)]
        m.rows.add(sum(a * m.x[i] for i, a in enumerate(row)) == np.dot(row, hidden))
    m.cost = pyo.Objective(expr=sum((i + 1) * m.x[i] for i in range(50)))
    return m, hidden


@pytest.mark.parametrize("backend", MIP_SOLVERS)
@pytest.mark.parametrize("unit", [1, 1e-9, 1e19, 2**0.5 * 1e-9])
def test_optimal_means_no_gap_in_any_unit(backend, unit):
    rng = random.Random(5)
    weights = [rng.randint(20_000, 40_000) for _ in range(13)]
    costs, needed = [weight + rng.randint(0, 9) for weight in weights], sum(weights) // 2
    choices = np.array(list(itertools.product((0, 1), repeat=13)))
    best = (choices @ costs)[choices @ weights >= needed].min()
    model = cover([cost * unit for cost in costs], weights, needed)
    solution = solver(backend).solve_model(model)
    assert pyo.value(model.cost) / unit == pytest.approx(best, abs=0.01)
    assert solution.bound / unit == pytest.approx(best, abs=0.01)
    assert set(solution.values) == {0, 1}


@pytest.mark.parametrize("backend", MIP_SOLVERS)
def test_a_prohibitive_cost_does_not_hide_the_small_ones(backend):
    model = cover([1e18, 0.3, 0.2, 0.25, 2**0.5], [5, 1, 1, 1, 1], 2)
    assert solver(backend).solve_model(model).bound == pytest.approx(0.45)
    assert pyo.value(model.cost) == pytest.approx(0.45)


@pytest.mark.parametrize("backend", ["highs", "scip"])
@pytest.mark.parametrize("large", [10**7, 10**9, 10**14, 10**18])
def test_a_weight_of_one_counts_beside_huge_ones(backend, large):
    choices = np.array(list(itertools.product((0, 1), repeat=8)), dtype=object)
    for seed in range(4):
        rng = random.Random(seed)
        weights = [int(float(large * rng.randint(-1, 3) + rng.randint(0, 2))) for _ in range(8)]
        costs, needed = [rng.randint(1, 9) for _ in weights], int(float(sum(rng.sample(weights, 4)) + 1))
        best = min((choices @ costs)[choices @ weights >= needed], default=None)
        solution = solver(backend).solve_model(cover(costs, weights, needed))
        assert solution.status == "infeasible" if best is None else solution.bound == pytest.approx(best)


@pytest.mark.parametrize("backend", ["highs", "scip"])
def test_tiny_fractional_weights_add_up(backend):
    model = cover([1, 1, 1, 9], [0.7, 2e-8, 2e-8, 1e30], 0.7 + 4e-8)
    assert solver(backend).solve_model(model).bound == pytest.approx(3)


@pytest.mark.parametrize("backend", ["highs", "scip"])
def test_a_row_is_not_met_by_the_solvers_tolerance(backend):
    model = cover([1, 1, 1, 5], [0.3333333] * 3 + [0.5], 1)
    assert solver(backend).solve_model(model).bound == pytest.approx(7)


def test_pdlp_prints_no_warning(capfd):
    solver("pdlp", seconds=0.2, threads=4).solve_model(cover([1, 2], [1e-30, 1e6], 1), relax=True)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("backend", ["highs", "glop", "pdlp"])
def test_an_lp_gives_its_bound_constant_and_duals(backend):
    model = triangle(pyo.Binary)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    assert solver(backend).solve_model(model, relax=True).bound == pytest.approx(11.5)
    assert [model.dual[row] for row in model.edge.values()] == pytest.approx([0.5] * 3, abs=1e-6)


@pytest.mark.parametrize(
    ("backend", "domain"),
    [("cp-sat", pyo.Reals), ("glop", pyo.Binary), ("pdlp", pyo.Binary), ("min-cost-flow", pyo.Reals)],
)
def test_a_back_end_refuses_what_it_would_get_wrong_and_names_another(backend, domain):
    with pytest.raises(cacheopt.InputError, match="highs"):
        solver(backend).solve_model(triangle(domain))
    as_default = Solver(Settings(backend)).solve_model(triangle(domain))
    assert as_default.bound == pytest.approx(11.5 if domain is pyo.Reals else 12)


def test_cp_sat_takes_large_values_and_decimal_coefficients():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(domain=pyo.Integers, bounds=(0, 10**10))
    m.row = pyo.Constraint(expr=0.3 * m.x >= 90_000_000.1)
    m.cost = pyo.Objective(expr=m.x)
    assert solver("cp-sat").solve_model(m).bound == 300_000_001


def test_cp_sat_keeps_the_optimum_when_a_row_passes_32_bits():
    """One stream, for 4, serves the last five requests and just fits. The first goes direct, for 3."""
    times = [3 * 10**9, *(billions * 10**9 + 1 for billions in (7, 9, 11, 14, 16))]
    requests = [
        {"time": time, "cache_cost": 0, "direct_cost": cost}
        for time, cost in zip(times, (3, 2, 4, 3, 4, 3), strict=True)
    ]
    cache = {"problem": "stream-costs", "capacity": 9 * 10**9, "clip_length": 10**12, "server_cost": 4}
    result = cacheopt.solve(cache | {"requests": requests}, "textbook", "cp-sat", threads=1)
    assert (result.status, result.cost) == ("optimal", 7)


@pytest.mark.parametrize("backend", MIP_SOLVERS)
def test_models_without_a_choice(backend):
    model = triangle(pyo.Binary)
    model.x.fix(1)
    assert solver(backend).solve_model(model).bound == 13
    model.x.fix(0)
    assert solver(backend).solve_model(model).status == "infeasible"
    assert solver(backend).solve_model(cover([1, 1], [1, 1], 3)).status == "infeasible"


@pytest.mark.parametrize("backend", MIP_SOLVERS)
def test_a_time_limit_gives_no_plan_unless_there_was_a_warm_start(backend):
    model, hidden = market_split()
    cold = solver(backend, seconds=0.2).solve_model(model)
    assert (cold.status, cold.values) == ("unknown", None)
    model.x.set_values(dict(enumerate(hidden)))
    warm = solver(backend, seconds=1).solve_model(model)
    assert warm.status == "feasible"
    assert warm.bound <= pyo.value(model.cost) <= np.dot(hidden, range(1, 51))


def test_a_solver_that_overruns_is_left_behind(monkeypatch):
    monkeypatch.setattr(background, "_GRACE_SECONDS", 0.05)
    release = threading.Event()
    assert background.run_within(Budget(0.05), release.wait, stop=lambda: None) is None
    assert background.any_still_running()
    release.set()


def test_highs_runs_again_with_another_thread_count():
    assert [solver("highs", threads=n).solve_model(triangle(pyo.Binary)).bound for n in (1, 2, 1)] == [12] * 3


@pytest.mark.parametrize("backend", [*MIP_SOLVERS, "glop", "pdlp"])
def test_a_misspelt_option_is_an_error(backend):
    with pytest.raises(cacheopt.InputError, match="no_such_option"):
        solver(backend, options={"no_such_option": 1}).solve_model(
            triangle(pyo.Binary), relax=backend in ("glop", "pdlp")
        )


@pytest.mark.parametrize(
    "order", ["highspy, ortools.sat.python.cp_model", "ortools.sat.python.cp_model, highspy"]
)
def test_both_solver_libraries_share_a_process(order):
    assert subprocess.run([sys.executable, "-c", f"import {order}"], check=False).returncode == 0


def test_ctrl_c_stops_each_solver_and_still_works_afterwards():
    script = """
import os, signal, threading
from cacheopt.budget import catching_ctrl_c
from tests.core.test_solvers import market_split, solver
for backend in ("highs", "scip", "cp-sat"):
    model, _ = market_split()
    with catching_ctrl_c():
        threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT)).start()
        print(solver(backend).solve_model(model).status)
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    print("heard")
"""
    ran = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120, check=True
    )
    assert ran.stdout.split() == ["unknown"] * 3 + ["heard"]


def test_a_certified_bound_is_true_whatever_the_duals():
    costs = [0.1, 0.7, 0.3]
    program = compile_model(cover(costs, [1, 1, 1], 2)).program.relaxed()
    optimum, noise = Fraction(0.1) + Fraction(0.3), np.random.default_rng(0)
    duals = Solver().solve(program).duals
    assert certified_bound(program, duals) == pytest.approx(0.4)
    for size in 10.0 ** np.arange(-17, 3):
        assert certified_bound(program, duals + size * noise.normal(size=len(duals))) <= optimum


def test_python_code_is_stopped_at_the_limit():
    def endless(instance):
        with contextlib.suppress(BaseException):  # as a bare `except` would
            while True:
                time.sleep(0.01)
        while True:
            time.sleep(0.01)

    result = cacheopt.run("example:there-and-back", endless, time_limit=0.1)
    assert (result.status, result.stopped_by) == ("unknown", "time-limit")
