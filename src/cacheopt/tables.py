"""Results as small tables that read the same in a terminal and in a notebook."""

import html
import io
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rich.console import RenderableType

Cell = str | float | None

_FIGURE = re.compile(r"-|[-+]?\d[-+\d,.e]*%?( to \S+| or more)?")  # a number or a range, already written out


def printable(text: str) -> str:
    """A user's text with control characters spelled out, so that it cannot steer a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def cell_text(value: Cell) -> str:
    if value is None:
        return "-"
    if isinstance(value, str):
        return printable(value)
    if type(value) is int and abs(value) < 10**19:  # a step or a count, all of whose digits matter
        return f"{value:,}"
    return f"{value:,.0f}" if 1e9 <= abs(value) < 1e15 else f"{value:,.10g}"


def _column_texts(cells: Sequence[Cell]) -> list[str]:
    """Numbers get the same decimal places, unless some are too small beside the others for that."""
    texts = [cell_text(cell) for cell in cells]
    sizes = [abs(cell) for cell in cells if cell and not isinstance(cell, str)]
    if not sizes or any(isinstance(cell, str) for cell in cells) or any("e" in text for text in texts):
        return texts
    needed = max(len(text.partition(".")[2]) for text in texts)
    places = min(needed, max(0, 10 - len(f"{max(sizes):.0f}")))
    if places < needed and min(sizes) < 100 / 10**places:
        return texts
    return ["-" if cell is None else f"{cell:,.{places}f}" for cell in cells]


def counted(count: int, plural: str) -> str:
    singular = plural[:-3] + "y" if plural.endswith("ies") else plural.removesuffix("s")
    return f"{count:,} {singular if count == 1 else plural}"


def range_text(low: str, high: str) -> str:
    """A ratio that is known only between two ends, each written already. "-" is a missing one."""
    return low if low == high else f"{low} or more" if high == "-" else f"{low} to {high}"


def percent(fraction: float | None) -> str | None:
    return None if fraction is None else f"{100 * fraction:.3g}%"


@dataclass(frozen=True)
class Table:
    """With no `columns` there is no header. Every cell is shown as text, never as markup."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()

    def written_rows(self) -> list[Sequence[str]]:
        """Each cell as it is shown. Without headings, the cells of a column are not of one kind."""
        if not self.columns:
            return [[cell_text(cell) for cell in row] for row in self.rows]
        return list(zip(*map(_column_texts, zip(*self.rows, strict=True)), strict=True))

    def __rich__(self) -> "RenderableType":
        from rich import box, console, table, text

        grid = table.Table(box=box.SIMPLE_HEAD, show_header=bool(self.columns), show_edge=False)
        rows = self.written_rows()
        for index, cells in enumerate(zip(*rows, strict=True)):
            numeric = all(map(_FIGURE.fullmatch, filter(None, cells)))
            heading = text.Text(printable(self.columns[index]) if self.columns else "")
            grid.add_column(heading, justify="right" if numeric else "left", overflow="fold")
        for row in rows:
            grid.add_row(*map(text.Text, row))
        title = text.Text(printable(self.title), style="bold")
        notes = (text.Text(printable(note)) for note in self.notes)
        return console.Group(title, *([grid] if rows else []), *notes)

    def text(self) -> str:
        from rich.console import Console

        page = io.StringIO()
        Console(file=page, width=110, color_system=None, force_jupyter=False).print(self)
        return "\n".join(line.rstrip() for line in page.getvalue().splitlines())

    def html(self) -> str:
        def line(tag: str, cells: Sequence[Cell]) -> str:
            return "<tr>" + "".join(f"<{tag}>{_escaped(cell)}</{tag}>" for cell in cells) + "</tr>"

        head = f"<thead>{line('th', self.columns)}</thead>" if self.columns else ""
        body = "".join(line("td", row) for row in self.written_rows())
        notes = "".join(f"<p>{_escaped(note)}</p>" for note in self.notes)
        return f"<p><b>{_escaped(self.title)}</b></p><table>{head}<tbody>{body}</tbody></table>{notes}"


def _escaped(cell: Cell) -> str:
    # The span keeps a notebook from pairing two dollar signs into mathematics.
    return html.escape(cell_text(cell)).replace("$", "<span>$</span>")


class Answer(ABC):
    """What a public function returns: plain data for programs, a table for people."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""

    @abstractmethod
    def tables(self) -> list[Table]: ...

    @property
    def negative(self) -> bool:
        """Whether the answer is a no: infeasible, no plan, an invalid plan, a violated guarantee."""
        return False

    def __repr__(self) -> str:
        return "\n\n".join(table.text() for table in self.tables())

    def _repr_html_(self) -> str:
        return "".join(table.html() for table in self.tables())
