"""A table with one edge a row: CSV, or Rocketfuel's `from to value`."""

import re
from contextlib import nullcontext, suppress

from cacheopt.errors import InputError, located, shown
from cacheopt.instances.files.table import Layout, TextTable, find_layout, table_under, with_decimal_points
from cacheopt.instances.files.text import note_lookalikes
from cacheopt.instances.networks.draft import Draft, Link
from cacheopt.instances.networks.edge_costs import attribute_named, cost_attribute

_ENDS = {
    "source": ["source", "src", "from", "u", "node1", "node_1", "node_a", "tail", "start", "origin", "a"],
    "target": [
        *["target", "dest", "to", "dst", "destination"],
        *["v", "node2", "node_2", "node_b", "head", "end", "b"],
    ],
}
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?")


def read(text: str, edge_cost: str | None) -> Draft:
    layout = _without_headings(text) or find_layout(text, _ENDS, list(_ENDS))
    if layout is None:
        raise InputError(
            f"is no network that can be read: it starts with {shown(text.lstrip()[:40])}. Give GML, GraphML, "
            "SNDlib, Rocketfuel, GT-ITM, node-link JSON, or a table with the headings source, target and cost"
        )
    table = table_under(layout, text)
    columns = _other_columns(table, edge_cost)
    if edge_cost is None and cost_attribute(list(columns)) is None:
        for heading, cells in columns.items():
            if all(map(_NUMBER.fullmatch, cells)):
                raise InputError(
                    f"no column is headed cost or length. Pass --edge-cost {shown(heading)} "
                    "if that is the one, or --edge-cost hops"
                )
    draft = Draft(directed=None)
    for row, (source, target) in enumerate(zip(table.texts("source"), table.texts("target"), strict=True)):
        attributes = {heading: cells[row] for heading, cells in columns.items()}
        draft.links.append(Link(source, target, attributes, f"line {table.lines[row]}"))
    draft.add_ends_as_nodes()
    note_lookalikes(draft.labels)
    return draft


def _without_headings(text: str) -> Layout | None:
    """The layout if the first line is two names and a number, and no headings follow it."""
    lines = [line.strip() for line in text[:20_000].split("\n")]
    content = [line for line in lines if line and not line.startswith("#")][:2]
    for delimiter in ";\t,| ":
        rows = [line.split(None if delimiter == " " else delimiter) for line in content]
        if rows and len(rows[0]) == 3 and all(_NUMBER.fullmatch(row[-1].strip(' "')) for row in rows):
            return Layout(delimiter, 0, ["source", "target", "cost"], {"source": 0, "target": 1})
    return None


def _other_columns(table: TextTable, edge_cost: str | None) -> dict[str, list[str]]:
    """By heading, with the decimal commas of the cost column resolved."""
    columns: dict[str, list[str]] = {}
    for position, heading in enumerate(table.layout.headings):
        if not heading or position in table.layout.positions.values():
            continue
        if heading in columns:
            raise InputError(f"line {table.layout.line}: two columns are headed {shown(heading)}. Rename one")
        cells = [row[position] if position < len(row) else "" for row in table.rows]
        columns[heading] = cells
    names = list(columns)
    with suppress(InputError) if edge_cost == "hops" else nullcontext():
        cost = (
            cost_attribute(names) if edge_cost in (None, "hops") else attribute_named(str(edge_cost), names)
        )
        if cost is not None:
            with located(f"column {shown(cost)}"):
                columns[cost] = list(with_decimal_points(columns[cost], table.layout.delimiter))
    return columns
