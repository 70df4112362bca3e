"""Commands that make a file: generate, convert, export, plot and schema."""

import logging
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

import cacheopt
from cacheopt.budget import Progress, Stopped, Watcher
from cacheopt.cli import options as o
from cacheopt.cli.output import NEGATIVE, answer, loaded, show, working
from cacheopt.errors import require
from cacheopt.tables import Answer

commands = typer.Typer()
_log = logging.getLogger(__name__)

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
    with working(output) as progress:
        progress(Progress("generating"))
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
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Give up then, and write nothing. By default never.")
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Write a formulation as MPS or LP, for any other solver."""
    from cacheopt.saving import json_text

    with working(output, [file]) as progress:
        from cacheopt.api.modelling import export_formulation

        instance = loaded(file)
        progress(Progress("building and writing the model"))
        try:
            written = export_formulation(instance, formulation, output, time_limit)
        except Stopped:
            _log.warning("the time limit came first, so %s was not written", output)
            raise typer.Exit(NEGATIVE) from None
    if as_json:
        show(json_text(written))


@commands.command()
def plot(
    file: o.File,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="Ends in .png, .svg or .pdf.")],
    algorithm: Annotated[
        str | None, Option("--algorithm", "-a", metavar="NAME", help="Draw its plan.")
    ] = None,
    params: o.Params = None,
    seed: o.Seed = None,
    result: Annotated[str | None, Option(metavar="FILE", help="Draw this saved result or plan.")] = None,
    time_limit: o.TimeLimit = None,
    solvers: o.Solvers = None,
    as_json: o.Json = False,
) -> None:
    """Draw a plan; by default the cheapest."""

    def work(progress: Watcher) -> Answer:
        from cacheopt.report.figures import check_picture_name

        check_picture_name(output)
        require(algorithm is None or result is None, "--algorithm and --result each name a plan. Give one")
        require(algorithm is not None or not params, "--param is for an algorithm. Name it with --algorithm")
        if result is not None:
            return cacheopt.check(loaded(file), result)
        limit = o.time_limit_or_default(time_limit, solvers)
        settings: dict[str, Any] = {
            "seed": seed,
            "time_limit": limit,
            "solvers": solvers,
            "progress": progress,
        }
        if algorithm is None:
            return cacheopt.solve(loaded(file), **settings)
        own = o.key_values(params, reserved=("instance", "algorithm", *settings))
        return cacheopt.run(loaded(file), algorithm, **settings, **own)

    def draw(found: Any, path: Path) -> None:
        if found.negative:
            _log.warning("there is no plan to draw, so %s was not written", path)
        else:
            cacheopt.plot(found.instance, found if result is None else found.plan, path)

    answer(work, as_json, output, draw, inputs=[file, result, solvers])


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
