"""A plan on its network, twice: how the object is delivered, and how updates reach the copies."""

from collections.abc import Iterable
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from cacheopt.compiled import Floats, Ints
from cacheopt.graphs.dijkstra import paths_from
from cacheopt.graphs.rooted_tree import edges_above, rooted_tree
from cacheopt.instances.overlay import Overlay, OverlayPlan
from cacheopt.report.figures import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY, label
from cacheopt.report.layout import graph_layout

_MOST_NAMES = 50
_SOURCE_COLOURS = (RED, SKY, PURPLE)  # more sources than this share one


class _Canvas:
    def __init__(self, axes: Axes, instance: Overlay, places: Floats, title: str) -> None:
        self._axes, self._places = axes, places
        self._scale = min(1.0, max(0.15, (60 / len(places)) ** 0.5))
        axes.set_title(title, fontsize=10)
        axes.set_axis_off()
        axes.margins(0.08)
        self.edges(instance.network.ends, 0.8, color=GREY)
        self.nodes(np.arange(len(places)), 12, color=GREY)
        for name, place in zip(instance.ids, places, strict=True) if len(places) <= _MOST_NAMES else ():
            axes.annotate(label(name), place, (6, 5), textcoords="offset points", fontsize=7, zorder=5)

    def edges(self, ends: Ints, width: float, **style: Any) -> None:
        if len(ends):
            self._axes.add_collection(
                LineCollection(list(self._places[ends]), lw=width * self._scale, **style)
            )

    def nodes(self, nodes: Ints, area: float, **style: Any) -> None:
        if len(nodes):
            x, y = self._places[nodes].T
            self._axes.scatter(x, y, s=area * self._scale**2, zorder=3, **style)


def draw(figure: Figure, instance: Overlay, plan: OverlayPlan) -> None:
    network = instance.network
    places = graph_layout(network.node_count, network.ends.tolist())
    copies = np.array([instance.index[name] for name in plan.copies])
    figure.set_size_inches(10, 5.2)
    left, right = figure.subplots(1, 2)

    delivery = _Canvas(left, instance, places, f"{instance.delivery} delivery")
    forest = _ends(instance, plan.multicast_edges)
    readers = np.flatnonzero(network.unicast_demand)
    readers = np.setdiff1d(readers, forest) if network.exclusive else readers
    delivery.edges(forest, 4, color=BLUE, label="multicast")
    delivery.edges(
        _unicast_paths(instance, copies, readers), 2, color=ORANGE, linestyle="--", label="unicast"
    )
    delivery.nodes(copies, 150, marker="s", color=GREEN, label="copy")
    delivery.nodes(
        np.flatnonzero(network.must_join | (network.unicast_demand > 0)), 30, color=INK, label="consumer"
    )

    updates = _Canvas(right, instance, places, "updates")
    updates.nodes(copies, 150, marker="s", color=GREEN)
    few = len(network.sources) <= len(_SOURCE_COLOURS)
    groups = list(network.sources[:, None]) if few else [network.sources]
    for place, (sources, colour) in enumerate(zip(groups, cycle(_SOURCE_COLOURS))):
        name = f"source {label(instance.ids[sources[0]])}" if few else "sources"
        width = 2.5 * (len(groups) - place) - 0.5  # thinner trees lie on thicker ones
        updates.edges(_update_edges(instance, plan, copies, sources), width, color=colour)
        updates.nodes(sources, 110, marker="^", color=colour, edgecolor=INK, linewidth=0.5, label=name)
    figure.legend(loc="outside lower center", ncols=7, fontsize=9)


def _ends(instance: Overlay, edges: Iterable[Any]) -> Ints:
    pairs = {(instance.index[edge.source], instance.index[edge.target]) for edge in edges}
    return np.array(sorted(pairs), np.int64).reshape(-1, 2)


def _unicast_paths(instance: Overlay, copies: Ints, readers: Ints) -> Ints:
    network = instance.network
    last_arc, used = paths_from(network.graph, copies).arc, set()
    for v in readers:
        while last_arc[v] >= 0 and last_arc[v] // 2 not in used:
            used.add(last_arc[v] // 2)
            v = network.graph.tail[last_arc[v]]
    return network.ends[sorted(used)]


def _update_edges(instance: Overlay, plan: OverlayPlan, copies: Ints, sources: Ints) -> Ints:
    if plan.update_edges is None and instance.is_tree:
        ends = instance.network.ends
        tree = rooted_tree(len(instance.nodes), ends.tolist(), int(copies[0]))
        return ends[edges_above(tree, np.append(copies, sources))]
    origins = {instance.ids[source] for source in sources}
    return _ends(instance, (edge for edge in plan.update_edges or () if edge.origin in origins))
