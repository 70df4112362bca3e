import math

import pytest

import cacheopt
from cacheopt.analysis.reproductions.spacetime import ERRATA
from cacheopt.heuristics.spacetime import Decision
from cacheopt.heuristics.spacetime.adversaries import bisected_line, diamond_adversary


class KeepsThePath:
    """The greedy online Steiner tree, which the line does not trouble."""

    def __init__(self, network):
        self.network = network

    def serve(self, request, copies):
        source = self.network.nearest(copies, request.node)
        return Decision(source, dict.fromkeys(self.network.path(source, request.node), math.inf))


def ratio(instance, algorithm):
    return cacheopt.compare(instance, [algorithm]).algorithms[0].ratio_low


def test_the_line_costs_store_one_half_more_with_each_level():
    assert [ratio(bisected_line(level), "store") for level in (1, 2, 3, 4)] == pytest.approx(
        [1.5, 2, 2.49, 2.98], abs=0.006
    )
    assert ratio(bisected_line(4), KeepsThePath) < 1.02


@pytest.mark.parametrize("levels", [1, 2, 3])
def test_the_diamond_adapts_to_an_algorithm_that_the_line_does_not_trouble(levels):
    assert ratio(diamond_adversary(KeepsThePath, levels), KeepsThePath) >= 0.99 * (1 + levels / 2)


@pytest.mark.parametrize("erratum", ERRATA, ids=lambda erratum: erratum.place)
def test_each_error_of_the_paper_shows(erratum):
    assert erratum.show()[0]
