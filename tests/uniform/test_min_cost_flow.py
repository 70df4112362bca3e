"""The min-cost-flow back end, and the traps of the library behind it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

import cacheopt
from cacheopt.budget import Budget
from cacheopt.solvers import min_cost_flow
from cacheopt.solvers.program import Program
from cacheopt.solvers.settings import Settings
from cacheopt.solvers.solver import Solver

FLOW = Solver(Settings(backend="min-cost-flow"), strict=True)


def network(arcs, supplies):
    """`arcs` are (tail, head, cost, capacity)."""
    tails, heads, costs, capacities = (np.array(column) for column in zip(*arcs, strict=True))
    count, supplies = len(arcs), np.array(supplies, dtype=float)
    entries = np.repeat([1.0, -1.0], count), (np.append(tails, heads), np.tile(np.arange(count), 2))
    matrix = csr_array(entries, shape=(len(supplies), count))
    return Program(
        costs * 1.0, matrix, supplies, supplies, np.zeros(count), capacities * 1.0, np.zeros(count, bool)
    )


@pytest.mark.parametrize("factor", [1, 1e-9, 1e9, math.pi])
def test_decimal_costs_are_not_truncated(factor):
    arcs = [(0, 1, 0.9 * factor, 1), (1, 2, 0.9 * factor, 1), (0, 2, 1.1 * factor, 1)]
    solution = FLOW.solve(network(arcs, [1, 0, -1]))
    assert solution.values.tolist() == [0, 0, 1]
    assert solution.bound == pytest.approx(1.1 * factor, rel=1e-9)


def test_costs_beyond_its_range_on_a_long_path_are_scaled_down():
    program = network([(v, v + 1, 1e15 + v, 1) for v in range(1000)], [1, *[0] * 999, -1])
    solution = min_cost_flow.solve(program, FLOW.settings, Budget(), None)
    assert solution.status == "optimal"
    assert (1 - 1e-9) * program.cost.sum() <= solution.bound <= program.cost.sum()


def test_a_total_beyond_64_bits_is_not_capped():
    program = network([(0, 1, 1e11 + 1, 1e10), (0, 1, 1, 1)], [1e10, -1e10])
    assert FLOW.solve(program).bound == pytest.approx(1e21)


@pytest.mark.parametrize("supplies", [[2, -1], [3, -3]], ids=["unbalanced", "too much"])
def test_an_impossible_flow_is_infeasible_and_no_crash(supplies):
    assert FLOW.solve(network([(0, 1, 1, 2)], supplies)).status == "infeasible"


def test_it_agrees_with_highs_on_negative_costs_and_lower_bounds():
    rng = np.random.default_rng(0)
    for _ in range(30):
        arcs = [(*rng.choice(5, 2, replace=False), rng.normal(), rng.integers(1, 4)) for _ in range(14)]
        program = replace(network(arcs, [2, 0, 0, 0, -2]), lower=1.0 * (rng.random(14) < 0.2))
        ours, theirs = FLOW.solve(program), Solver().solve(program)
        assert ours.status == theirs.status
        assert ours.status == "infeasible" or ours.bound == pytest.approx(theirs.bound)


def test_fractional_capacities_are_refused():
    with pytest.raises(cacheopt.InputError, match="whole supplies and capacities"):
        FLOW.solve(network([(0, 1, 1, 1.5)], [1, -1]))


def test_a_model_that_is_no_network_is_refused():
    with pytest.raises(cacheopt.InputError, match="flow balances"):
        cacheopt.solve("example:uniform/capped", "compact", "min-cost-flow")


def test_a_large_network_is_solved_in_a_process_that_a_time_limit_ends(monkeypatch):
    monkeypatch.setattr(min_cost_flow, "MAX_ARCS_IN_PROCESS", 0)
    program = network([(0, 1, 3, 2)], [2, -2])
    assert min_cost_flow.solve(program, FLOW.settings, Budget(), None).bound == 6
    assert min_cost_flow.solve(program, FLOW.settings, Budget(0), None).status == "unknown"
