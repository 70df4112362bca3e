"""Each notebook runs in a folder of its own, and each model that it spells out equals the library's.

A cell tagged `model:PROBLEM/FORMULATION` ends by defining a function from an instance to a Pyomo model.
"""

import re
from itertools import islice

import nbformat
import pytest
from nbclient import NotebookClient
from traitlets.config import Config

from tests.support import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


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
            if tag.startswith("model:"):
                function = re.findall(r"^def (\w+)", cell.source, re.MULTILINE)[-1]
                yield f"assert_equals_the_library({function}, {tag[6:]!r}, list(globals().values()))"


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebook_runs_and_its_models_equal_the_library(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs), "stored without its pictures"
    notebook.cells.append(nbformat.v4.new_code_cell("\n".join(comparisons(notebook))))
    local = Config(KernelManager={"ip": "127.0.0.1"})
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}, config=local).execute()
