"""`sweep`: plan the jobs, leave out those that the CSV has already, and run the rest."""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from cacheopt.analysis.sweep.answer import Sweep
from cacheopt.analysis.sweep.jobs import cells_of, job_of, refused
from cacheopt.analysis.sweep.methods import Method, Names, methods_of
from cacheopt.analysis.sweep.table import Row, SweepTable, key_of
from cacheopt.analysis.workers.job import Job
from cacheopt.analysis.workers.pool import Pool
from cacheopt.api.loading import load
from cacheopt.budget import Budget, Progress, Watcher, catching_ctrl_c
from cacheopt.errors import InputError, NotApplicable, require, shown
from cacheopt.instances.files.many import expanded
from cacheopt.problems import problem_named
from cacheopt.saving import PathLike, reserved

Planned = list[tuple[Method, Row]]  # for one file, the methods and what is known of their rows


def sweep(
    files: PathLike | Iterable[PathLike],
    output: PathLike | None = None,
    *,
    formulations: Names = None,
    solver: Names = None,
    algorithms: Names = None,
    time_limit: float | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    retry: bool = False,
    solvers: PathLike | None = None,
    progress: Watcher | None = None,
) -> Sweep:
    """On each file, solve with each formulation on each `solver`, and run each algorithm.

    With none of the three it is solved by default. Each job has its own process and its own `time_limit`,
    and its row goes to the CSV `output` as it ends. Jobs that are there already are not run again,
    unless their input has changed or, with `retry`, they ended in an error.
    """
    limits = {
        "time_limit": time_limit,
        "gap": gap,
        "threads": 1 if threads is None else threads,
        "seed": seed,
    }
    methods = methods_of(formulations, solver, algorithms, solvers, limits)
    plan = {file: _planned(file, methods) for file in _files(files, output)}
    with (
        nullcontext() if output is None else reserved(output),
        catching_ctrl_c(),
        Pool(1 if workers is None and scheduler is None else workers, scheduler) as pool,
    ):
        return _carried_out(plan, output, retry, pool, Budget(None, progress))


def _carried_out(
    plan: dict[str, Planned], output: PathLike | None, retry: bool, pool: Pool, budget: Budget
) -> Sweep:
    table = SweepTable(output)
    wanted = {key_of(cells): cells for planned in plan.values() for _, cells in planned}
    for key in wanted.keys() & table.rows.keys():
        row = table.rows[key]
        if row["fingerprint"] != wanted[key]["fingerprint"] or (retry and row["status"] == "error"):
            del table.rows[key]
    resumed = len(wanted.keys() & table.rows.keys())
    of_other_sweeps = len(table.rows) - resumed

    def record(row: Row) -> None:
        table.append(row)
        budget.report(Progress("jobs", done=len(table.rows) - of_other_sweeps, total=len(wanted)))

    def jobs() -> Iterator[tuple[Row, Job]]:
        for file, planned in plan.items():
            waiting = [(method, cells) for method, cells in planned if key_of(cells) not in table.rows]
            if waiting and not budget.interrupted:
                yield from _jobs(file, waiting, record)

    table.rewrite()
    budget.report(Progress("jobs", done=resumed, total=len(wanted)))
    for cells, answer in pool.results(jobs(), budget):
        record(cells | cells_of(answer))
    table.rewrite(wanted)
    rows = [table.rows[key] for key in wanted if key in table.rows]
    return Sweep(rows, len(wanted), resumed, None if output is None else str(output))


def _files(files: Any, output: PathLike | None) -> list[str]:
    given = list(files) if isinstance(files, Iterable) and not isinstance(files, str | Mapping) else [files]
    if not given or not all(isinstance(file, str | os.PathLike) and file != "-" for file in given):
        raise InputError(f"a sweep takes files, folders or example:NAME, not {shown(files)}")
    own_table = output and os.path.realpath(output)
    found = [file for file in expanded(given) if os.path.realpath(file) != own_table]
    require(bool(found), "there is no instance among these files, only the sweep's own table")
    return found


def _planned(file: str, methods: list[Method]) -> Planned:
    try:
        with Path(file).open("rb") as opened:
            content = hashlib.file_digest(opened, "sha256").hexdigest()
    except OSError:
        content = ""  # an example, or a file whose rows will say what is wrong
    return [(method, method.cells(file, content)) for method in methods]


def _jobs(file: str, waiting: Planned, record: Callable[[Row], None]) -> Iterator[tuple[Row, Job]]:
    """The file is read here, so workers need no access to it. What needs no job gets its row at once."""
    try:
        instance = load(file)
    except (InputError, MemoryError) as error:
        for _, cells in waiting:
            record(cells | {"status": "error", "message": str(error) or f"{file}: out of memory"})
        return
    problem = problem_named(instance.problem)
    for method, known in waiting:
        cells = known | {"problem": problem.name}
        if missing := method.missing_from(problem):
            record(cells | refused(NotApplicable(f"{problem.name} has no {missing}")))
        else:
            yield cells, job_of(instance, method)
