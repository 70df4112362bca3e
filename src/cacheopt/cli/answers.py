"""Commands that answer a question about one instance: solve, bound, run, check, compare and list."""

from typing import Annotated, Any

import typer

import cacheopt
from cacheopt.budget import Watcher, quitting_on_ctrl_c
from cacheopt.cli import options as o
from cacheopt.cli.output import answer, loaded
from cacheopt.tables import Answer

commands = typer.Typer()


@commands.command()
def solve(
    file: o.File,
    formulation: o.Formulation = None,
    solver: o.SolverName = None,
    time_limit: o.TimeLimit = None,
    gap: o.Gap = None,
    threads: o.Threads = None,
    seed: o.Seed = None,
    solvers: o.Solvers = None,
    as_json: o.Json = False,
    output: o.Output = None,
) -> None:
    """Find the cheapest plan, and prove it."""

    def work(progress: Watcher) -> Answer:
        limit = o.time_limit_or_default(time_limit, solvers)
        return cacheopt.solve(
            loaded(file),
            formulation,
            solver,
            limit,
            gap,
            threads=threads,
            seed=seed,
            solvers=solvers,
            progress=progress,
        )

    answer(work, as_json, output, inputs=[file, solvers])


@commands.command()
def bound(
    file: o.File,
    formulation: o.Formulation = None,
    certify: Annotated[bool, typer.Option("--certify", help="Recompute it in exact arithmetic.")] = False,
    solver: o.SolverName = None,
    time_limit: o.TimeLimit = None,
    threads: o.Threads = None,
    solvers: o.Solvers = None,
    as_json: o.Json = False,
    output: o.Output = None,
) -> None:
    """Give a formulation's LP bound, or the best quick bound."""

    def work(progress: Watcher) -> Answer:
        limit = o.time_limit_or_default(time_limit, solvers)
        return cacheopt.bound(
            loaded(file),
            formulation,
            solver,
            limit,
            certify=certify,
            threads=threads,
            solvers=solvers,
            progress=progress,
        )

    answer(work, as_json, output, inputs=[file, solvers])


@commands.command()
def run(
    file: o.File,
    algorithm: Annotated[
        str, typer.Option("--algorithm", "-a", metavar="NAME", help="Or my_file.py:MyClass.")
    ],
    params: o.Params = None,
    seed: o.Seed = None,
    solver: o.SolverName = None,
    time_limit: o.TimeLimit = None,
    threads: o.Threads = None,
    solvers: o.Solvers = None,
    as_json: o.Json = False,
    output: o.Output = None,
) -> None:
    """Run one algorithm, and price its plan."""

    def work(progress: Watcher) -> Answer:
        limit = o.time_limit_or_default(time_limit, solvers)
        settings: dict[str, Any] = {
            "seed": seed,
            "solver": solver,
            "time_limit": limit,
            "threads": threads,
            "solvers": solvers,
        }
        own = o.key_values(params, reserved=("instance", "algorithm", "progress", *settings))
        return cacheopt.run(loaded(file), algorithm, progress=progress, **(settings | own))

    answer(work, as_json, output, inputs=[file, solvers])


@commands.command()
def check(
    file: o.File,
    result: Annotated[str, typer.Argument(metavar="RESULT", help="A saved result, or a bare plan, as JSON.")],
    as_json: o.Json = False,
    output: o.Output = None,
) -> None:
    """Test and price a plan from any source."""

    @quitting_on_ctrl_c()
    def work(_: Watcher) -> Answer:
        return cacheopt.check(file, result)

    answer(work, as_json, output, inputs=[file, result])


@commands.command()
def compare(
    file: o.File,
    algorithms: o.Algorithms = None,
    time_limit: o.TimeLimit = None,
    gap: o.Gap = None,
    threads: o.Threads = None,
    seed: o.Seed = None,
    solvers: o.Solvers = None,
    as_json: o.Json = False,
    output: o.Output = None,
) -> None:
    """Set the algorithms beside the optimum; by default all that apply."""

    def work(progress: Watcher) -> Answer:
        limit = o.time_limit_or_default(time_limit, solvers)
        return cacheopt.compare(
            loaded(file),
            algorithms,
            time_limit=limit,
            gap=gap,
            threads=threads,
            seed=seed,
            solvers=solvers,
            progress=progress,
        )

    answer(work, as_json, output, inputs=[file, solvers])


@commands.command("list")
def list_problems(
    problem: Annotated[str | None, typer.Argument(metavar="[PROBLEM]")] = None,
    as_json: o.Json = False,
    output: o.Output = None,
) -> None:
    """Show the problems, formulations and algorithms, and when each applies."""
    from cacheopt.api.listing import Listing
    from cacheopt.problems import all_problems, problem_named

    answer(
        lambda _: Listing(all_problems() if problem is None else [problem_named(problem)]), as_json, output
    )
