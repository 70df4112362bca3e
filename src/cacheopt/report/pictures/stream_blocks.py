"""What the pictures of streams share: blocks against time, where each request is a diagonal."""

from collections.abc import Iterable, Mapping

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.ticker import MaxNLocator

from cacheopt.instances.block_holds import Replay, Sliding
from cacheopt.instances.spans import without
from cacheopt.report.figures import BLUE, RED, SKY, whole_ticks

_MOST_THICK_LINES = 60


def draw_blocks(axes: Axes, length: int, times: Iterable[int], holds: list[Sliding]) -> None:
    """Block b at step t is the unit square from (t, b − 1). A hold is the area between two diagonals."""
    areas = []
    for hold in holds:
        low, high, top_start = (
            hold.first_block - 1,
            hold.last_block,
            hold.start + 1 + hold.last_block - hold.first_block,
        )
        left, right = hold.start + hold.duration, top_start + hold.duration
        areas.append([(hold.start, low), (left, low), (right, high), (top_start, high)])
    axes.add_collection(PolyCollection(areas, facecolor=SKY, alpha=0.45, linewidth=0, label="kept"))
    replay, distinct = Replay(holds), set(times)
    hits = {time: replay.hits(time) for time in distinct}
    misses = {time: without([(time, time + length)], hits[time]) for time in distinct}
    width = 1.6 if len(distinct) <= _MOST_THICK_LINES else 0.5
    for spans, colour, name in (hits, BLUE, "hit"), (misses, RED, "miss"):
        lines = [[(a, a - time), (b, b - time)] for time in spans for a, b in spans[time]]
        axes.add_collection(LineCollection(lines, color=colour, linewidth=width, label=name))
    axes.autoscale_view()
    axes.set_ylim(0, length)
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))


def draw_load(axes: Axes, load: Mapping[int, float], name: str) -> None:
    """`load` has the value from each of its steps on, in order."""
    axes.fill_between(list(load), list(load.values()), step="post", color=RED, alpha=0.35, linewidth=0)
    axes.step(list(load), list(load.values()), where="post", color=RED, linewidth=1)
    whole_ticks(axes.xaxis)
    axes.set(xlabel="step", ylabel=name, ylim=(0, None))
