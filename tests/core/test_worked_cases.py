"""Each bundled example has the answers in `tests/expected`, whatever the unit of its prices."""

import csv

import pytest

import cacheopt
from tests.support import PRICES, ROOT, THOROUGH, scaled


def worked_cases(*problems):
    """Runs a test for each worked answer of these problems."""
    cases = []
    for problem in problems:
        with (ROOT / "tests" / "expected" / f"{problem}.csv").open() as file:
            cases += [
                (f"{problem}/{r['file'][:-5]}", r["quantity"], r["value"]) for r in csv.DictReader(file)
            ]
    return pytest.mark.parametrize(("example", "quantity", "value"), cases)


@worked_cases(*PRICES)
def test_worked_case_in_any_unit(example, quantity, value):
    kind, _, name = quantity.partition(":")
    given = cacheopt.load(f"example:{example}")
    is_slow = example.endswith("backbone-200") and not THOROUGH
    for factor in (1,) if is_slow else (1, 1e-9, 1e9):
        instance = scaled(given, PRICES[given.problem], factor)
        if kind == "bound":
            result = cacheopt.bound(instance, name)
        else:
            result = cacheopt.solve(instance) if kind == "optimum" else cacheopt.run(instance, name)
        if value in ("infeasible", "unknown"):
            assert result.status == value
            continue
        found = result.bound if kind == "bound" else result.cost
        assert found / factor == pytest.approx(float(value), rel=2e-6, abs=1e-9), f"prices times {factor}"
        assert kind == "run" or result.status == "optimal", f"prices times {factor}"


@worked_cases("streams")
def test_worked_case_without_prices(example, quantity, value):
    result = cacheopt.run(f"example:{example}", quantity.partition(":")[2] or "shortest-gaps")
    assert result.cost == int(value)
    assert (result.status == "optimal") == (quantity == "optimum")
