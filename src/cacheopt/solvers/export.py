"""A Pyomo model as an MPS or LP file, for any other solver."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

import pyomo.environ as pyo

from cacheopt.budget import Budget
from cacheopt.errors import InputError, NotApplicable
from cacheopt.saving import PathLike, replacing
from cacheopt.solvers.compiler import compile_model
from cacheopt.solvers.program import LINEAR_INSTEAD


class _SafeNames:
    """Readable names in letters and digits, distinct even where two of a user's names reduce to one."""

    def __init__(self) -> None:
        self._uses: Counter[str] = Counter()

    def __call__(self, component: Any) -> str:
        name = re.sub(r"[^A-Za-z0-9]+", "_", component.name).strip("_")[:200]
        self._uses[name] += 1
        return name if self._uses[name] == 1 else f"{name}__{self._uses[name]}"


def check_model_name(path: PathLike) -> None:
    if Path(path).suffix.lower() not in (".mps", ".lp"):
        raise InputError(f"cannot tell the format from the name {path}. End it in .mps or .lp")


def export_model(model: pyo.ConcreteModel, path: PathLike, budget: Budget) -> None:
    kind = Path(path).suffix.lower().lstrip(".")
    with budget.enforced():
        is_quadratic = compile_model(model).program.products is not None
    if is_quadratic:
        raise NotApplicable(f"a model with a quadratic row is not exported. Use {LINEAR_INSTEAD}")
    options = {"labeler": _SafeNames(), **({"skip_objective_sense": True} if kind == "mps" else {})}
    with replacing(path) as scratch, budget.enforced():
        # Under its other name, "lp", Pyomo prints a warning that the format does not match the file.
        model.write(str(scratch), format="cpxlp" if kind == "lp" else kind, io_options=options)
