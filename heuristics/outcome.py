"""What an algorithm returns when it has more to say than a plan, and how its failures are reported."""

import traceback
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cacheopt.errors import AlgorithmError, InputError, NoPlan
from cacheopt.instances.records import Plan


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    bound: float | None = None  # on the optimum, if the algorithm proves one
    details: dict[str, Any] = field(default_factory=dict)  # further JSON keys of the result


def blamed(error: Exception, place: str) -> Exception:
    """The exception to raise for one that an algorithm caused at `place`, such as "request 3"."""
    if isinstance(error, AlgorithmError | NoPlan):
        return type(error)(f"{place}: {error}")
    if isinstance(error, InputError | MemoryError):
        return error
    frames = traceback.extract_tb(error.__traceback__)
    package = ("cacheopt", "site-packages")
    own = [frame for frame in frames if not any(part in package for part in Path(frame.filename).parts)]
    frame = (own or frames)[-1]
    where = f"{Path(frame.filename).name}, line {frame.lineno}"
    return AlgorithmError(f"{place}: {type(error).__name__}: {error} ({where})")
