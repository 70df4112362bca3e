"""Files that a release saved open, whole, in every later one. Never edit those in `tests/released`."""

import json

import pytest

import cacheopt
from cacheopt.solvers.settings import load_settings
from tests.support import ROOT

RELEASED = ROOT / "tests" / "released"


def contains(now, then):
    """Later releases may add keys."""
    if isinstance(then, dict):
        return all(key == "format_version" or contains(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(contains, now, then))
    return now == then


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*/*.*.json")), ids=lambda path: path.stem)
def test_a_saved_instance_and_result_open_whole(path):
    saved = json.loads(path.read_text(encoding="utf-8"))
    instance_path = path.with_name(f"{saved['problem']}.json")
    instance = cacheopt.load(instance_path)
    assert contains(instance.to_dict(), json.loads(instance_path.read_text(encoding="utf-8")))

    checked = cacheopt.check(instance, path)
    assert checked.cost == pytest.approx(saved["cost"])
    assert contains(checked.plan.to_dict(), saved["plan"])

    again = cacheopt.run(instance, saved["algorithm"]) if "algorithm" in saved else cacheopt.solve(instance)
    assert again.to_dict().keys() >= saved.keys()


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*/solvers.toml")), ids=lambda path: path.parent.name)
def test_saved_settings_open(path):
    assert load_settings(path, "highs-interior").options == {"solver": "ipm"}
