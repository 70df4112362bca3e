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
PRICES = {  # the fields of each problem that hold a price
    "kserver": {"cost", "x", "y", "z"},
    "multicache": {"cost", "server_cost"},
    "overlay": {"cost", "update_cost", "storage_cost"},
    "placement": {"cost", "storage_cost", "replication_cost", "processing_cost"},
    "spacetime": {"cost", "storage_cost"},
    "stream-costs": {"server_cost", "cache_cost", "direct_cost"},
    "uniform": {"replication_cost", "storage_cost", "amount"},
}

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


def assert_proved(result, optimum):
    assert (result.status, result.cost) == ("optimal", pytest.approx(optimum, rel=1e-9))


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
