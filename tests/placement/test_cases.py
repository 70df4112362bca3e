import pytest

from tests.support import assert_worked_case, worked_cases

PRICES = {"cost", "storage_cost", "replication_cost", "processing_cost"}


@pytest.mark.parametrize(("example", "quantity", "value"), worked_cases("placement"))
def test_worked_case_in_any_unit(example, quantity, value):
    assert_worked_case(example, quantity, value, PRICES)
