"""What a user installs holds one package, and works away from the checkout."""

import json
import os
import subprocess
import sys

import pytest

from tests.support import ROOT, thorough_only


def python(*arguments, **options):
    return subprocess.run([sys.executable, *arguments], check=True, capture_output=True, **options).stdout


@thorough_only
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_package_solves_an_example(source, tmp_path):
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run(["git", "clone", "-q", ROOT, tmp_path / "clone"], check=True)
        python("-m", "build", "--outdir", tmp_path / "dist", tmp_path / "clone")
        requirement = next((tmp_path / "dist").glob("*.whl"))
    site = tmp_path / "site"
    python("-m", "pip", "install", "--no-deps", "--target", site, requirement)
    assert {item.name for item in site.iterdir() if item.suffix != ".dist-info"} == {"bin", "cacheopt"}

    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    assert str(site).encode() in python("-c", "import cacheopt.models as m; print(m.__file__)", **outside)
    page = ["report", "example:odd-cycle", "-o", "page.html", "--json"]
    assert json.loads(python("-m", "cacheopt", *page, **outside))["optimum"]["cost"] == 80
