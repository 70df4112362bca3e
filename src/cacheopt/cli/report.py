"""The command that writes a page."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

import cacheopt
from cacheopt.budget import Watcher
from cacheopt.cli import options as o
from cacheopt.cli.output import answer, loaded
from cacheopt.tables import Answer

commands = typer.Typer()


def write_page(found: Any, path: Path) -> None:
    cacheopt.write_report(found, path)


@commands.command()
def report(
    file: o.File,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The page, such as report.html.")],
    algorithms: o.Algorithms = None,
    time_limit: o.TimeLimit = None,
    gap: o.Gap = None,
    threads: o.Threads = None,
    seed: o.Seed = None,
    solvers: o.Solvers = None,
    as_json: o.Json = False,
) -> None:
    """Write a page to share: the optimum, the algorithms and the plan."""

    def work(progress: Watcher) -> Answer:
        limits: dict[str, Any] = {"gap": gap, "threads": threads, "seed": seed, "solvers": solvers}
        limit = o.time_limit_or_default(time_limit, solvers)
        return cacheopt.compare(loaded(file), algorithms, time_limit=limit, progress=progress, **limits)

    answer(work, as_json, output, write_page, inputs=[file, solvers])
