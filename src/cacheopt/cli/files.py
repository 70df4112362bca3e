"""Commands that make a file: generate, convert, export, plot and schema."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

import cacheopt
from cacheopt.budget import Watcher
from cacheopt.cli import options as o
from cacheopt.cli.output import answer, show, working
from cacheopt.tables import Answer

commands = typer.Typer()

AlwaysJson = Annotated[bool, Option("--json", help="Print it even if it is also saved.")]


def _deliver(data: dict[str, Any], output: Path | None, as_json: bool) -> None:
    from cacheopt.saving import json_text, save_json

    if output is not None:
        with working():
            save_json(data, output)
    if output is None or as_json:
        show(json_text(data))


@commands.command()
def generate(
    problem: o.ProblemName,
    family: Annotated[str | None, Option(metavar="NAME", help="See `cacheopt list PROBLEM`.")] = None,
    size: Annotated[int | None, Option(metavar="N", help="Requests, nodes or objects, by family.")] = None,
    seed: o.Seed = None,
    params: o.Params = None,
    as_json: AlwaysJson = False,
    output: o.Output = None,
) -> None:
    """Make a random instance, the same for the same seed."""
    with working(output):
        own = o.key_values(params, reserved=("problem", "family", "size", "seed"))
        data = cacheopt.generate(problem, family, size, seed or 0, **own).to_dict()
    _deliver(data, output, as_json)


@commands.command()
def convert(
    file: Annotated[str, typer.Argument(metavar="FILE", help="Also gzipped, or - for standard input.")],
    format: Annotated[str, Option("--from", metavar="FORMAT", help="See `cacheopt list PROBLEM`.")],
    network: o.Network = None,
    origin: o.Origin = None,
    edge_cost: o.EdgeCost = None,
    storage_cost: Annotated[float | None, Option(metavar="COST", help="Per copy and step.")] = None,
    cache_size: Annotated[
        int | None, Option(metavar="K", help="The slots of the cache, for a trace.")
    ] = None,
    params: o.Params = None,
    as_json: AlwaysJson = False,
    output: o.Output = None,
) -> None:
    """Turn a file of another format into an instance."""
    flags = {"network": network, "origin": origin, "edge_cost": edge_cost}
    numbers = {"storage_cost": storage_cost, "cache_size": cache_size}
    with working(output, [file, network]):
        given = {name: value for name, value in (flags | numbers).items() if value is not None}
        data = cacheopt.convert(file, format, **(o.key_values(params, ("path", "format")) | given)).to_dict()
    _deliver(data, output, as_json)


@commands.command()
def export(
    file: o.File,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="Ends in .mps or .lp.")],
    formulation: o.Formulation = None,
    as_json: o.Json = False,
) -> None:
    """Write a formulation as MPS or LP, for any other solver."""
    from cacheopt.saving import json_text

    with working(output, [file]):
        from cacheopt.api.modelling import export_formulation

        written = export_formulation(file, formulation, output)
    if as_json:
        show(json_text(written))


@commands.command()
def plot(
    file: o.File,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="Ends in .png, .svg or .pdf.")],
    algorithm: Annotated[
        str | None, Option("--algorithm", "-a", metavar="NAME", help="Draw its plan.")
    ] = None,
    result: Annotated[str | None, Option(metavar="FILE", help="Draw this saved result or plan.")] = None,
    time_limit: o.TimeLimit = None,
    solvers: o.Solvers = None,
    as_json: o.Json = False,
) -> None:
    """Draw a plan; by default the cheapest."""

    def work(progress: Watcher) -> Answer:
        from cacheopt.report.figures import check_picture_name

        check_picture_name(output)
        if result is not None:
            return cacheopt.check(file, result)
        limit = o.time_limit_or_default(time_limit, solvers)
        if algorithm is not None:
            return cacheopt.run(file, algorithm, time_limit=limit, solvers=solvers, progress=progress)
        return cacheopt.solve(file, time_limit=limit, solvers=solvers, progress=progress)

    def draw(found: Any, path: Path) -> None:
        if not found.negative:
            cacheopt.plot(found.instance, found if result is None else found.plan, path)

    answer(work, as_json, output, draw)


@commands.command()
def schema(
    problem: o.ProblemName,
    plan: Annotated[bool, Option("--plan", help="Describe its plans, not its instances.")] = False,
    as_json: AlwaysJson = False,
    output: o.Output = None,
) -> None:
    """Give the JSON Schema of a problem's files."""
    with working(output):
        from cacheopt.instances.schema import json_schema
        from cacheopt.problems import problem_named

        entry = problem_named(problem)
        data = json_schema(entry.plan if plan else entry.instance)
    _deliver(data, output, as_json)
