"""A user's names stay text in every output of every problem."""

import json
import os
import re
from xml.etree import ElementTree

import highspy
import pytest

import cacheopt
from cacheopt.problems import problem_names
from tests.support import command, command_json

ODD = "=1+1 $\\frac$ <b>[/red]\x1b[2J\x9b\né☃'\","
CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x80-\x9f]")
NOT_NAMES = ("problem", "metric", "delivery")


def with_odd_names(data):
    """Names differ only at their far end, and only in what a solver's file cannot hold."""
    names = {}

    def walk(item, key=None):
        if isinstance(item, dict):
            return {name: walk(value, name) for name, value in item.items()}
        if isinstance(item, list):
            return [walk(entry) for entry in item]
        if isinstance(item, str) and key not in NOT_NAMES:
            return names.setdefault(item, ODD + "long " * 60 + "!" * len(names))
        return item

    return walk(data | {"name": "name"})


def assert_plain(text):
    assert not CONTROL.search(text)
    assert "<b>[" not in text


def lp_bound_of(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solve_relaxation", True)
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("name", problem_names())
def test_odd_names_stay_text(name, tmp_path):
    instances = (cacheopt.generate(name, "small", seed=seed) for seed in range(50))
    plain = next(instance for instance in instances if cacheopt.solve(instance).cost)
    odd = tmp_path / "odd.json"
    cacheopt.load(with_odd_names(plain.to_dict())).save(odd)

    solved = command("solve", odd, "-o", tmp_path / "result.json").stdout
    assert "<b>[/red]\\x1b[2J" in solved
    assert not CONTROL.search(solved + (tmp_path / "result.json").read_text("utf-8"))
    checked = cacheopt.check(odd, tmp_path / "result.json")
    assert checked.cost == pytest.approx(cacheopt.solve(plain).cost)
    assert_plain(checked._repr_html_())

    assert command("plot", odd, "--result", tmp_path / "result.json", "-o", tmp_path / "p.svg").exit_code == 0
    assert_plain((tmp_path / "p.svg").read_text("utf-8"))
    ElementTree.parse(tmp_path / "p.svg")

    bound = cacheopt.bound(plain, "textbook").bound
    for path in (tmp_path / "model.lp", tmp_path / "model.mps"):
        assert command("export", odd, "--formulation", "textbook", "-o", path).exit_code == 0
        assert path.read_text("utf-8").isascii()
        assert lp_bound_of(path) == pytest.approx(bound, abs=1e-6)


def test_a_page_and_a_message_spell_them_out(tmp_path):
    data = with_odd_names(cacheopt.load("example:there-and-back").to_dict())
    cacheopt.write_report(data, tmp_path / "page.html")
    assert_plain((tmp_path / "page.html").read_text("utf-8"))
    failed = command("solve", "-", stdin=json.dumps(data | {"origin": ODD, ODD: 1}))
    assert failed.exit_code == 2
    assert not CONTROL.search(failed.stderr)


def test_a_file_name_that_is_not_utf8_is_no_obstacle(tmp_path):
    odd = tmp_path / os.fsdecode(b"caf\xe9")
    odd.with_suffix(".csv").write_text("time,object\n" + "1,a\n" * 30 + "never,a\n")
    prices = "--storage-price", 1, "--transfer-price", 1
    skipped = command_json("audit", odd.with_suffix(".csv"), *prices)["first_skipped"]
    assert skipped["unreadable"]["file"] == str(odd.with_suffix(".csv"))
    assert command_json("export", "example:there-and-back", "-o", odd.with_suffix(".lp"))["variables"]
