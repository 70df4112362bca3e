"""Arguments and options that several commands share."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from cacheopt.errors import InputError, shown

DEFAULT_SECONDS = 300.0

File = Annotated[
    str,
    Argument(
        metavar="FILE", help="An instance: JSON, SteinLib, PACE or .inst; also gzipped, - or example:NAME."
    ),
]
ProblemName = Annotated[str, Argument(metavar="PROBLEM", help="See `cacheopt list`.")]
Formulation = Annotated[
    str | None, Option(metavar="NAME", help="A Pyomo formulation; see `cacheopt list PROBLEM`.")
]
Algorithms = Annotated[
    list[str] | None,
    Option("--algorithm", "-a", metavar="NAME", help="A name, or my_file.py:MyClass. May be repeated."),
]
SolverName = Annotated[
    str | None,
    Option("--solver", metavar="NAME", help="highs, cp-sat, scip, glop, pdlp, min-cost-flow, or a profile."),
]
Solvers = Annotated[Path | None, Option(metavar="FILE", help="A solvers.toml; by default the nearest one.")]
TimeLimit = Annotated[
    float | None,
    Option(metavar="SECONDS", help=f"Stop then, with the best so far. By default {DEFAULT_SECONDS:g}."),
]
Gap = Annotated[float | None, Option(metavar="G", help="Stop at this (cost - bound) / cost, such as 0.01.")]
Threads = Annotated[int | None, Option(metavar="N", help="How many cores to use.")]
Seed = Annotated[int | None, Option(metavar="N", help="Fixes every random choice.")]
Params = Annotated[list[str] | None, Option("--param", "-p", metavar="KEY=VALUE", help="May be repeated.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Output = Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="Save it there.")]
Network = Annotated[
    str | None, Option(metavar="FILE", help="A network file, or a topohub name such as topozoo/Abilene.")
]
Origin = Annotated[str | None, Option(metavar="NODE", help="The node that has the content to begin with.")]
EdgeCost = Annotated[
    str | None, Option(metavar="NAME", help="The edge attribute to use as cost, or hops to count links.")
]
Workers = Annotated[int | None, Option(metavar="N", help="Work in this many local processes.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Work on a Dask cluster, such as tcp://127.0.0.1:8786.")
]


def time_limit_or_default(time_limit: float | None, solvers: Path | None = None) -> float:
    """The flag's limit, else that of solvers.toml, else the command line's own."""
    from cacheopt.solvers.settings import load_settings

    limit = load_settings(solvers, time_limit=time_limit).time_limit
    return DEFAULT_SECONDS if limit is None else limit


def key_values(pairs: list[str] | None, reserved: tuple[str, ...] = ()) -> dict[str, Any]:
    """`reserved` are the command's own arguments, which have flags."""
    values = {}
    for pair in pairs or []:
        key, equals, text = pair.partition("=")
        key = key.strip().replace("-", "_")
        if not equals or not key:
            raise InputError(f"--param {shown(pair)} must be KEY=VALUE, such as hold=0.5")
        if key in reserved:
            raise InputError(f"--param cannot set {key}. See --help for its own flag")
        values[key] = _value(text.strip())
    return values


def _value(text: str) -> Any:
    try:
        return float(text) if text.lower() == "inf" else json.loads(text.lower() if text.istitle() else text)
    except (ValueError, RecursionError):
        try:
            return float(text)  # such as .5
        except ValueError:
            return text
