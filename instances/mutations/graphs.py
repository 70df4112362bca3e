"""Changing the list of `edges`, each with a `source`, a `target` and a `cost`."""

import random
from collections.abc import Iterator

from cacheopt.instances.mutations.fields import Data, edited, slots
from cacheopt.instances.mutations.names import Names

ENDS = ("edges.source", "edges.target")


class Graph:
    """`visits` is a field such as "requests.node": a new node seldom matters until one points at it."""

    def __init__(self, nodes: Names, visits: str | None = None) -> None:
        self._nodes, self._visits = nodes, visits

    def mutate(self, data: Data, rng: random.Random) -> None:
        edges = data["edges"]
        if not edges:
            return
        edge, anywhere = rng.choice(edges), rng.choice(self._nodes.all(data))
        match rng.choice(["split", "split", "leaf", "link", "rewire", "cut", "bypass"]):
            case "split":
                middle = self._new_node(data, edge["source"], rng)
                part = round(edge["cost"] * rng.choice([0.5, rng.random()]), 2)
                edges.append(edge | {"source": middle, "cost": round(edge["cost"] - part, 2)})
                edge.update(target=middle, cost=part)
            case "leaf":
                edges.append(edge | {"source": anywhere, "target": self._new_node(data, anywhere, rng)})
            case "link":
                edges.append(edge | {"source": anywhere, "target": rng.choice(self._nodes.all(data))})
            case "rewire":
                edge[rng.choice(["source", "target"])] = anywhere
            case "cut":
                edges.remove(edge)
            case "bypass":
                self._bypass(data, anywhere)

    def simpler(self, data: Data) -> Iterator[Data]:
        yield from (edited(data, self._bypass, node) for node in self._nodes.all(data))
        edges = data["edges"]
        yield from (data | {"edges": edges[:gone] + edges[gone + 1 :]} for gone in range(len(edges)))

    def _new_node(self, data: Data, like: str, rng: random.Random) -> str:
        node = self._nodes.add_like(data, like)
        if self._visits and (visits := slots(data, self._visits)):
            visit = rng.choice([rng.choice(visits), visits[-1]])
            if rng.random() < 0.5:
                visit.set(node)
            else:
                data[self._visits.partition(".")[0]].append(visit.record | {visit.key: node})
        return node

    def _bypass(self, data: Data, node: str) -> None:
        """Replace a node of degree two by one edge as long as both of its own."""
        both = [edge for edge in data["edges"] if node in (edge["source"], edge["target"])]
        both.sort(key=lambda edge: edge["source"] == node)
        ends = [edge[end] for edge in both for end in ("source", "target") if edge[end] != node]
        if len(both) == len(ends) == 2:
            self._nodes.remove(data, node)
            cost = round(both[0]["cost"] + both[1]["cost"], 2)
            data["edges"].append(both[0] | {"source": ends[0], "target": ends[1], "cost": cost})


def keep_simple(data: Data) -> None:
    """Drop loops, and all but the first of parallel edges."""
    first: dict[object, Data] = {}
    for edge in data["edges"]:
        ends = (edge["source"], edge["target"])
        if ends[0] != ends[1]:
            first.setdefault(ends if data.get("directed") else frozenset(ends), edge)
    data["edges"] = list(first.values())
