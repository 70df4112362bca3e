"""Files as people save them, and as they break them."""

import copy
import gzip
import json
import random

import pytest

import cacheopt
from cacheopt.instances.files.text import read_bytes
from cacheopt.problems import problem_names
from tests.support import seeds

TEXT = """{"problem": "spacetime", "origin": "Zürich",
 "edges": [{"source": "Zürich", "target": 7, "cost": 2.5}],
 "requests": [{"node": 7, "time": 3}]}
"""
ODD_VALUES = [None, True, -1, 0, 1, 2, 0.5, 1e-300, 1e99, 2**53, 2**70, "", "x", "1", [], {}, [[]], [{}]]


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        TEXT.replace("\n", "\r\n").encode(),
        gzip.compress(TEXT.encode("utf-16"), mtime=0),
        f"```json\n{TEXT}```\n".encode(),
        TEXT.replace('{"problem"', '{"format_version": 1.0, "problem"').encode(),
        TEXT.encode().replace("ü".encode(), "ü".encode("cp1252"), 1),
    ],
    ids=range(10),
)
def test_any_usual_encoding_gives_the_same_instance(content, tmp_path):
    (tmp_path / "saved").write_bytes(content)
    assert cacheopt.load(tmp_path / "saved") == cacheopt.load(json.loads(TEXT))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"cost"', '"costs"', r"unknown key 'costs' in edges\[0\]. Did you mean 'cost'"),
        ("2.5", "-2.5", r"edges\[0\].cost must be a number of at least 0, not -2.5"),
        ("2.5", '"2.5"', "without quotes"),
        ("2.5", "NaN", "line 2, column"),
        ("2.5", "1e999", "not valid JSON"),
        ("3}", "3.5}", r"requests\[0\].time must be a whole number"),
        ("3}", "3},", "line 3, column"),
        ('"time": 3', '"time": 3, "time": 4', "'time' appears twice"),
        ('"origin": "Zürich"', '"origin": "Zurich"', "Did you mean 'Zürich'"),
        ('"origin": "Zürich",', "", "'origin' is missing"),
        ('{"problem"', '{"format_version": 2, "new": 1, "problem"', "format_version 2 is newer"),
        (TEXT, "[" * 100_000, "nested too deeply"),
        (TEXT, "time,node\n1,a", "convert --from"),
        (TEXT, " \n", "is empty"),
        (TEXT, "// exported\n" + TEXT, "line 1, column 1.*comments"),
    ],
    ids=range(15),
)
def test_a_message_names_the_file_the_place_and_the_mend(old, new, message, tmp_path):
    (tmp_path / "bad.json").write_text(TEXT.replace(old, new), encoding="utf-8")
    with pytest.raises(cacheopt.InputError, match=rf"bad\.json: .*{message}"):
        cacheopt.load(tmp_path / "bad.json")


def test_the_size_limit_counts_unpacked_bytes(tmp_path):
    (tmp_path / "large.gz").write_bytes(gzip.compress(b" " * 10_000))
    with pytest.raises(cacheopt.InputError, match="limit"):
        read_bytes(tmp_path / "large.gz", limit=5000)


def damaged(data, rng):
    """A copy in which one value, anywhere, is replaced or removed."""
    data = copy.deepcopy(data)
    holder, key = data, rng.choice(list(data))
    while isinstance(holder[key], dict | list) and holder[key] and rng.random() < 0.9:
        holder = holder[key]
        key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
    if rng.random() < 0.2:
        del holder[key]
    else:
        holder[key] = rng.choice(ODD_VALUES)
    return data


@pytest.mark.parametrize("problem", problem_names())
def test_a_damaged_instance_is_solved_or_refused(problem):
    rng, refused = random.Random(1), 0
    for seed in (trials := seeds(30, 300)):
        data = damaged(cacheopt.generate(problem, "small", seed=seed).to_dict(), rng)
        try:
            result = cacheopt.solve(data, time_limit=20, threads=1)
        except cacheopt.InputError:
            refused += 1
        else:
            assert result.status == "infeasible" or cacheopt.check(data, result).cost == result.cost, data
    assert 0 < refused < len(trials)


@pytest.mark.parametrize("problem", problem_names())
def test_a_damaged_plan_is_refused_or_costs_no_less_than_the_optimum(problem):
    rng = random.Random(2)
    for seed in seeds(6, 40):
        best = cacheopt.solve(cacheopt.generate(problem, "small", seed=seed), threads=1)
        for _ in range(15 if best.plan else 0):
            plan = damaged({"plan": best.plan.to_dict()}, rng)
            try:
                checked = cacheopt.check(best.instance, plan)
            except cacheopt.InputError:
                continue
            assert not checked.valid or checked.price.allowance or checked.cost >= best.cost * (1 - 1e-6), (
                plan
            )
