"""The one vocabulary in which every solver and method reports how far it got."""

from enum import StrEnum


class Status(StrEnum):
    OPTIMAL = "optimal"  # a checked plan and a valid bound that meet
    FEASIBLE = "feasible"  # a checked plan, not proved to be the cheapest
    INFEASIBLE = "infeasible"  # proved to have no plan
    UNKNOWN = "unknown"  # no plan found, and no proof that there is none

    def __repr__(self) -> str:
        return repr(self.value)
