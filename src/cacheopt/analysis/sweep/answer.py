"""What `sweep` returns."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from cacheopt.analysis.sweep.table import COLUMNS, Row
from cacheopt.saving import FORMAT_VERSION
from cacheopt.tables import Answer, Cell, Table, counted

_MOST_MESSAGES = 5


@dataclass(frozen=True, repr=False)
class Sweep(Answer):
    rows: list[Row]  # of the jobs that have ended, in the order of the files
    jobs: int
    resumed: int  # rows that the file had already
    output: str | None

    @property
    def failed(self) -> list[Row]:
        return [row for row in self.rows if row["status"] == "error"]

    @property
    def negative(self) -> bool:
        return bool(self.failed)

    def to_dict(self) -> dict[str, Any]:
        counts = {
            "jobs": self.jobs,
            "done": len(self.rows),
            "resumed": self.resumed,
            "failed": len(self.failed),
        }
        return {"format_version": FORMAT_VERSION, "output": self.output, **counts, "rows": self.rows}

    def to_frame(self) -> Any:
        """The rows as a pandas DataFrame."""
        import pandas as pd

        return pd.DataFrame(self.rows, columns=list(COLUMNS))

    def tables(self) -> list[Table]:
        statuses = sorted({row["status"] for row in self.rows})
        by_method: dict[str, list[Row]] = {}
        for row in self.rows:
            by_method.setdefault(_method_name(row), []).append(row)
        cells: list[list[Cell]] = []
        for name, rows in by_method.items():
            counts = Counter(row["status"] for row in rows)
            seconds = round(sum(row["seconds"] or 0 for row in rows), 2)
            cells.append([name, *(counts[status] for status in statuses), seconds])
        title = f"{len(self.rows):,} of {counted(self.jobs, 'jobs')} done"
        title += f", {self.resumed:,} of them earlier" if self.resumed else ""
        title += f", in {self.output}" if self.output else ""
        return [Table(title, ["", *statuses, "seconds"], cells, self._notes())]

    def _notes(self) -> list[str]:
        errors = list(dict.fromkeys(map(_error_note, self.failed)))
        notes = errors[:_MOST_MESSAGES]
        if len(errors) > _MOST_MESSAGES:
            notes.append(f"The column `message` has {len(errors) - _MOST_MESSAGES:,} more.")
        if len(self.rows) < self.jobs:
            notes.append(
                "Interrupted. Run the same sweep again to resume." if self.output else "Interrupted."
            )
        return notes


def _method_name(row: Row) -> str:
    return " on ".join(filter(None, (row["algorithm"], row["formulation"], row["solver"]))) or "default"


def _error_note(row: Row) -> str:
    """Where the file could not be read, the message names it already."""
    return f"error: {row['file']}: {row['message']}" if row["problem"] else f"error: {row['message']}"
