"""The one quadratic row that a back end takes: z == x * y, on CP-SAT."""

import pyomo.environ as pyo
import pytest

import cacheopt
from cacheopt.solvers.solver import Solver
from tests.support import command

EXAMPLE = "example:placement/split-load"


def rectangle():
    m = pyo.ConcreteModel()
    m.x, m.y, m.area = (pyo.Var(domain=pyo.Integers, bounds=(0, 100)) for _ in range(3))
    m.product = pyo.Constraint(expr=m.x * m.y == m.area)
    m.large_enough = pyo.Constraint(expr=m.area >= 35)
    m.cost = pyo.Objective(expr=0.3 * m.x + 0.5 * m.y)
    return m


def test_a_product_is_solved_and_its_row_stays_active():
    m = rectangle()
    best = min(0.3 * x + 0.5 * y for x in range(36) for y in range(36) if x * y >= 35)
    assert Solver().solve_model(m).bound == pytest.approx(best)
    assert m.area.value == m.x.value * m.y.value and m.product.active


def test_any_other_quadratic_row_is_refused():
    m = rectangle()
    m.other = pyo.Constraint(expr=m.x * m.y <= 2 * m.area)
    with pytest.raises(cacheopt.InputError, match="linear rows"):
        Solver().solve_model(m)


def test_square_and_cp_sat_choose_each_other():
    for result in (cacheopt.solve(EXAMPLE, "square"), cacheopt.solve(EXAMPLE, solver="cp-sat")):
        assert (result.method, result.status, result.cost) == ("square", "optimal", pytest.approx(15.76))


@pytest.mark.parametrize("words", ["bound", "export -o model.mps", "solve --solver highs"])
def test_what_cannot_take_a_square_names_what_can(words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = command(*words.split(), EXAMPLE, "--formulation", "square")
    assert ran.exit_code == 2 and "product" in ran.stderr
    assert not list(tmp_path.iterdir())


def test_loads_without_a_unit_are_left_to_product():
    data = cacheopt.load(EXAMPLE).to_dict()
    data["demands"][0]["amount"] = 1.234567891
    with pytest.raises(cacheopt.InputError, match="whole number of one unit"):
        cacheopt.solve(data, "square")
    assert cacheopt.solve(data, "product").cost == pytest.approx(cacheopt.run(data, "dp").cost)
