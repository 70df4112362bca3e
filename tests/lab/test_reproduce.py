"""Every study is offered, runs and agrees; every error appears on its instance and is in the docs."""

import itertools
import json

import pytest

import cacheopt
from cacheopt.budget import Budget
from tests.support import ROOT, command, command_json, seeds, thorough_only

STUDIES = [
    "kserver-double-coverage",
    "kserver-general",
    "kserver-work-function",
    "multicache-gap",
    "overlay-table",
    "spacetime-lower-bound",
    "uniform-table",
]


def test_without_a_name_they_are_listed_as_the_docs_list_them():
    names = [row["name"] for row in command_json("reproduce")["reproductions"]]
    assert sorted(names) == ["errata", *STUDIES]
    page = (ROOT / "docs" / "reproductions.md").read_text()
    assert all(f"`{name}`" in page for name in names)


def test_every_error_appears_and_is_documented():
    found = command_json("reproduce", "errata")
    assert found["agrees"], found["conclusion"]
    page = (ROOT / "docs" / "errata.md").read_text()
    for table in found["tables"]:
        example = dict(table["rows"])["instance"]
        assert f"`{example}`" in page, table["title"]
        cacheopt.load(example)


def test_a_study_is_shown_saved_and_drawn(tmp_path):
    ran = command("reproduce", "uniform-table", "--size", 6, "--plot", "ratios.svg", "-o", "table.json")
    assert ran.exit_code == 0
    assert "102.01" in ran.stdout  # the paper's first figure
    saved = json.loads((tmp_path / "table.json").read_text())
    assert saved | {"seconds": 0} == cacheopt.reproduce("uniform-table", size=6).to_dict() | {"seconds": 0}
    assert "<svg" in (tmp_path / "ratios.svg").read_text()


@pytest.mark.parametrize("name", ["errata", *STUDIES])
def test_a_study_that_is_cut_short_claims_nothing(name):
    found = cacheopt.reproduce(name, time_limit=0)
    assert (found.agrees, found.stopped_by) == (None, "time-limit")
    assert "incomplete" in repr(found)


@thorough_only
@pytest.mark.parametrize("name", STUDIES)
def test_a_study_agrees_at_its_default_size(name):
    assert command_json("reproduce", name)["agrees"]


@pytest.mark.parametrize("root", seeds(3, 40))
@pytest.mark.parametrize("name", ["errata", "multicache-gap"])
def test_ctrl_c_in_the_middle_of_a_row_claims_nothing(name, root, monkeypatch):
    pressed = itertools.chain([False] * root**2, itertools.repeat(True))
    monkeypatch.setattr(Budget, "interrupted", property(lambda _: next(pressed)))
    assert cacheopt.reproduce(name, size=2 if name == "multicache-gap" else None).agrees is not False
