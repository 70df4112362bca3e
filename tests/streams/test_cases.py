import pytest

import cacheopt
from tests.support import worked_cases


@pytest.mark.parametrize(("example", "quantity", "value"), worked_cases("streams"))
def test_worked_case(example, quantity, value):
    result = cacheopt.run(f"example:{example}", quantity.partition(":")[2] or "shortest-gaps")
    assert result.cost == int(value)
    assert (result.status == "optimal") == (quantity == "optimum")
