"""What there is: the problems with their formulations, algorithms, families, formats and examples."""

from dataclasses import dataclass
from typing import Any

from cacheopt.instances.examples import example_names
from cacheopt.problems.entry import Algorithm, Problem
from cacheopt.tables import Answer, Table


@dataclass(frozen=True, repr=False)
class Listing(Answer):
    problems: list[Problem]

    def to_dict(self) -> dict[str, Any]:
        return {"problems": [_described(problem) for problem in self.problems]}

    def tables(self) -> list[Table]:
        if len(self.problems) == 1:
            return _in_full(self.problems[0])
        rows = [
            (p.name, p.summary, ", ".join(p.formulations), ", ".join(p.algorithms)) for p in self.problems
        ]
        note = "`cacheopt list PROBLEM` says more. Try `cacheopt compare example:PROBLEM`."
        return [Table("Problems", ("problem", "question", "formulations", "algorithms"), rows, [note])]


def _described(problem: Problem) -> dict[str, Any]:
    algorithms = problem.algorithms
    return {
        "problem": problem.name,
        "summary": problem.summary,
        "formulations": list(problem.formulations),
        "algorithms": list(algorithms),
        "guarantees": {
            name: entry.guarantee.to_dict() for name, entry in algorithms.items() if entry.guarantee
        },
        "families": list(problem.families),
        "formats": list(problem.formats),
        "examples": example_names(problem.name),
    }


def _in_full(problem: Problem) -> list[Table]:
    formulations = [(name, entry.summary) for name, entry in problem.formulations.items()]
    algorithms = [(name, entry.kind, _explained(entry)) for name, entry in problem.algorithms.items()]
    families = [(name, entry.summary, entry.size) for name, entry in problem.families.items()]
    formats = [(name, entry.summary) for name, entry in problem.formats.items()]
    examples = [(", ".join(example_names(problem.name)),)]
    tables = [
        Table(f"{problem.name}: {problem.summary}", ("formulation", "what it is"), formulations),
        Table("For run and compare", ("algorithm", "kind", "what it does"), algorithms),
        Table("For generate", ("family", "what it is", "default size"), families),
        Table("For convert", ("format", "what it is"), formats),
        Table(f"Bundled, as example:{problem.name}/NAME", (), examples),
    ]
    return [table for table in tables if table.rows]


def _explained(entry: Algorithm) -> str:
    text = entry.summary + (f". Needs {entry.needs}" if entry.needs else "")
    if guarantee := entry.guarantee:
        conditions = f", given {guarantee.conditions}" if guarantee.conditions else ""
        text += f". {'Proved' if guarantee.proved else 'Tested'}: {guarantee}{conditions}"
    return text
