"""What a checker says of a plan: its price, or why it is invalid."""

import math
from dataclasses import dataclass, field
from typing import Any


class InvalidPlan(Exception):
    """Raised by a checker. The message says which rule the plan breaks, and where."""


@dataclass(frozen=True)
class Price:
    parts: dict[str, float]  # such as storage and transfer; they add up to the cost
    details: dict[str, Any] = field(default_factory=dict)  # further JSON keys of the result, such as `faults`
    allowance: str | None = None  # what the plan may use and the optimum may not, as in "caches 8x as large"

    @property
    def cost(self) -> float:
        return math.fsum(self.parts.values())
