"""What the tests of all problems share."""

import csv
import json
import os
from pathlib import Path

import msgspec
import pytest
from typer.testing import CliRunner

import cacheopt
from cacheopt.cli import app

ROOT = Path(__file__).parent.parent
MIP_SOLVERS = ["highs", "scip", "cp-sat"]

# `make test` takes a sample that fits a coffee break; `make test-thorough` takes everything.
THOROUGH = bool(os.environ.get("CACHEOPT_THOROUGH"))
thorough_only = pytest.mark.skipif(not THOROUGH, reason="runs in `make test-thorough`")


def seeds(quick, thorough):
    return range(thorough if THOROUGH else quick)


def public_data(name):
    """A file or folder of public data. The test is skipped where there is none."""
    folder = os.environ.get("CACHEOPT_DATA")
    if not folder or not (Path(folder) / name).exists():
        pytest.skip("set CACHEOPT_DATA to the folder of public data")
    return Path(folder) / name


def published_optima(name):
    """{path: optimum} for one public data set."""
    folder = public_data(name)
    with (folder / "optima.csv").open() as file:
        return {folder / row["file"]: float(row["optimum"]) for row in csv.DictReader(file)}


def worked_cases(problem):
    """(example, quantity, value) for each worked answer, ready for `parametrize`."""
    with (ROOT / "tests" / "expected" / f"{problem}.csv").open() as file:
        return [
            (f"{problem}/{row['file'][:-5]}", row["quantity"], row["value"]) for row in csv.DictReader(file)
        ]


def assert_worked_case(example, quantity, value, price_keys, in_any_unit=True):
    """The answer is as worked out, and scales with the prices, which are the fields named in `price_keys`."""
    kind, _, name = quantity.partition(":")
    for factor in (1, 1e-9, 1e9) if in_any_unit else (1,):
        instance = scaled(cacheopt.load(f"example:{example}"), price_keys, factor)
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


def scaled(instance, price_keys, factor):
    def walk(item, key=None):
        if isinstance(item, msgspec.Struct):
            return {name: walk(field, name) for name, field in msgspec.structs.asdict(item).items()}
        if isinstance(item, tuple):
            return [walk(entry) for entry in item]
        return item * factor if key in price_keys and item is not None else item

    return cacheopt.load(walk(instance), problem=instance.problem)


def command(*arguments, stdin=None):
    """Run the command line in this process. The result has `exit_code`, `stdout` and `stderr`."""
    return CliRunner().invoke(
        app, [str(argument) for argument in arguments], input=stdin, catch_exceptions=False
    )


def command_json(*arguments, exit_code=0):
    ran = command(*arguments, "--json")
    assert ran.exit_code == exit_code, ran.stderr
    return json.loads(ran.stdout)
