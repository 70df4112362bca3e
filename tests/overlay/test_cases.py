import pytest

from tests.support import assert_worked_case, worked_cases


@pytest.mark.parametrize(("example", "quantity", "value"), worked_cases("overlay"))
def test_worked_case_in_any_unit(example, quantity, value):
    assert_worked_case(example, quantity, value, price_keys={"cost", "update_cost", "storage_cost"})
