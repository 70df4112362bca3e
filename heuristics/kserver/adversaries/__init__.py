"""The paper's three lower bounds. Each plays against a live algorithm and gives an ordinary instance."""

from cacheopt.heuristics.kserver.adversaries.branches import double_coverage_adversary, general_adversary
from cacheopt.heuristics.kserver.adversaries.game import Game
from cacheopt.heuristics.kserver.adversaries.sides import work_function_adversary

__all__ = ["Game", "double_coverage_adversary", "general_adversary", "work_function_adversary"]
