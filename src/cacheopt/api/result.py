"""What `solve` and `run` return."""

import math
from dataclasses import dataclass, field
from typing import Any

from cacheopt.costs import relative_gap
from cacheopt.exact.search import Search
from cacheopt.instances.price import Price
from cacheopt.instances.records import Instance
from cacheopt.saving import FORMAT_VERSION, PathLike, save_json
from cacheopt.status import Status
from cacheopt.tables import Answer, Cell, Table, percent

STOP_NOTES = {
    "time-limit": "Stopped at the time limit, with the best found so far.",
    "interrupt": "Interrupted, with the best found so far.",
}


@dataclass(frozen=True, repr=False)
class Result(Answer):
    """`cost` is always the checker's. A problem's own keys, like `faults`, are attributes too."""

    instance: Instance
    method: str
    status: Status
    seconds: float
    plan: Any = None
    price: Price | None = None
    bound: float | None = None
    reason: str | None = None
    stopped_by: str | None = None
    params: dict[str, Any] | None = None  # of `run` only
    extras: dict[str, Any] = field(default_factory=dict)

    @property
    def problem(self) -> str:
        return self.instance.problem

    @property
    def algorithm(self) -> str:
        return self.method

    @property
    def cost(self) -> float | None:
        return self.price.cost if self.price else None

    @property
    def parts(self) -> dict[str, float]:
        return self.price.parts if self.price else {}

    @property
    def allowance(self) -> str | None:
        """What the plan was allowed that the optimum is not, such as larger caches."""
        return self.price.allowance if self.price else None

    @property
    def gap(self) -> float | None:
        return None if self.allowance else relative_gap(self.cost, self.bound)

    @property
    def details(self) -> dict[str, Any]:
        return (self.price.details if self.price else {}) | self.extras

    @property
    def negative(self) -> bool:
        return self.plan is None

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self.details:
            raise AttributeError(f"this result has no {name!r}")
        return self.details[name]

    def headline(self) -> dict[str, Any]:
        """`to_dict` without the plan."""
        data: dict[str, Any] = {"format_version": FORMAT_VERSION, "problem": self.problem}
        if self.params is not None:
            data |= {"algorithm": self.method, "params": {k: _plain(v) for k, v in self.params.items()}}
        keys = ("cost", "bound", "gap", "method", "seconds", "parts", "allowance", "reason", "stopped_by")
        return data | {"status": self.status.value} | {key: getattr(self, key) for key in keys} | self.details

    def to_dict(self) -> dict[str, Any]:
        return self.headline() | {"plan": None if self.plan is None else self.plan.to_dict()}

    def save(self, path: PathLike) -> None:
        save_json(self.to_dict(), path)

    def tables(self) -> list[Table]:
        rows: list[tuple[str, Cell]] = [("status", self.status.value), *price_rows(self.price, self.extras)]
        if self.bound is not None:
            rows += [("bound", self.bound), ("gap", percent(self.gap))]
        rows.append(("method" if self.params is None else "algorithm", self.method))
        rows += [(f"  {name}", _plain(value)) for name, value in (self.params or {}).items()]
        rows.append(("seconds", round(self.seconds, 2)))
        return [Table(title(self.instance), (), rows, notes_on(self.reason, self.stopped_by))]


def title(instance: Instance) -> str:
    return f"{instance.problem}{f' {instance.name}' if instance.name else ''}: {instance.summary()}"


def notes_on(reason: str | None, stopped_by: str | None) -> list[str]:
    return [note for note in (reason, STOP_NOTES.get(stopped_by or "")) if note]


def price_rows(price: Price | None, extras: dict[str, Any]) -> list[tuple[str, Cell]]:
    """The cost, its parts, and the details that fit a cell."""
    if price is None:
        return []
    rows: list[tuple[str, Cell]] = [("cost", price.cost)]
    if len(price.parts) > 1:
        rows += [(f"  {name.replace('_', ' ')}", part) for name, part in price.parts.items()]
    if price.allowance:
        rows.append(("allowed", price.allowance))
    details = price.details | extras
    return rows + [
        (key.replace("_", " "), cell) for key, cell in details.items() if isinstance(cell, str | int | float)
    ]


def _plain(value: object) -> Any:
    """JSON has no infinity, and no place for a user's objects."""
    if value is None or isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return str(value)


def result_of(instance: Instance, search: Search[Any]) -> Result:
    finished = search.status == Status.INFEASIBLE or search.good_enough(search.cost, search.bound)
    return Result(
        instance,
        search.method,
        search.status,
        search.budget.elapsed,
        search.plan,
        search.price,
        bound=None if search.status == Status.INFEASIBLE else search.bound,
        reason=search.reason if search.plan is None else None,
        stopped_by=None if finished else search.budget.stopped_by,
        extras=search.details,
    )
