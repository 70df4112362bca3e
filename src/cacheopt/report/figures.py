"""What all pictures share: colours, safe labels, axes and saving."""

import io
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cacheopt.errors import InputError
from cacheopt.saving import PathLike, replacing
from cacheopt.tables import printable

# From Okabe and Ito's palette, which readers with colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
INK, GREY = "#222222", "#BBBBBB"
_STYLE: Any = {
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}
MOST_NAMES = 60
_SUFFIXES = (".png", ".svg", ".pdf")


class Picture(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        return self.png(dpi=80)

    def png(self, dpi: int) -> bytes:
        image = io.BytesIO()
        with _rendering():
            self.savefig(image, format="png", dpi=dpi)
        return image.getvalue()


@contextmanager
def new_figure(width: float = 9, height: float = 4.5) -> Iterator[Picture]:
    """Draw inside this block: there a `$` in a user's name is a dollar sign, not mathematics."""
    with matplotlib.rc_context(_STYLE):
        yield Picture(figsize=(width, height), layout="constrained")


def label(text: str) -> str:
    """A user's name, short enough for an axis."""
    text = printable(text)
    return text if len(text) <= 28 else text[:27] + "…"


def name_rows(axes: Axes, names: Collection[str], *, ruled: bool = False) -> None:
    """Write each row's name beside it, if there is room for all."""
    if len(names) <= MOST_NAMES:
        axes.set_yticks(range(len(names)), list(names), fontsize=8)
        if ruled:
            axes.grid(axis="y", color="#EEEEEE")


def whole_ticks(axis: Axis) -> None:
    axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def check_picture_name(path: PathLike) -> None:
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot tell the format from the name {path}. End it in {' or '.join(_SUFFIXES)}")


def save_figure(figure: Figure, path: PathLike) -> None:
    check_picture_name(path)
    image = io.BytesIO()  # on a full disk, Matplotlib's PDF writer would fail with an error of its own
    with _rendering():
        figure.savefig(image, format=Path(path).suffix.lower()[1:], dpi=130)
    with replacing(path) as scratch:
        scratch.write_bytes(image.getvalue())


@contextmanager
def _rendering() -> Iterator[None]:
    """Some labels are made only now, and a name may have letters that the font lacks."""
    with warnings.catch_warnings(), matplotlib.rc_context({"text.parse_math": False}):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield
