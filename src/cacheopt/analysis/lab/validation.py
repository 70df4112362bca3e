"""What `validate` returns."""

import statistics
from dataclasses import dataclass, field
from typing import Any

from cacheopt.analysis.lab.bench import Sample
from cacheopt.analysis.lab.evidence import instance_tables, rounded, running_worst, size_curves
from cacheopt.analysis.reproductions.records import Curves
from cacheopt.api.result import STOP_NOTES
from cacheopt.heuristics.guarantee import Guarantee
from cacheopt.instances.records import Instance
from cacheopt.saving import FORMAT_VERSION
from cacheopt.tables import Answer, Cell, Table


@dataclass
class Tally:
    """How one algorithm fared."""

    algorithm: str
    guarantee: Guarantee | None
    trials: int = 0
    undecided: int = 0  # trials whose optimum was not pinned down well enough
    without_ratio: int = 0  # trials in which it found no plan, or paid where the optimum is 0
    allowance: str | None = None  # an example of what it was allowed that the optimum is not
    random_ratios: list[float] = field(default_factory=list, repr=False)
    by_size: dict[int, float] = field(default_factory=dict, repr=False)
    witness: Sample | None = None
    file: str | None = None  # where the counterexample is saved
    stopped_by: str | None = None

    def add(self, sample: Sample, size: int, is_random: bool) -> None:
        self.trials += 1
        self.undecided += sample.verdict == "undecided"
        self.without_ratio += sample.ratio is None and sample.verdict != "failed"
        self.allowance = self.allowance or sample.allowance
        self.note_ratio(sample, size)
        if is_random and sample.ratio is not None:
            self.random_ratios.append(sample.ratio)

    def note_ratio(self, sample: Sample, size: int) -> None:
        if sample.ratio is not None:
            self.by_size[size] = max(sample.ratio, self.by_size.get(size, 0))

    @property
    def mean_ratio(self) -> float | None:
        """Over the random draws alone: with the adversarial ones it would measure the search."""
        return statistics.fmean(self.random_ratios) if self.random_ratios else None

    @property
    def worst_ratio(self) -> float | None:
        return max(self.by_size.values(), default=None)

    @property
    def worst_by_size(self) -> dict[int, float]:
        return running_worst(self.by_size)

    @property
    def verdict(self) -> str:
        if self.witness:
            return self.witness.verdict
        if self.guarantee is None:
            return "no-guarantee"
        return "undecided" if self.undecided or not self.trials else "holds"

    @property
    def counterexample(self) -> Instance | None:
        return self.witness.instance if self.witness else None

    @property
    def reason(self) -> str | None:
        return self.witness.reason if self.witness else None

    def to_dict(self) -> dict[str, Any]:
        keys = ("algorithm", "trials", "mean_ratio", "worst_ratio", "verdict", "reason", "file", "allowance")
        data = {key: getattr(self, key) for key in (*keys, "undecided", "without_ratio", "stopped_by")}
        return data | {
            "guarantee": str(self.guarantee) if self.guarantee else None,
            "worst_by_size": [{"size": size, "ratio": r} for size, r in self.worst_by_size.items()],
            "counterexample": self.witness.instance.to_dict() if self.witness else None,
            "cost": self.witness and self.witness.cost,
            "optimum": self.witness and self.witness.optimum,
        }

    def facts(self) -> list[str]:
        """What a reader needs to know beside its row."""
        conditions = self.guarantee.conditions if self.guarantee else ""
        facts = {
            f"tested only within the conditions ({conditions})": conditions,
            f"allowed more than the optimum, such as {self.allowance}": self.allowance,
            "some trials have no ratio, as the optimum is 0 or no plan was found": self.without_ratio,
            "the optimum was not always proved in time. Try a smaller size": self.undecided,
        }
        return [fact for fact, is_so in facts.items() if is_so]


@dataclass(frozen=True, repr=False)
class Validation(Answer):
    problem: str
    size_means: str
    seed: int
    algorithms: list[Tally]
    seconds: float

    @property
    def negative(self) -> bool:
        return any(tally.witness for tally in self.algorithms)

    @property
    def stopped_by(self) -> str | None:
        return next((tally.stopped_by for tally in reversed(self.algorithms) if tally.stopped_by), None)

    @property
    def curves(self) -> Curves:
        return size_curves(
            self.size_means, {tally.algorithm: tally.worst_by_size for tally in self.algorithms}
        )

    def to_dict(self) -> dict[str, Any]:
        head = {key: getattr(self, key) for key in ("problem", "seed", "seconds", "stopped_by")}
        return {
            "format_version": FORMAT_VERSION,
            **head,
            "algorithms": [t.to_dict() for t in self.algorithms],
        }

    def tables(self) -> list[Table]:
        columns = ["algorithm", "trials", "mean ratio", "worst ratio", "promise", "verdict"]
        rows: list[list[Cell]] = [
            [
                t.algorithm,
                t.trials,
                rounded(t.mean_ratio),
                rounded(t.worst_ratio),
                str(t.guarantee or "-"),
                t.verdict,
            ]
            for t in self.algorithms
        ]
        concerned: dict[str, list[str]] = {}
        for tally in self.algorithms:
            for fact in tally.facts():
                concerned.setdefault(fact, []).append(tally.algorithm)
        notes = [f"{', '.join(names)}: {fact}." for fact, names in concerned.items()]
        notes += [STOP_NOTES[self.stopped_by]] if self.stopped_by else []
        tables = [Table(f"{self.problem}: guarantees against the exact optimum", columns, rows, notes)]
        for tally in self.algorithms:
            if tally.witness:
                title = f"Counterexample to {tally.algorithm}: {tally.witness.instance.summary()}"
                notes = [
                    f"{tally.verdict}: {tally.reason}",
                    *([f"Saved as {tally.file}"] if tally.file else []),
                ]
                tables += instance_tables(tally.witness.instance, title, notes)
        return tables
