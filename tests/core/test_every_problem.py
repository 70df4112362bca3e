"""Every problem works with every command, through its entry in the table alone."""

import json
import subprocess
import sys

import highspy
import jsonschema
import pytest

import cacheopt
from cacheopt.instances.examples import example_names
from cacheopt.problems import problem_named, problem_names
from tests.support import command, command_json

every_problem = pytest.mark.parametrize("name", problem_names())


@pytest.fixture
def small(name, tmp_path):
    """A small instance with a plan that costs something, as a file."""
    for seed in range(50):
        instance = cacheopt.generate(name, "small", seed=seed)
        if cacheopt.solve(instance).cost:
            instance.save(tmp_path / "small.json")
            return tmp_path / "small.json"
    raise AssertionError("the small family gives only trivial instances")


@every_problem
def test_a_saved_result_passes_check_at_the_same_cost(name, small, tmp_path):
    solved = command_json("solve", small, "-o", tmp_path / "result.json")
    checked = command_json("check", small, tmp_path / "result.json")
    assert (solved["problem"], solved["status"], solved["gap"]) == (
        name,
        "optimal",
        pytest.approx(0, abs=1e-6),
    )
    assert (checked["valid"], checked["cost"]) == (True, solved["cost"])
    assert command_json("bound", small)["bound"] <= solved["cost"]


@every_problem
def test_to_dict_is_what_json_prints(name, small):
    printed, returned = command_json("solve", small), cacheopt.solve(small).to_dict()
    assert printed | {"seconds": 0} == returned | {"seconds": 0}


@every_problem
def test_an_exported_model_has_the_bound_that_it_has_here(name, small, tmp_path):
    assert command("export", small, "--formulation", "textbook", "-o", tmp_path / "model.mps").exit_code == 0
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solve_relaxation", True)
    highs.readModel(str(tmp_path / "model.mps"))
    highs.run()
    ours = command_json("bound", small, "--formulation", "textbook", "--certify")
    assert highs.getObjectiveValue() == pytest.approx(ours["bound"])
    assert ours["certified_bound"] == pytest.approx(ours["bound"], rel=1e-6, abs=1e-9)


@every_problem
def test_no_guarantee_is_violated_on_the_default_example(name):
    comparison = cacheopt.compare(f"example:{name}")
    assert comparison.optimum.status == "optimal"
    assert comparison.algorithms
    assert not comparison.negative
    assert json.loads(json.dumps(comparison.to_dict(), allow_nan=False)) == comparison.to_dict()
    assert all(row.algorithm in repr(comparison) for row in comparison.algorithms)


@every_problem
def test_the_plan_is_drawn(name, small, tmp_path):
    assert command("plot", small, "-o", tmp_path / "plan.svg").exit_code == 0
    assert "<svg" in (tmp_path / "plan.svg").read_text()


@every_problem
def test_families_are_reproducible_and_survive_a_round_trip(name):
    for family in problem_named(name).families:
        instance = cacheopt.generate(name, family, seed=7)
        assert instance == cacheopt.generate(name, family, seed=7) == cacheopt.load(instance.to_dict())


@every_problem
def test_examples_load_and_fit_the_schema(name):
    validator = jsonschema.Draft202012Validator(command_json("schema", name))
    for example in example_names(name):
        data = cacheopt.load(f"example:{name}/{example}").to_dict()
        assert validator.is_valid(data), example
    assert not validator.is_valid(data | {"misspelt": 1})


def test_listing_loads_no_solver():
    script = (
        "import sys; from cacheopt.cli import app; app(['list'], standalone_mode=False); "
        "heavy = {'pyomo', 'highspy', 'ortools', 'numba', 'pandas', 'scipy', 'matplotlib'}; "
        "print(sorted(heavy & set(sys.modules)))"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert ran.stdout.splitlines()[-1] == "[]"
