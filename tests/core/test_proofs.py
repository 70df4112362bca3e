"""When a plan may be called optimal."""

import pytest

from cacheopt.costs import cost_unit, proves, ratio
from cacheopt.exact.search import Search
from cacheopt.instances.price import InvalidPlan, Price
from cacheopt.solvers.settings import Settings
from cacheopt.solvers.solver import Solver


@pytest.mark.parametrize("factor", [1, 1e-9, 1e9])
@pytest.mark.parametrize(
    ("prices", "unit"), [([6, 0, 10], 2), ([0.1, 0.25], 0.05), ([1 / 3, 1 / 7], 1 / 21), ([1, 2**0.5], None)]
)
def test_the_unit_of_prices_scales_with_them(prices, unit, factor):
    found = cost_unit([price * factor for price in prices])
    assert found == (unit and pytest.approx(unit * factor, rel=1e-12, abs=0))


@pytest.mark.parametrize(
    ("prices", "unit"),
    [
        ([1e12, 19.99, 0.25], 0.01),
        ([1e9, 3, 2e-9], 2e-9),
        ([1e18, 6], 2),
        ([1e12 + 0.25, 0.5], 0.25),
        ([1e12, 2**0.5], None),
        ([1e100, 1e-250], None),
    ],
)
def test_prices_that_are_far_apart_keep_their_unit(prices, unit):
    """Else one prohibitive price would let a plan that is cents too dear pass for optimal."""
    assert cost_unit(prices) == unit


def test_a_bound_proves_only_when_it_is_nearer_than_the_unit():
    assert proves(4_999_999.1, 5_000_000, unit=1)
    assert not proves(4_999_999.0000001, 5_000_000, unit=1)
    assert proves(0.9999995, 1, unit=None)
    assert not proves(0.999998, 1, unit=None)


def search(gap=0.0):
    return Search(lambda cost: Price({"all": cost}), 1.0, Solver(Settings(gap=gap)))


def test_reaching_the_gap_ends_the_search_but_proves_nothing():
    loose = search(gap=0.1)
    loose.offer(100)
    loose.prove(94.5)
    assert (loose.done, loose.status, loose.bound) == (True, "feasible", 95)


def test_a_bound_above_a_checked_plan_is_a_fault_not_a_proof():
    faulty = search()
    faulty.offer(100)
    with pytest.raises(RuntimeError, match="bound"):
        faulty.prove(101)


def test_a_plan_with_an_allowance_cannot_be_the_optimum():
    with pytest.raises(InvalidPlan):
        Search(lambda cost: Price({"all": cost}, allowance="more room"), 1.0, Solver()).offer(1)


def test_nothing_divides_by_a_zero_optimum():
    assert (ratio(0, 0), ratio(3, 0), ratio(None, 2)) == (1, None, None)
