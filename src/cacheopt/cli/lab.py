"""The ratio lab: validate, worst-case and reproduce."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer
from typer import Argument, Option

import cacheopt
from cacheopt.budget import Watcher
from cacheopt.cli import options as o
from cacheopt.cli.output import Inputs, answer
from cacheopt.errors import InputError
from cacheopt.tables import Answer

commands = typer.Typer()

Size = Annotated[int | None, Option(metavar="N", help="The most requests or demands; for overlay, nodes.")]
Seed = Annotated[int, Option(metavar="N", help="Fixes every random choice.")]
AllInstances = Annotated[
    bool, Option("--all-instances", help="Also those outside the guarantee's conditions.")
]
Plot = Annotated[Path | None, Option(metavar="FILE", help="Draw the ratios there, as PNG, SVG or PDF.")]
SaveTo = Annotated[Path, Option(metavar="FOLDER", help="For instances that break an algorithm.")]


@commands.command()
def validate(
    problem: o.ProblemName,
    algorithms: o.Algorithms = None,
    trials: Annotated[int, Option(metavar="N", help="Instances for each algorithm.")] = 1000,
    claim: Annotated[
        float | None, Option(metavar="RATIO", help="Test cost <= RATIO x optimum in the guarantee's place.")
    ] = None,
    size: Size = None,
    params: o.Params = None,
    all_instances: AllInstances = False,
    seed: Seed = 0,
    time_limit: o.TimeLimit = None,
    save_to: SaveTo = Path(),
    plot: Plot = None,
    solvers: o.Solvers = None,
    as_json: o.Json = False,
    output: o.Output = None,
) -> None:
    """Try to break guarantees; by default all of a problem's."""

    def work(progress: Watcher) -> Answer:
        return cacheopt.validate(
            problem,
            algorithms or None,
            trials=trials,
            claim=claim,
            size=size,
            seed=seed,
            params=o.key_values(params),
            all_instances=all_instances,
            time_limit=o.time_limit_or_default(time_limit, solvers),
            save_to=save_to,
            solvers=solvers,
            progress=progress,
        )

    _answer_and_draw(work, as_json, output, plot, [solvers, *_own_files(algorithms or [])])


@commands.command("worst-case")
def worst_case(
    problem: o.ProblemName,
    algorithm: Annotated[str, Option("--algorithm", "-a", metavar="NAME", help="Or my_file.py:MyClass.")],
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For searching and shrinking. By default 30.")
    ] = None,
    size: Size = None,
    target: Annotated[float | None, Option(metavar="RATIO", help="Stop searching at this ratio.")] = None,
    evaluations: Annotated[
        int | None, Option(metavar="N", help="Stop searching after so many, whatever the machine's speed.")
    ] = None,
    params: o.Params = None,
    all_instances: AllInstances = False,
    seed: Seed = 0,
    save_to: SaveTo = Path(),
    plot: Plot = None,
    solvers: o.Solvers = None,
    as_json: o.Json = False,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save the instance.")
    ] = None,
) -> None:
    """Search for the instance with the largest cost / optimum, and shrink it."""

    def work(progress: Watcher) -> Answer:
        return cacheopt.worst_case(
            problem,
            algorithm,
            time_limit=time_limit if evaluations is None else o.time_limit_or_default(time_limit, solvers),
            size=size,
            seed=seed,
            target=target,
            evaluations=evaluations,
            params=o.key_values(params),
            all_instances=all_instances,
            save_to=save_to,
            solvers=solvers,
            progress=progress,
        )

    _answer_and_draw(work, as_json, output, plot, [solvers, *_own_files([algorithm])], _save_instance)


@commands.command()
def reproduce(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="Without one, they are listed.")] = None,
    size: Annotated[int | None, Option(metavar="N", help="The list says what it counts.")] = None,
    seed: Seed = 0,
    time_limit: o.TimeLimit = None,
    plot: Plot = None,
    as_json: o.Json = False,
    output: o.Output = None,
) -> None:
    """Recompute a paper's table or construction, or show the papers' errors."""

    def work(progress: Watcher) -> Answer:
        if plot is not None and name is None:
            raise InputError("--plot needs the name of a reproduction")
        limit = o.time_limit_or_default(time_limit)
        return cacheopt.reproduce(name, size=size, seed=seed, time_limit=limit, progress=progress)

    _answer_and_draw(work, as_json, output, plot)


def _own_files(algorithms: list[str]) -> list[str]:
    return [name.rpartition(":")[0] for name in algorithms]


def _save_instance(found: Any, path: Path) -> None:
    if found.instance is not None:
        found.instance.save(path)


def _answer_and_draw(
    work: Callable[[Watcher], Answer],
    as_json: bool,
    output: Path | None,
    plot: Path | None,
    inputs: Inputs = (),
    save: Callable[[Any, Path], None] | None = None,
) -> NoReturn:
    """The picture's name is checked before the work, and it is drawn after the answer is shown."""
    from cacheopt.saving import check_destination, save_json

    def checked_work(progress: Watcher) -> Answer:
        if plot is not None:
            from cacheopt.report.figures import check_picture_name

            check_picture_name(plot)
            check_destination(plot)
        return work(progress)

    def save_both(found: Answer, _: Path) -> None:
        if output is not None:
            save(found, output) if save else save_json(found.to_dict(), output)
        if plot is not None:
            cacheopt.plot(found, path=plot)

    answer(checked_work, as_json, output or plot, save_both, inputs)
