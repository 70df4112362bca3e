"""What a problem's module of reproductions is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from cacheopt.budget import Budget
from cacheopt.tables import Table


@dataclass(frozen=True)
class Curves:
    """A picture of ratios against a size or a level."""

    x_label: str
    y_label: str
    points: dict[str, list[tuple[float, float]]] = field(default_factory=dict)  # by the name of the curve


@dataclass(frozen=True)
class Findings:
    tables: Sequence[Table]  # our figures beside the paper's
    conclusion: str  # what agrees, and what cannot be compared
    agrees: bool  # worked out from the figures
    curves: Curves | None = None


@dataclass(frozen=True)
class Study:
    """`run(size, seed, budget)` reports to the budget, and returns the rows it has once that is exhausted."""

    summary: str
    run: Callable[[int, int, Budget], Findings]
    size: int  # by default; it takes at most about a minute
    size_means: str


@dataclass(frozen=True)
class Erratum:
    """A real error in a paper, on its smallest instance."""

    place: str  # such as "Theorem 1"
    error: str
    repair: str
    example: str  # a bundled one, as "problem/name"
    show: Callable[[], tuple[bool, str]]  # whether the error appears, and the computed figures that show it
