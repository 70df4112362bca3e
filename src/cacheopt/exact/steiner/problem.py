"""A Steiner problem on arrays, which remembers what its links stand for as reductions shrink it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cacheopt.compiled import Flags, Floats, Ints
from cacheopt.graphs.components import components
from cacheopt.graphs.digraph import Digraph, digraph


@dataclass(frozen=True)
class Problem:
    """Choose the cheapest links that give each terminal a path from the root, which is a terminal too.

    A link is an arc if `directed`, else an edge. A part is an original link's number, or a tuple of parts.
    """

    tail: Ints
    head: Ints
    cost: Floats
    terminal: Flags
    root: int
    directed: bool
    parts: NDArray[Any]  # what each link stands for
    bought: tuple[Any, ...] = ()  # the parts that were contracted
    paid: float = 0.0  # and their cost

    @property
    def node_count(self) -> int:
        return len(self.terminal)

    @property
    def link_count(self) -> int:
        return len(self.cost)

    @cached_property
    def terminals(self) -> Ints:
        return np.flatnonzero(self.terminal)

    @cached_property
    def graph(self) -> Digraph:
        """Link i is arc i. An edge is also arc i + link_count, the other way round."""
        if self.directed:
            return digraph(self.node_count, self.tail, self.head, self.cost)
        tails, heads = np.append(self.tail, self.head), np.append(self.head, self.tail)
        return digraph(self.node_count, tails, heads, np.append(self.cost, self.cost))

    def links_of(self, arcs: Ints | Flags) -> Flags:
        """Which links have one of their arcs among these."""
        chosen = np.zeros(len(self.graph.cost), np.bool_)
        chosen[arcs] = True
        return chosen if self.directed else chosen[: self.link_count] | chosen[self.link_count :]

    def original_links(self, links: Flags) -> Ints:
        """The solution of the original problem that these links stand for."""
        found, waiting = [], [*self.bought, *self.parts[links]]
        while waiting:
            part = waiting.pop()
            if isinstance(part, tuple):
                waiting += part
            else:
                found.append(part)
        return np.array(found, dtype=np.int64)

    def keep(self, links: Flags | Ints) -> "Problem":
        """With only these links, and only the terminals and the nodes that they touch."""
        tail, head, used = self.tail[links], self.head[links], self.terminal.copy()
        if links.dtype == np.bool_ and len(tail) == self.link_count:
            return self
        used[tail] = used[head] = True
        number = np.cumsum(used) - 1
        return replace(
            self,
            tail=number[tail],
            head=number[head],
            cost=self.cost[links],
            terminal=self.terminal[used],
            root=int(number[self.root]),
            parts=self.parts[links],
        )

    def contract(self, links: Ints) -> "Problem":
        """With these links, which form a forest, bought. The two ends of each become one terminal."""
        if not len(links):
            return self
        leader = components(self.node_count, self.tail[links], self.head[links])
        terminal = np.zeros_like(self.terminal)
        terminal[leader[self.terminal]] = terminal[leader[self.tail[links]]] = True
        return replace(
            self,
            tail=leader[self.tail],
            head=leader[self.head],
            terminal=terminal,
            root=int(leader[self.root]),
            bought=(self.bought, *self.parts[links]),
            paid=self.paid + float(self.cost[links].sum()),
        ).simple()

    def simple(self) -> "Problem":
        """Without loops and arcs into the root, and with the cheapest of parallel links."""
        first, second = self.tail, self.head
        if not self.directed:
            first, second = np.minimum(first, second), np.maximum(first, second)
        pair = first * self.node_count + second
        order = np.lexsort((self.cost, pair))
        cheapest = order[np.diff(pair[order], prepend=-1) != 0]
        useless = (first == second) | (self.directed & (second == self.root))
        return self.keep(cheapest[~useless[cheapest]])


def new_problem(
    node_count: int, tail: Ints, head: Ints, cost: Floats, root: int, terminals: Ints, *, directed: bool
) -> Problem:
    terminal = np.zeros(node_count, np.bool_)
    terminal[terminals] = terminal[root] = True
    return Problem(tail, head, cost, terminal, root, directed, np.arange(len(cost)).astype(object))
