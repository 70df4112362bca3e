"""A walk through a graph with named nodes. It needs no compiler, so loading an instance may use it."""

from collections import defaultdict
from collections.abc import Iterable


def depth_first(arcs: Iterable[tuple[str, str]], starts: Iterable[str], *, directed: bool) -> dict[str, str]:
    """The nodes that the starts lead to, in the order found, each with the first start that does."""
    successors = defaultdict(list)
    for tail, head in arcs:
        successors[tail].append(head)
        if not directed:
            successors[head].append(tail)
    found: dict[str, str] = {}
    for start in starts:
        waiting = [start]
        while waiting:
            if (node := waiting.pop()) not in found:
                found[node] = start
                waiting += reversed(successors[node])
    return found
