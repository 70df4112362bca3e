"""Each notebook runs in a folder of its own, and each model that it spells out equals the library's.

A cell tagged `model:PROBLEM/FORMULATION` ends by defining a function from an instance to a Pyomo model.
One tagged `model:own` has a model that the library lacks, and asserts its value against another source.
"""

import json
import re
from functools import cache
from itertools import islice, pairwise

import nbformat
import pytest
from nbclient import NotebookClient
from traitlets.config import Config

from tests.support import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))

every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def assert_equals_the_library(build, name, variables):
    """Runs inside the notebook, on each of its instances that is small enough."""
    import cacheopt
    from cacheopt.api.modelling import formulation_module
    from cacheopt.instances.records import Instance
    from cacheopt.problems import problem_named
    from cacheopt.solvers.solver import Solver

    problem, formulation = name.split("/")
    size = formulation_module(problem_named(problem), formulation).size
    instances = {item for item in variables if isinstance(item, Instance) and item.problem == problem}

    def fits(instance):
        try:
            return size(instance) <= 5000 and cacheopt.build_model(instance, formulation) is not None
        except cacheopt.InputError:  # the formulation takes only some instances
            return False

    small = list(islice(filter(fits, sorted(instances, key=size)), 3))
    assert small
    for instance in small:
        for relax in (True, False):
            models = build(instance), cacheopt.build_model(instance, formulation)
            spelled_out, library = (Solver().solve_model(model, relax=relax).bound for model in models)
            assert spelled_out == pytest.approx(library), (name, instance, relax)


def comparisons(notebook):
    yield f"import sys; sys.path.insert(0, {str(ROOT)!r})"
    yield "from tests.test_notebooks import assert_equals_the_library"
    for cell in notebook.cells:
        for tag in cell.metadata.get("tags", []):
            if tag.startswith("model:") and tag != "model:own":
                function = re.findall(r"^def (\w+)", cell.source, re.MULTILINE)[-1]
                yield f"assert_equals_the_library({function}, {tag[6:]!r}, list(globals().values()))"


@cache
def stored(path):
    """As plain JSON, which is much quicker than nbformat's validation."""
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return [cell | {"source": "".join(cell["source"])} for cell in cells]


def test_the_index_and_the_notebook_before_link_to_each_by_its_title():
    for before, path in pairwise(NOTEBOOKS):
        title = stored(path)[0]["source"].splitlines()[0].removeprefix("# ")
        assert f"[{title}]({path.name})" in stored(NOTEBOOKS[0])[0]["source"]
        assert f"[{title}]({path.name})" in stored(before)[-1]["source"]


@every_notebook
def test_stored_outputs_have_pictures_and_no_warning_or_local_path(path):
    outputs = [output for cell in stored(path) for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    for output in outputs:
        assert output["output_type"] != "error" and output.get("name") != "stderr"
        text = "".join(output.get("text") or output["data"]["text/plain"])
        assert not re.search(r"Warning|(?<![\w/])/(home|Users|tmp|usr|work)/", text)


@every_notebook
def test_models_are_tagged_and_imports_are_public(path):
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for cell in stored(path):
        tags, source = cell["metadata"].get("tags", []), cell["source"]
        assert "pyo.Objective" not in source or tags, source
        assert "model:own" not in tags or "assert " in source, source
        for module, names in re.findall(r"^from (cacheopt\S*) import (.*)", source, re.MULTILINE):
            for name in names.split(", "):
                assert re.search(rf"^\| `{module}` \|.*`{name}`", manual, re.MULTILINE), (module, name)


@every_notebook
def test_notebook_runs_and_its_models_equal_the_library(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell("\n".join(comparisons(notebook))))
    local = Config(KernelManager={"ip": "127.0.0.1"})
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}, config=local).execute()
