"""Commands for whole logs and many files: audit, report and sweep."""

import typer

commands = typer.Typer()
