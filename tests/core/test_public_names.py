"""What the manual calls public is what the code does, and the examples need nothing else."""

import importlib
import re

import cacheopt
from tests.support import ROOT

MANUAL = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
PUBLIC = {
    module: re.findall(r"\w+", names)
    for module, names in re.findall(r"(?m)^\| `(cacheopt\.[\w.]+)` \|(.*)", MANUAL)
}


def test_each_name_of_the_package_is_in_the_manual_and_has_a_docstring():
    for name in cacheopt.__all__:
        assert re.search(rf"[`.]{name}\b", MANUAL), name
        assert getattr(cacheopt, name).__doc__, name


def test_each_public_module_offers_just_the_names_that_the_manual_lists():
    assert {module: importlib.import_module(module).__all__ for module in PUBLIC} == PUBLIC != {}


def test_docs_and_notebooks_import_only_public_names():
    for file in [ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("notebooks/*.ipynb")]:
        text = file.read_text(encoding="utf-8")
        for module, names in re.findall(r"from (cacheopt\.[\w.]+) import ([\w, ]+)", text):
            assert set(re.findall(r"\w+", names)) <= set(PUBLIC.get(module, ())), (file.name, module)
