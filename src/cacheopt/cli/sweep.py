"""The command for many files and methods."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import cacheopt
from cacheopt.budget import Watcher
from cacheopt.cli import options as o
from cacheopt.cli.output import answer
from cacheopt.tables import Answer

commands = typer.Typer()


@commands.command()
def sweep(
    files: Annotated[list[str], Argument(metavar="FILE...", help="Instances, or folders of them.")],
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help="The CSV. If it exists, the sweep resumes.")
    ],
    formulations: Annotated[
        list[str] | None,
        Option("--formulation", metavar="NAME", help="Or default, for what solve does. May be repeated."),
    ] = None,
    solver: Annotated[
        list[str] | None, Option(metavar="NAME", help="Each solves each formulation. May be repeated.")
    ] = None,
    algorithms: o.Algorithms = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help=f"For each job. By default {o.DEFAULT_SECONDS:g}.")
    ] = None,
    gap: o.Gap = None,
    threads: Annotated[int | None, Option(metavar="N", help="For each job. By default 1.")] = None,
    seed: o.Seed = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    retry: Annotated[bool, Option("--retry", help="Run again the jobs that ended in an error.")] = False,
    solvers: o.Solvers = None,
    as_json: o.Json = False,
) -> None:
    """Run many methods on many files, into one CSV."""

    def work(progress: Watcher) -> Answer:
        return cacheopt.sweep(
            files,
            output,
            formulations=formulations,
            solver=solver,
            algorithms=algorithms,
            time_limit=o.time_limit_or_default(time_limit, solvers),
            gap=gap,
            threads=threads,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            retry=retry,
            solvers=solvers,
            progress=progress,
        )

    answer(work, as_json)
