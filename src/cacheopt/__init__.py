"""The least that storing and delivering content can cost, and how far an algorithm is from it.

The names in `__all__` are the public interface. Each is imported when first used, so that
`import cacheopt` loads no solver.
"""

import importlib
import logging
from typing import TYPE_CHECKING, Any

from cacheopt.errors import AlgorithmError, InputError

if TYPE_CHECKING:
    from cacheopt.analysis.audit.auditing import audit
    from cacheopt.analysis.compare import compare
    from cacheopt.analysis.lab.hunting import worst_case
    from cacheopt.analysis.lab.reproducing import reproduce
    from cacheopt.analysis.lab.validating import validate
    from cacheopt.analysis.sweep.sweeping import sweep
    from cacheopt.api.bounding import bound
    from cacheopt.api.checking import check
    from cacheopt.api.creating import convert, generate
    from cacheopt.api.loading import load
    from cacheopt.api.modelling import build_model
    from cacheopt.api.running import run
    from cacheopt.api.solving import solve
    from cacheopt.heuristics.guarantee import Guarantee
    from cacheopt.report.pages import write_report
    from cacheopt.report.plot import plot

__all__ = [
    "AlgorithmError",
    "Guarantee",
    "InputError",
    "audit",
    "bound",
    "build_model",
    "check",
    "compare",
    "convert",
    "generate",
    "load",
    "plot",
    "reproduce",
    "run",
    "solve",
    "sweep",
    "validate",
    "worst_case",
    "write_report",
]

_HOMES = {
    "Guarantee": "heuristics.guarantee",
    "audit": "analysis.audit.auditing",
    "bound": "api.bounding",
    "build_model": "api.modelling",
    "check": "api.checking",
    "compare": "analysis.compare",
    "convert": "api.creating",
    "generate": "api.creating",
    "load": "api.loading",
    "plot": "report.plot",
    "reproduce": "analysis.lab.reproducing",
    "run": "api.running",
    "solve": "api.solving",
    "sweep": "analysis.sweep.sweeping",
    "validate": "analysis.lab.validating",
    "worst_case": "analysis.lab.hunting",
    "write_report": "report.pages",
}

logging.getLogger(__name__).addHandler(logging.NullHandler())


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cacheopt' has no attribute {name!r}")
    return getattr(importlib.import_module(f"cacheopt.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
