import pytest

from tests.support import THOROUGH, assert_worked_case, worked_cases


@pytest.mark.parametrize(("example", "quantity", "value"), worked_cases("spacetime"))
def test_worked_case_in_any_unit(example, quantity, value):
    slow = example.endswith("backbone-200") and not THOROUGH
    assert_worked_case(example, quantity, value, price_keys={"cost", "storage_cost"}, in_any_unit=not slow)
