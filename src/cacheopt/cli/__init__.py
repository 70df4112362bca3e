"""The command line: a thin layer over the library, which it imports only once a command runs."""

import os
import sys
from typing import Annotated

import typer

from cacheopt.cli import answers, audit, files, lab, report, sweep

app = typer.Typer(
    help="The least that storing and delivering content can cost, and how far an algorithm is from it.\n\n"
    "Start with: cacheopt compare example:spacetime",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for module in (answers, files, audit, report, sweep, lab):
    app.add_typer(module.commands)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import distributions

        print(
            "cacheopt", next((found.version for found in distributions(name="cacheopt")), "(not installed)")
        )
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Options that stand before any command."""


def main() -> None:
    try:
        app(prog_name="cacheopt")
    except SystemExit as end:
        from cacheopt.solvers.background import any_still_running

        if any_still_running():  # a solver that overran its limit would hold up the exit
            sys.stdout.flush()
            os._exit(end.code if isinstance(end.code, int) else 1)
        raise
