"""`check`: is this plan valid, and what does it cost?"""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cacheopt.api.loading import Source, load
from cacheopt.api.result import Result, price_rows, title
from cacheopt.compiled import interpreted_if
from cacheopt.costs import WITHOUT_UNIT
from cacheopt.errors import InputError, located, shown
from cacheopt.instances.files.json_text import parse_json
from cacheopt.instances.files.text import file_name, read_text
from cacheopt.instances.parsing import parse
from cacheopt.instances.price import InvalidPlan, Price
from cacheopt.instances.records import Instance, Plan
from cacheopt.problems import problem_named
from cacheopt.saving import FORMAT_VERSION, check_format_version
from cacheopt.tables import Answer, Table, cell_text


@dataclass(frozen=True, repr=False)
class Checked(Answer):
    instance: Instance
    plan: Plan | None
    price: Price | None
    reason: str | None = None
    claimed_cost: float | None = None  # by the result that was checked

    @property
    def valid(self) -> bool:
        return self.price is not None

    @property
    def cost(self) -> float | None:
        return self.price.cost if self.price else None

    @property
    def negative(self) -> bool:
        return not self.valid

    def to_dict(self) -> dict[str, Any]:
        price = self.price or Price({})
        head = {"format_version": FORMAT_VERSION, "problem": self.instance.problem}
        verdict = {
            "valid": self.valid,
            "cost": self.cost,
            "reason": self.reason,
            "claimed_cost": self.claimed_cost,
        }
        return head | verdict | {"parts": price.parts, "allowance": price.allowance} | price.details

    def tables(self) -> list[Table]:
        notes = [self.reason] if self.reason else []
        claimed = self.claimed_cost
        if (
            self.cost is not None
            and claimed is not None
            and not math.isclose(claimed, self.cost, rel_tol=WITHOUT_UNIT)
        ):
            notes.append(f"The result claims a cost of {cell_text(claimed)}, which is not this plan's.")
        rows = [("plan", "valid" if self.valid else "invalid"), *price_rows(self.price, {})]
        return [Table(title(self.instance), (), rows, notes)]


def check(instance: Source, plan: Any) -> Checked:
    """Test and price a plan or a result: an object, a dict, or the path of a JSON file."""
    instance = load(instance)
    if isinstance(plan, str | os.PathLike):
        with located(file_name(plan)):
            return _checked(instance, parse_json(read_text(plan)))
    if isinstance(plan, Result):
        plan = {"problem": plan.problem, "cost": plan.cost, "plan": plan.plan}
    return _checked(instance, plan)


def _checked(instance: Instance, data: Any) -> Checked:
    claimed = None
    if isinstance(data, Mapping):
        check_format_version(data.get("format_version", 1))
        if data.get("problem", instance.problem) != instance.problem:
            raise InputError(f"is for {shown(data['problem'])}, but the instance is {instance.problem}")
        cost = data.get("cost")
        claimed = cost if isinstance(cost, int | float) and abs(cost) < 1e308 else None
        bare = {key: value for key, value in data.items() if key not in ("problem", "format_version")}
        data = data.get("plan", bare)
    if data is None:
        return Checked(instance, None, None, "the result has no plan")
    problem = problem_named(instance.problem)
    with located("the plan"):
        plan = parse(problem.plan, data)
    try:
        with interpreted_if(instance.is_tiny()):
            return Checked(instance, plan, problem.check(instance, plan), None, claimed)
    except InvalidPlan as flaw:
        return Checked(instance, plan, None, str(flaw), claimed)
