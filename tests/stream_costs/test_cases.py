import pytest

from tests.support import assert_worked_case, worked_cases

PRICES = {"server_cost", "cache_cost", "direct_cost"}


@pytest.mark.parametrize(("example", "quantity", "value"), worked_cases("stream-costs"))
def test_worked_case_in_any_unit(example, quantity, value):
    assert_worked_case(example, quantity, value, PRICES)
