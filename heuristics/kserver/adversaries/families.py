"""The adversaries as families of `generate`. They play `size` requests against a built-in algorithm."""

import random
from typing import Any

from cacheopt.errors import choose
from cacheopt.heuristics.kserver.adversaries.branches import double_coverage_adversary, general_adversary
from cacheopt.heuristics.kserver.adversaries.sides import work_function_adversary
from cacheopt.heuristics.kserver.classic import Fifo, Greedy, Lru
from cacheopt.heuristics.kserver.coverage import (
    AggressiveCoverage,
    DoubleCoverage,
    LazyAggressiveCoverage,
    LazyDoubleCoverage,
)
from cacheopt.heuristics.kserver.online import Create
from cacheopt.heuristics.kserver.work_function import WorkFunction

PLAYERS: dict[str, Create] = {
    "aggressive-coverage": AggressiveCoverage,
    "double-coverage": DoubleCoverage,
    "lazy-aggressive-coverage": LazyAggressiveCoverage,
    "lazy-double-coverage": LazyDoubleCoverage,
    "work-function": WorkFunction,
    "greedy": Greedy,
    "lru": Lru,
    "fifo": Fifo,
}


def against_double_coverage(
    rng: random.Random,
    size: int,
    algorithm: str = "double-coverage",
    servers: int = 6,
    offline: int = 3,
    epsilon: float = 0.25,
) -> dict[str, Any]:
    player = choose("algorithm", algorithm, PLAYERS)
    return double_coverage_adversary(player, offline, servers, epsilon, size, size).instance.to_dict()


def against_lazy(
    rng: random.Random,
    size: int,
    algorithm: str = "lazy-aggressive-coverage",
    servers: int = 4,
    offline: int = 2,
    epsilon: float = 0.1,
) -> dict[str, Any]:
    player = choose("algorithm", algorithm, PLAYERS)
    return general_adversary(player, offline, servers, epsilon, size, size).instance.to_dict()


def against_work_function(
    rng: random.Random,
    size: int,
    algorithm: str = "work-function",
    offline: int = 2,
    side: int = 4,
    group: int = 16,
    line: bool = False,
) -> dict[str, Any]:
    player = choose("algorithm", algorithm, PLAYERS)
    return work_function_adversary(player, offline, side, group, size, line, size).instance.to_dict()
