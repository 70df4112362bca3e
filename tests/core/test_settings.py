import contextlib
import random
import re

import pytest

import cacheopt
from cacheopt.solvers.settings import load_settings
from tests.support import ROOT, seeds


def test_the_nearest_file_applies_and_arguments_override_it(tmp_path, monkeypatch):
    (tmp_path / "solvers.toml").write_text(
        'solver = "mine"\ngap = 0.1\nseed = 4\n'
        '[profiles.mine]\nbackend = "scip"\noptions = {"limits/nodes" = 9}'
    )
    (tmp_path / "below").mkdir()
    monkeypatch.chdir(tmp_path / "below")
    settings = load_settings(gap=0.2)
    assert (settings.backend, settings.options, settings.gap, settings.seed) == (
        "scip",
        {"limits/nodes": 9},
        0.2,
        4,
    )
    assert load_settings(solver="highs").options == {}


@pytest.mark.parametrize("profile", ["highs-interior", "highs-no-presolve", "cp-sat-core"])
def test_the_shipped_profiles_solve(profile):
    assert cacheopt.solve("example:odd-cycle", "textbook", profile, solvers=ROOT / "solvers.toml").cost == 80


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("time_limt = 3", "Did you mean 'time_limit'"),
        ("gap = -1", "gap must be a number from 0 to 1"),
        ("threads = 1.5", "whole number"),
        ('solver = "gurobi"', "unknown solver 'gurobi'"),
        ('[profiles.p]\nbackend = "high"', "profile 'p'.*Did you mean 'highs'"),
        ("format_version = 2", "newer"),
        ("gap = ", "not TOML"),
    ],
)
def test_a_bad_file_is_named_with_its_mend(content, message, tmp_path):
    (tmp_path / "s.toml").write_text(content)
    with pytest.raises(cacheopt.InputError, match=rf"s\.toml.*{message}"):
        cacheopt.solve("example:odd-cycle", solvers=tmp_path / "s.toml")


def test_a_damaged_file_gives_settings_or_an_input_error(tmp_path):
    rng, whole = random.Random(1), (ROOT / "solvers.toml").read_text()
    values = ["-1", "nan", "inf", "1e999", "9" * 400, "true", "[]", "[[1]]", "{}", '""', "2024-01-01", "\0"]
    for _ in seeds(40, 3000):
        pieces = re.findall(r'"[\w-]*"|[\w.]+|\W', re.sub("#.*", "", whole))
        pieces[rng.randrange(len(pieces))] = rng.choice([*values, *pieces[:: rng.randint(5, 30)]])
        (tmp_path / "s.toml").write_text("".join(pieces))
        with contextlib.suppress(cacheopt.InputError):
            assert 0 <= load_settings(tmp_path / "s.toml").gap <= 1
