"""A network with named nodes and priced edges."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from cacheopt.errors import InputError, shown, suggestion
from cacheopt.instances.networks.draft import Draft, Link, Point
from cacheopt.instances.networks.edge_costs import edge_costs, stated_costs
from cacheopt.instances.records import Edge


@dataclass(frozen=True)
class Topology:
    nodes: dict[str, Point | None]  # by name, in the file's order: (longitude, latitude) or (x, y), if given
    edges: tuple[Edge, ...]  # no loops; of parallel edges, the cheapest
    directed: bool
    shared_labels: dict[str, list[str]] = field(default_factory=dict)  # the names of the nodes with each

    def hint(self, name: str) -> str:
        """One sentence for a user who gave a name that no node has."""
        if name in self.shared_labels:
            return (
                f"That label repeats, so give an id: {', '.join(map(shown, self.shared_labels[name][:12]))}."
            )
        return suggestion(name, self.nodes)


def topology_of(draft: Draft, edge_cost: str | None) -> Topology:
    draft.require_known_ends()
    costs = edge_costs(draft, edge_cost)
    directed = draft.directed
    if directed is None:  # counting hops does not open a one-way link to the other direction
        stated = None
        with suppress(InputError):  # hops is the way out for a file whose own costs cannot be used
            stated = stated_costs(draft) if edge_cost == "hops" else None
        arcs = _cheapest(draft.links, stated or costs, directed=True)
        directed = any(cost != arcs.get((target, source), cost) for (source, target), cost in arcs.items())
    names = _names(draft.labels)
    shared_labels: dict[str, list[str]] = {}
    for node, label in draft.labels.items():
        if label and names[node] != label:
            shared_labels.setdefault(label, []).append(names[node])
    return Topology(
        {name: draft.points.get(node) for node, name in names.items()},
        tuple(
            Edge(names[source], names[target], cost)
            for (source, target), cost in _cheapest(draft.links, costs, directed).items()
        ),
        directed,
        shared_labels,
    )


def _cheapest(links: Sequence[Link], costs: Sequence[float], directed: bool) -> dict[tuple[str, str], float]:
    cheapest: dict[tuple[str, str], float] = {}
    for link, cost in zip(links, costs, strict=True):
        ends = link.source, link.target
        if not directed and ends[::-1] in cheapest:
            ends = link.target, link.source
        if link.source != link.target and cost < cheapest.get(ends, math.inf):
            cheapest[ends] = cost
    return cheapest


def _names(labels: dict[str, str]) -> dict[str, str]:
    """The label, or the id if the label repeats. An id that is another node's label gets a # in front."""
    uses = Counter(labels.values())
    names = {node: label for node, label in labels.items() if label and uses[label] == 1}
    taken = set(names.values())
    for node in labels:
        if node not in names:
            name = node
            while name in taken or (name != node and name in labels):
                name = f"#{name}"
            names[node] = name
            taken.add(name)
    return {node: names[node] for node in labels}
