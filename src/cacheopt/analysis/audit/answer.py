"""What `audit` returns."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from cacheopt.analysis.audit.durations import in_words
from cacheopt.api.result import STOP_NOTES
from cacheopt.costs import ROUNDING, ratio, relative_gap
from cacheopt.errors import choose
from cacheopt.instances.logs.log import REASONS, Skipped
from cacheopt.saving import FORMAT_VERSION
from cacheopt.status import Status
from cacheopt.tables import Answer, Table, counted, percent, range_text

_ROWS_IN_A_TERMINAL = 5
_TOO_SHORT = "No idle copy costs as much as a fetch before this log ends, so a longer TTL may be best."


@dataclass(frozen=True)
class Optimum:
    status: Status
    cost: float | None = None
    bound: float | None = None
    storage: float | None = None
    transfer: float | None = None
    reason: str | None = None
    stopped_by: str | None = None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.bound)


@dataclass(frozen=True)
class PolicyCost:
    """With a `reason` in place of its costs if it did not serve the whole log."""

    algorithm: str
    storage: float | None = None
    transfer: float | None = None
    hits: int | None = None
    ttl: float | None = None  # in seconds, if it has one
    reason: str | None = None

    @property
    def cost(self) -> float | None:
        return None if self.storage is None or self.transfer is None else self.storage + self.transfer

    @property
    def label(self) -> str:
        return self.algorithm if self.ttl is None else f"{self.algorithm} ({in_words(self.ttl)})"


@dataclass(frozen=True)
class TtlCost:
    seconds: float
    cost: float
    storage: float
    transfer: float


@dataclass(frozen=True)
class BestTtl(TtlCost):
    hits: int
    curve: list[TtlCost] = field(repr=False)


@dataclass(frozen=True)
class Waste:
    """An object or a node: what the best TTL pays for it, and what the cheapest plan does."""

    name: str
    requests: int
    cost: float
    optimum: float

    @property
    def waste(self) -> float:
        return self.cost - self.optimum


@dataclass(frozen=True, repr=False)
class Audit(Answer):
    requests: int
    objects: int
    locations: int
    duration: float  # of the log, in seconds
    left_out: dict[str, Skipped]
    assumptions: list[str]
    optimum: Optimum
    policies: list[PolicyCost] = field(default_factory=list)
    best_ttl: BestTtl | None = None
    worst_objects: list[Waste] = field(default_factory=list)
    worst_nodes: list[Waste] = field(default_factory=list)
    seconds: float = 0.0

    @property
    def negative(self) -> bool:
        return self.optimum.cost is None

    @property
    def skipped(self) -> dict[str, int]:
        return {reason: skipped.rows for reason, skipped in self.left_out.items()}

    def policy(self, algorithm: str) -> PolicyCost:
        return choose("policy", algorithm, {policy.algorithm: policy for policy in self.policies})

    def to_dict(self) -> dict[str, Any]:
        best = self.best_ttl
        return {
            "format_version": FORMAT_VERSION,
            "summary": self.sentence(),
            **{
                key: getattr(self, key) for key in ("requests", "objects", "locations", "duration", "skipped")
            },
            "first_skipped": {reason: skipped.first._asdict() for reason, skipped in self.left_out.items()},
            "optimum": asdict(self.optimum) | {"status": self.optimum.status.value, "gap": self.optimum.gap},
            "policies": [self._policy_dict(policy) for policy in self.policies],
            "best_ttl": best and {**asdict(best), **self._standing(best.cost, best.hits)},
            "worst_objects": [asdict(row) | {"waste": row.waste} for row in self.worst_objects],
            "worst_nodes": [asdict(row) | {"waste": row.waste} for row in self.worst_nodes],
            "assumptions": self.assumptions,
            "seconds": self.seconds,
        }

    def _policy_dict(self, policy: PolicyCost) -> dict[str, Any]:
        ttl = "inf" if policy.ttl == math.inf else policy.ttl  # JSON has no infinity
        return asdict(policy) | {"cost": policy.cost, "ttl": ttl} | self._standing(policy.cost, policy.hits)

    def _standing(self, cost: float | None, hits: int | None) -> dict[str, float | None]:
        optimum = self.optimum
        floor = optimum.cost if optimum.status == Status.OPTIMAL else optimum.bound
        return {
            "hit_ratio": hits / self.requests if hits is not None and self.requests else None,
            "excess": None if cost is None or optimum.cost is None else max(0.0, cost - optimum.cost),
            "ratio_low": ratio(cost, optimum.cost),
            "ratio_high": ratio(cost, floor),
        }

    def sentence(self) -> str:
        """The answer in plain words."""
        optimum, best = self.optimum, self.best_ttl
        if optimum.status == Status.UNKNOWN:
            return f"{optimum.reason}."
        if optimum.cost is None or best is None:
            return f"No plan can serve this log: {optimum.reason}."
        if not self.requests:
            return "No request of this log was kept, so there is nothing to pay."
        figure = amount(optimum.cost)
        if optimum.status != Status.OPTIMAL and amount(optimum.bound) != amount(optimum.cost):
            figure = f"between {amount(optimum.bound)} and {figure}"
        least = f"The least this log could have cost is {figure}"
        advice = f"The best fixed TTL is {in_words(best.seconds)}, which pays {self._versus(best.cost)}."
        own = next((policy for policy in self.policies if policy.ttl is not None), None)
        if own is None or own.ttl is None or own.cost is None:
            return f"{least}. {advice}"
        yours = "Keeping copies for good" if own.ttl == math.inf else f"A TTL of {in_words(own.ttl)}"
        return f"{least}. {yours} pays {self._versus(own.cost)}. {advice}"

    def _versus(self, cost: float) -> str:
        times, proved = ratio(cost, self.optimum.cost), self.optimum.status == Status.OPTIMAL
        if times is None:
            return amount(cost)
        if times < 1 + 1e-9:
            return f"{amount(cost)}, {'no more' if proved else 'like the best plan'}"
        if times < 1.0001:
            return f"{amount(cost)}, within 0.01% of {'that' if proved else 'the best plan'}"
        more = f"{percent(times - 1)} more" if times < 3 else f"{_multiple(times)} times as much"
        return f"{amount(cost)}, {'' if proved else 'at least '}{more}"

    def scope(self) -> str:
        if self.optimum.status == Status.UNKNOWN:
            return "a log that was not read to its end"
        objects, locations = counted(self.objects, "objects"), counted(self.locations, "locations")
        requests = counted(self.requests, "requests")
        return f"{requests} for {objects} at {locations} over {in_words(self.duration)}"

    def ranking(self) -> list[PolicyCost]:
        """The optimum, then the best TTL and the policies from the cheapest."""
        optimum, best = self.optimum, self.best_ttl
        if best is None:
            return []
        rows = [PolicyCost("best TTL", best.storage, best.transfer, best.hits, best.seconds), *self.policies]
        name = "optimum" if optimum.status == Status.OPTIMAL else "best plan"
        rows.sort(key=lambda row: math.inf if row.cost is None else row.cost)
        return [PolicyCost(name, optimum.storage, optimum.transfer), *rows]

    def cost_table(self) -> Table:
        names, costs, figures = [], [], []
        for position, policy in enumerate(self.ranking()):
            standing = self._standing(policy.cost, policy.hits)
            low, high = (_multiple(standing[key]) for key in ("ratio_low", "ratio_high"))
            names.append(policy.label)
            costs.append(
                (policy.cost, policy.storage, policy.transfer, standing["excess"] if position else None)
            )
            figures.append((range_text(low, high), _share(standing["hit_ratio"])))
        rows = [[name, *paid, *rest] for name, paid, rest in zip(names, amounts(costs), figures, strict=True)]
        columns = ["", "cost", "storage", "transfer", "excess", "ratio", "hits"]
        return Table(self.scope(), columns, rows, self.caveats())

    def waste_table(self, kind: str, rows: list[Waste]) -> Table:
        costs = amounts([(row.cost, row.optimum, row.waste) for row in rows])
        cells = [[row.name, f"{row.requests:,}", *paid] for row, paid in zip(rows, costs, strict=True)]
        columns = [kind, "requests", "best TTL", self.ranking()[0].algorithm, "waste"]
        return Table(f"The {kind}s where the best TTL wastes most", columns, cells)

    def caveats(self) -> list[str]:
        optimum = self.optimum
        notes = [policy.reason for policy in self.policies if policy.reason]
        if optimum.status == Status.FEASIBLE:
            floor = f"{amount(optimum.bound)} (gap {percent(optimum.gap)})"
            notes.append(f"The optimum is not proved: no plan costs under {floor}.")
        notes += [STOP_NOTES[optimum.stopped_by]] if optimum.stopped_by and self.best_ttl else []
        notes += [_TOO_SHORT] if self._is_too_short() else []
        return notes + [
            f"Left out {counted(skipped.rows, 'rows')}: {REASONS[reason]} (first: {skipped.first})."
            for reason, skipped in self.left_out.items()
        ]

    def _is_too_short(self) -> bool:
        """If break-even never drops a copy, the log's end has cut every TTL that is worth trying."""
        storage = {policy.algorithm: policy.storage or 0 for policy in self.policies}
        return 0 < storage.get("keep-everywhere", 0) <= storage.get("break-even", 0) * (1 + ROUNDING)

    def tables(self) -> list[Table]:
        worst = {"object": self.worst_objects, "node": self.worst_nodes if self.locations > 1 else []}
        return [
            Table(self.sentence(), (), ()),
            *([self.cost_table()] if self.best_ttl else []),
            *(self.waste_table(kind, rows[:_ROWS_IN_A_TERMINAL]) for kind, rows in worst.items() if rows),
            *([Table("Assumptions", (), (), self.assumptions)] if self.assumptions else []),
        ]


def amount(cost: float | None) -> str:
    """In the currency of the prices: to the hundredth, or to four digits if it is small."""
    if cost is None:
        return "-"
    return f"{cost:,.2f}" if 1 <= cost < 1e15 else f"{cost:.4g}"


def amounts(rows: Sequence[Sequence[float | None]]) -> list[list[str]]:
    """With the same decimal places throughout: two, or enough for three digits of each column's largest."""
    tops = [max(cost or 0 for cost in column) for column in zip(*rows, strict=True)]
    least = min((top for top in tops if top > max(tops) / 1e6), default=1)  # the rest may be rounding errors
    if least < 1e-7 or max(tops, default=0) >= 1e15:
        return [[amount(cost) for cost in row] for row in rows]
    places = 2 if least >= 1 else 2 - math.floor(math.log10(least))
    return [["-" if cost is None else f"{cost:,.{places}f}" for cost in row] for row in rows]


def _multiple(times: float | None) -> str:
    return "-" if times is None else f"{times:,.2f}" if times < 1e6 else f"{times:.3g}"


def _share(fraction: float | None) -> str:
    return "-" if fraction is None else f"{fraction:.1%}"
