"""The ratio lab: validate, worst-case and reproduce."""

import typer

commands = typer.Typer()
