"""A plan with blocks against time for the busiest clips, above the fetches at each step."""

from collections import Counter, defaultdict

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cacheopt.instances.streams import Streams, StreamsPlan
from cacheopt.instances.streams.checker import replayed
from cacheopt.report.figures import label
from cacheopt.report.pictures.stream_blocks import draw_blocks, draw_load

_MOST_CLIPS = 6


def draw(figure: Figure, instance: Streams, plan: StreamsPlan) -> None:
    times = defaultdict(list)
    for viewing in instance.viewings:
        times[instance.clips[viewing.clip]].append(viewing.time)
    clips = [clip for clip, _ in Counter({c: len(times[c]) for c in times}).most_common(_MOST_CLIPS)]
    figure.set_figheight(4.2 + 0.8 * len(clips))
    heights = [3 / len(clips) ** 0.7 for _ in clips] + [1]
    *rows, bottom = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for axes, clip in zip(rows, clips, strict=True):
        draw_blocks(axes, clip.length, times[clip], [hold for hold in plan.holds if hold.clip == clip.id])
        axes.set_ylabel(f"block of\n{label(clip.id)}", fontsize=9)
    if len(clips) < len(times):
        rows[0].set_title(f"the {len(clips)} most requested of {len(times):,} clips", fontsize=9)
    draw_load(bottom, replayed(instance, plan)[0], "fetches")
    bottom.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    if rows:
        figure.legend(*rows[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
