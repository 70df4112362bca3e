import pytest

import cacheopt
from cacheopt.analysis.reproductions.kserver import ERRATA, STUDIES, proof_bound
from cacheopt.budget import Budget
from cacheopt.heuristics.kserver.adversaries import (
    double_coverage_adversary,
    general_adversary,
    work_function_adversary,
)
from cacheopt.heuristics.kserver.adversaries.families import PLAYERS
from tests.support import thorough_only

LAZY = ["greedy", "lru", "work-function", "lazy-double-coverage", "lazy-aggressive-coverage"]


def thorough(*values):
    return pytest.param(*values, marks=thorough_only)


@pytest.mark.parametrize(
    ("h", "k", "epsilon", "ratios"),
    [
        (2, 4, 1 / 4, [1.469, 1.734]),
        (4, 8, 1 / 4, [2.453, 2.015]),
        (8, 16, 1 / 4, [4.539, 2.224]),
        thorough(16, 32, 1 / 4, [8.676, 2.501]),
        thorough(8, 16, 1 / 20, [5.670, 2.608]),
        thorough(8, 64, 1 / 4, [3.805, 2.116]),
    ],
)
def test_against_double_coverage(h, k, epsilon, ratios):
    games = [
        double_coverage_adversary(PLAYERS[f"{name}-coverage"], h, k, epsilon)
        for name in ("double", "aggressive")
    ]
    assert [game.ratio for game in games] == pytest.approx(ratios, abs=6e-4)


@pytest.mark.parametrize(
    ("h", "ratios"),
    [
        (2, [2.5, 1.961, 1.823, 1.653, 1.970]),
        thorough(4, [2.5, 2.885, 2.5, 2.602, 2.690]),
        thorough(8, [2.5, 2.885, 2.5, 2.679, 2.780]),
    ],
)
def test_against_lazy_algorithms(h, ratios):
    assert [general_adversary(PLAYERS[name], h, 2 * h).ratio for name in LAZY] == pytest.approx(
        ratios, abs=6e-4
    )


@pytest.mark.parametrize(
    ("h", "side", "group", "line", "ratio"),
    [
        (2, 10, 100, False, 2.248),
        thorough(2, 20, 200, False, 2.274),
        thorough(2, 50, 500, False, 2.290),
        thorough(3, 10, 100, False, 3.197),
        thorough(3, 20, 200, False, 3.232),
        thorough(4, 10, 100, False, 4.145),
        thorough(2, 10, 100, True, 2.198),
        thorough(3, 10, 100, True, 3.031),
    ],
)
def test_against_the_work_function(h, side, group, line, ratio):
    game = work_function_adversary(PLAYERS["work-function"], h, side, group, line=line)
    assert game.cost / cacheopt.solve(game.instance).cost == pytest.approx(ratio, abs=6e-4)


@pytest.mark.parametrize("adversary", ["against-double-coverage", "against-lazy", "against-work-function"])
@pytest.mark.parametrize("name", PLAYERS)
def test_every_adversary_plays_every_algorithm(name, adversary):
    assert len(cacheopt.generate("kserver", adversary, 30, algorithm=name).requests) == 30


def test_a_game_is_an_ordinary_instance():
    game = double_coverage_adversary(PLAYERS["double-coverage"], 3, 6, phases=2)
    assert cacheopt.load(game.instance.to_dict()) == cacheopt.load("example:double-coverage-adversary")
    assert game.cost == cacheopt.run(game.instance, "double-coverage").cost
    assert game.adversary_cost >= cacheopt.solve(game.instance).cost


def test_the_proof_of_theorem_1_4_needs_204_servers():
    assert [proof_bound(h) for h in (8, 32)] == pytest.approx([1.98, 2.30], abs=6e-3)
    assert proof_bound(203) < 2.4 <= proof_bound(204)


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_agrees_with_the_paper(name):
    assert STUDIES[name].run(2, 0, Budget()).agrees
    assert not STUDIES[name].run(2, 0, Budget(0)).agrees


@pytest.mark.parametrize("erratum", ERRATA, ids=lambda erratum: erratum.place)
def test_an_erratum_shows(erratum):
    assert cacheopt.load(f"example:{erratum.example}")
    assert erratum.show()[0]
