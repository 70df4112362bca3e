"""`reproduce`: the papers' tables, constructions and errors, recomputed."""

import importlib
import importlib.util
from dataclasses import asdict, dataclass
from types import ModuleType
from typing import Any

from cacheopt.analysis import reproductions
from cacheopt.analysis.lab.setup import require_count, require_seed
from cacheopt.analysis.reproductions.records import Curves, Findings, Study
from cacheopt.api.result import STOP_NOTES
from cacheopt.api.setup import configured
from cacheopt.budget import Budget, Progress, Stopped, Watcher
from cacheopt.errors import choose
from cacheopt.problems import all_problems
from cacheopt.saving import FORMAT_VERSION, as_plain_data
from cacheopt.tables import Answer, Table


@dataclass(frozen=True, repr=False)
class Catalogue(Answer):
    studies: dict[str, Study]

    def to_dict(self) -> dict[str, Any]:
        rows = [
            {"name": name, "summary": study.summary, "size": study.size, "size_means": study.size_means}
            for name, study in self.studies.items()
        ]
        return {"format_version": FORMAT_VERSION, "reproductions": rows}

    def tables(self) -> list[Table]:
        rows = [(name, s.summary, f"{s.size:,} ({s.size_means})") for name, s in self.studies.items()]
        return [Table("Reproductions", ("name", "what", "size"), rows, ["Run one: cacheopt reproduce NAME"])]


@dataclass(frozen=True, repr=False)
class Reproduction(Answer):
    name: str
    size: int
    seed: int
    findings: Findings
    seconds: float
    stopped_by: str | None

    @property
    def agrees(self) -> bool | None:
        """None if it was cut short, since the rows that are missing might not agree."""
        return None if self.stopped_by else bool(self.findings.agrees)

    @property
    def conclusion(self) -> str:
        return STOP_NOTES[self.stopped_by] if self.stopped_by else self.findings.conclusion

    @property
    def curves(self) -> Curves | None:
        return self.findings.curves

    @property
    def negative(self) -> bool:
        return self.agrees is False

    def to_dict(self) -> dict[str, Any]:
        keys = ("name", "size", "seed", "agrees", "conclusion", "seconds", "stopped_by")
        data = {key: getattr(self, key) for key in keys}
        data |= {
            "tables": [asdict(t) for t in self.findings.tables],
            "curves": self.curves and asdict(self.curves),
        }
        return {"format_version": FORMAT_VERSION, **as_plain_data(data)}

    def tables(self) -> list[Table]:
        verdict = {True: "reproduced", False: "NOT reproduced", None: "incomplete"}[self.agrees]
        return [*self.findings.tables, Table(f"{self.name}: {verdict}", (), [], [self.conclusion])]


def reproduce(
    name: str | None = None,
    *,
    size: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Watcher | None = None,
) -> Reproduction | Catalogue:
    """Recompute a paper's table or construction, or show its "errata". Without a name, list them."""
    studies = _studies()
    if name is None:
        return Catalogue(studies)
    study = choose("reproduction", name, studies)
    size = study.size if size is None else require_count("size", size)
    require_seed(seed)
    with configured(None, None, progress, time_limit=time_limit) as solver:
        findings = study.run(size, seed, solver.budget)
        return Reproduction(name, size, seed, findings, solver.budget.elapsed, solver.budget.stopped_by)


def _modules() -> dict[str, ModuleType]:
    """By problem. A problem need not have any."""
    names = {problem.name: f"{reproductions.__name__}.{problem.package}" for problem in all_problems()}
    return {
        key: importlib.import_module(name) for key, name in names.items() if importlib.util.find_spec(name)
    }


def _studies() -> dict[str, Study]:
    modules = _modules().values()
    studies = {name: study for module in modules for name, study in module.STUDIES.items()}
    count = sum(len(module.ERRATA) for module in modules)
    return studies | {
        "errata": Study("each error in the papers, on a small instance", _errata, count, "errors")
    }


def _errata(size: int, seed: int, budget: Budget) -> Findings:
    errata = [(problem, erratum) for problem, module in _modules().items() for erratum in module.ERRATA][
        :size
    ]
    tables: list[Table] = []
    appeared = 0
    for problem, erratum in errata:
        budget.report(Progress(f"{problem}, {erratum.place}", done=len(tables), total=len(errata)))
        if budget.exhausted:
            break
        try:
            appears, figures = erratum.show()
        except (Exception, Stopped):
            if not budget.interrupted:
                raise
        if budget.interrupted:  # its solves were cut short, so its figures are wrong or missing
            break
        appeared += bool(appears)
        rows = [
            ("error", erratum.error.removesuffix(".")),
            ("repair", erratum.repair.removesuffix(".")),
            ("instance", f"example:{erratum.example}"),
            ("shown" if appears else "NOT shown", figures),
        ]
        tables.append(Table(f"{problem}: {erratum.place}", (), rows))
    return Findings(
        tables, f"{appeared} of {len(errata)} errors appear on their instances.", appeared == len(errata)
    )
