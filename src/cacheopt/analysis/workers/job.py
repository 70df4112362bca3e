"""What is sent to a worker, and what comes back if it gives no result."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Job:
    function: Callable[..., Any]  # at the top level of a module, so that it can be pickled
    arguments: tuple[Any, ...] = ()
    seconds: float = math.inf  # after which its process is killed
    imports: tuple[str, ...] = ()  # "module" or "module:name", loaded before those seconds start


@dataclass(frozen=True)
class Failure:
    reason: str
    overran: bool = False
