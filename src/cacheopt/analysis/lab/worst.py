"""What `worst_case` returns."""

from dataclasses import dataclass, field
from typing import Any

from cacheopt.analysis.lab.bench import Bench, Sample
from cacheopt.analysis.lab.evidence import instance_tables, rounded, running_worst, size_curves
from cacheopt.analysis.reproductions.records import Curves
from cacheopt.api.result import STOP_NOTES
from cacheopt.instances.records import Instance
from cacheopt.saving import FORMAT_VERSION
from cacheopt.tables import Answer, Cell, Table


@dataclass
class Finds:
    """What a search has come across."""

    worst: Sample | None = None
    by_size: dict[int, float] = field(default_factory=dict)
    pays_for_nothing: bool = False  # the algorithm paid where the optimum is 0
    violation: str | None = None  # of its guarantee, which need not be where the ratio is largest

    def add(self, sample: Sample, size: int) -> None:
        self.pays_for_nothing |= bool(sample.cost) and sample.optimum == 0
        if sample.verdict == "violated":
            self.violation = sample.reason
        if sample.optimum and sample.ratio is not None:
            self.by_size[size] = max(sample.ratio, self.by_size.get(size, 0))


@dataclass(frozen=True, repr=False)
class WorstCase(Answer):
    _bench: Bench
    seed: int
    _sample: Sample | None
    _finds: Finds
    seconds: float
    stopped_by: str | None
    file: str | None  # where the instance is saved, if the algorithm failed on it

    @property
    def problem(self) -> str:
        return self._bench.problem.name

    @property
    def algorithm(self) -> str:
        return self._bench.name

    @property
    def evaluations(self) -> int:
        return self._bench.evaluations

    @property
    def instance(self) -> Instance | None:
        return self._sample.instance if self._sample else None

    @property
    def ratio(self) -> float | None:
        return self._sample.ratio if self._sample else None

    @property
    def cost(self) -> float | None:
        return self._sample.cost if self._sample else None

    @property
    def optimum(self) -> float | None:
        return self._sample.optimum if self._sample else None

    @property
    def verdict(self) -> str:
        """Of the algorithm's guarantee over the whole search, or "failed"."""
        own = self._sample.verdict if self._sample else "undecided"
        return "violated" if self._finds.violation and own != "failed" else own

    @property
    def reason(self) -> str | None:
        if self._sample is None:
            return "no instance with a ratio was evaluated. Allow more time"
        elsewhere = self._finds.violation and f"on another instance, {self._finds.violation}. Use validate"
        return self._sample.reason or elsewhere

    @property
    def negative(self) -> bool:
        return self._sample is None or self.verdict in ("violated", "failed")

    @property
    def worst_by_size(self) -> dict[int, float]:
        return running_worst(self._finds.by_size)

    @property
    def curves(self) -> Curves:
        return size_curves(self._bench.space.sized, {self.algorithm: self.worst_by_size})

    def to_dict(self) -> dict[str, Any]:
        keys = ("problem", "algorithm", "ratio", "cost", "optimum", "evaluations", "verdict", "reason")
        return {
            "format_version": FORMAT_VERSION,
            **{key: getattr(self, key) for key in (*keys, "seed", "seconds", "stopped_by", "file")},
            "optimum_is_proved": bool(self._sample and self._sample.is_proved),
            "allowance": self._sample and self._sample.allowance,
            "pays_for_nothing": self._finds.pays_for_nothing,
            "worst_by_size": [{"size": size, "ratio": ratio} for size, ratio in self.worst_by_size.items()],
            "instance": self._sample.instance.to_dict() if self._sample else None,
        }

    def tables(self) -> list[Table]:
        sample, guarantee = self._sample, self._bench.guarantee
        rows: list[tuple[str, Cell]] = [
            ("ratio", rounded(self.ratio)),
            (guarantee.measure.replace("_", " ") if guarantee else "cost", self.cost),
            ("optimum" if sample and sample.is_proved else "best plan", self.optimum),
            ("allowed", sample.allowance if sample else None),
            ("promise", str(guarantee) if guarantee else None),
            ("searched where", (guarantee.conditions or None) if guarantee else None),
            ("verdict", None if self.verdict == "no-guarantee" else self.verdict),
            ("evaluations", self.evaluations),
            ("seconds", round(self.seconds, 2)),
        ]
        notes = [
            self.reason,
            self._finds.pays_for_nothing
            and "It also paid on instances whose optimum is 0, which have no ratio.",
            self.file and f"Saved as {self.file}",
            self.stopped_by == "interrupt" and STOP_NOTES["interrupt"],
        ]
        title = f"{self.problem}: the worst case found for {self.algorithm}"
        head = Table(title, (), [row for row in rows if row[1] is not None], [note for note in notes if note])
        if sample is None:
            return [head]
        return [head, *instance_tables(sample.instance, f"The instance: {sample.instance.summary()}", [])]
