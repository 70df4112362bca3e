"""The command for whole logs."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import cacheopt
from cacheopt.budget import Watcher
from cacheopt.cli import options as o
from cacheopt.cli.output import answer
from cacheopt.cli.report import write_page
from cacheopt.errors import InputError, shown
from cacheopt.tables import Answer

commands = typer.Typer()


@commands.command()
def audit(
    logs: Annotated[
        list[str],
        Argument(
            metavar="LOG...",
            help="CSV, TSV, JSON Lines, Apache, nginx, CloudFront, Squid or a cache trace; "
            "also gzipped, a folder, - or example:cdn.",
        ),
    ],
    storage_price: Annotated[float | None, Option(metavar="PRICE", help="Per GB and 30 days.")] = None,
    transfer_price: Annotated[
        float | None, Option(metavar="PRICE", help="Per GB from the origin; with --network, times each edge.")
    ] = None,
    ttl: Annotated[str | None, Option(metavar="TIME", help="The TTL that you use, such as 6h or 1d.")] = None,
    network: o.Network = None,
    origin: o.Origin = None,
    edge_cost: o.EdgeCost = None,
    storage_prices: Annotated[
        str | None, Option(metavar="FILE", help="A table of node,storage_price, for single nodes.")
    ] = None,
    algorithms: o.Algorithms = None,
    step: Annotated[str, Option(metavar="TIME", help="Requests within one step share a fetch.")] = "1s",
    column: Annotated[
        list[str] | None,
        Option(
            metavar="WHAT=HEADING",
            help="The column of time, node, object, size, client, method or status. May be repeated.",
        ),
    ] = None,
    clients: Annotated[
        str | None, Option(metavar="FILE", help="A table from address, CIDR block or host suffix to node.")
    ] = None,
    date_order: Annotated[
        str | None, Option(metavar="ORDER", help="day-first or month-first, for dates like 01/02/2024.")
    ] = None,
    time_unit: Annotated[
        str | None, Option(metavar="UNIT", help="Of numeric times: s, ms, us, ns or d.")
    ] = None,
    gap: o.Gap = None,
    time_limit: o.TimeLimit = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    seed: o.Seed = None,
    solvers: o.Solvers = None,
    as_json: o.Json = False,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="A page if it ends in .html, else JSON.")
    ] = None,
) -> None:
    """Find the least that a log could have cost, and the best TTL.

    Try: cacheopt audit example:cdn --transfer-price 0.02 --storage-price 0.023 --ttl 30d
    """

    def work(progress: Watcher) -> Answer:
        return cacheopt.audit(
            logs,
            storage_price=storage_price,
            transfer_price=transfer_price,
            network=network,
            origin=origin,
            edge_cost=edge_cost,
            storage_prices=storage_prices,
            ttl=ttl,
            algorithms=algorithms,
            step=step,
            columns=dict(map(_column, column or [])),
            clients=clients,
            date_order=date_order,
            time_unit=time_unit,
            gap=gap,
            time_limit=o.time_limit_or_default(time_limit, solvers),
            workers=workers,
            scheduler=scheduler,
            seed=seed,
            solvers=solvers,
            progress=progress,
        )

    is_page = output is not None and output.suffix.lower() in (".html", ".htm")
    answer(work, as_json, output, write_page if is_page else None, [*logs, network, storage_prices, clients])


def _column(pair: str) -> tuple[str, str]:
    what, _, heading = pair.partition("=")
    if not heading.strip():
        raise InputError(f"--column {shown(pair)} must be WHAT=HEADING, such as node=issue_region")
    return what.strip().lower(), heading
