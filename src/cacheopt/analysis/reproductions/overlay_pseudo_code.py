"""XMDT and HDT as Unger and Cidon's appendices print them, for small trees, with each slip as a switch.

With no slip they are optimal. The names of scenarios and sums are the paper's. The first node is the root.
"""

from collections.abc import Iterator, Sequence
from math import inf, isnan
from typing import Literal, NamedTuple

from cacheopt.graphs.dijkstra import paths_from
from cacheopt.graphs.rooted_tree import rooted_tree
from cacheopt.instances.overlay import Overlay

Slip = Literal["inverted tests", "sum3 from sum1", "multicast in xn", "subtraction", "bi for bn"]
Costs = dict[str, float]  # of a subtree and its edge, in each scenario

_SCENARIOS = ("xn", "xi", "in", "io", "bn", "bi", "bo")
_ANY = ("xn", "xi", "bn", "bi")  # what a child may do under a node that has multicast to give


class _Vertex(NamedTuple):
    node: int
    children: list[int]
    subtree: list[int]
    edge: Costs  # what the edge above it pays


def xmdt(instance: Overlay, slip: Slip | None = None) -> float:
    network, costs = instance.network, dict[int, Costs]()
    for i, children, _, edge in _leaves_first(instance):
        below, subtracts = [costs[c] for c in children], slip == "subtraction"
        quiet = 0 if network.must_join[i] == (slip == "inverted tests") else inf
        sum1, sum2, sum3 = _sum(below, "xn"), _sum(below, "xn", "xi"), _sum(below, *_ANY)
        if slip == "sum3 from sum1":
            sum3 = sum1 + _sum(below[-1:], *_ANY)
        min1 = network.storage_cost[i] + sum3
        min2 = _one_apart(below, "bn", ("xn", "bn"), subtracts) + quiet
        min3 = _one_apart(below, "bo", _ANY, subtracts)
        min4 = _one_apart(below, "in", ("xn",), subtracts) + quiet
        min5 = _one_apart(below, "io", ("xn", "xi"), subtracts)
        inside = {
            "xn": sum1 + quiet + (edge["xi"] - edge["xn"] if slip == "multicast in xn" and below else 0),
            "xi": sum2,
            "in": min(min1, min2, min3, min4, min5),
            "io": min(min1, min3, min5),
            "bn": min(min1, min2, min3),
            "bi": sum3,
            "bo": min(min1, min3),
        }
        costs[i] = {name: edge[name] + inside[name] for name in _SCENARIOS}
    return float(costs[0]["in"])


def hdt(instance: Overlay, slip: Slip | None = None) -> float:
    network, costs, subtrees = instance.network, dict[tuple[int, int], Costs](), dict[int, list[int]]()
    for i, children, subtree, edge in _leaves_first(instance):
        subtrees[i], quiet = subtree, inf if network.must_join[i] else 0
        fees = network.unicast_demand[i] * paths_from(network.graph, i).distance
        for j in sorted(range(network.node_count), key=lambda j: j not in subtree):
            others = [costs[k, j] for k in children if j not in subtrees[k]]
            if j == i:
                inside = dict.fromkeys(
                    ("in", "io", "bn", "bo"), network.storage_cost[i] + _sum(others, *_ANY)
                )
            elif j in subtree:
                inside = _served_from_below(
                    next(costs[k, j] for k in children if j in subtrees[k]), others, quiet
                )
            else:
                inside = _served_from_above(others, quiet, slip)
            costs[i, j] = {name: fees[j] + edge[name] + inside.get(name, inf) for name in _SCENARIOS}
            for name in ("bn", "bi", "bo") if j not in subtree else ():
                costs[i, j][name] = min(costs[i, server][name] for server in [j, *subtree])
    return float(min(costs[0, j]["in"] for j in range(network.node_count)))


def _served_from_below(serving: Costs, others: list[Costs], quiet: float) -> Costs:
    sum4 = serving["in"] + _sum(others, "xn") + quiet
    sum5 = serving["io"] + _sum(others, "xn", "xi")
    sum6 = serving["bn"] + _sum(others, "xn", "bn") + quiet
    sum7 = min(serving["bn"], serving["bi"]) + _sum(others, *_ANY)
    sum8 = serving["bo"] + _sum(others, *_ANY)
    fed = min(sum8, min(serving["bn"], serving["bi"]) + _one_apart(others, "bo", _ANY))
    return {
        "in": min(sum4, sum5, sum6, fed),
        "io": min(sum5, fed),
        "bn": min(sum6, fed),
        "bi": sum7,
        "bo": fed,
    }


def _served_from_above(below: list[Costs], quiet: float, slip: Slip | None) -> Costs:
    stored = "bi" if slip == "bi for bn" else "bn"
    with_minn = [child | {"minn": child[stored if child["bn"] < child["xn"] else "xn"]} for child in below]
    min2 = _one_apart(with_minn, "bn", ("minn",)) + quiet
    min3 = min(_one_apart(below, "bn", _ANY), _one_apart(below, "bi", _ANY))
    min4 = _one_apart(below, "bo", _ANY)
    outside = {"xn": _sum(below, "xn") + quiet, "xi": _sum(below, "xn", "xi")}
    return outside | {"bn": min(min2, min4), "bi": min3, "bo": min4}


def _sum(children: Sequence[Costs], *scenarios: str) -> float:
    return sum(float(min(child[name] for name in scenarios)) for child in children)


def _one_apart(children: list[Costs], scenario: str, rest: Sequence[str], subtracts: bool = False) -> float:
    """The least cost with one child in `scenario` and each of the others in the best of `rest`."""
    options = [inf]
    for place, child in enumerate(children):
        if subtracts:
            others = _sum(children, *rest) - _sum([child], *rest)
        else:
            others = _sum(children[:place] + children[place + 1 :], *rest)
        options += [] if isnan(others) else [child[scenario] + others]
    return min(options)


def _leaves_first(instance: Overlay) -> Iterator[_Vertex]:
    network = instance.network
    tree = rooted_tree(network.node_count, network.ends.tolist())
    for i in reversed(tree.order.tolist()):
        subtree = tree.order[tree.position[i] :][: tree.size[i]].tolist()
        update, multicast = 0.0, 0.0
        if i:
            update = network.update_cost[tree.parent_edge[i]]
            multicast = network.multicast_rate * network.cost[tree.parent_edge[i]]
        inside, total = network.update_rate[subtree].sum(), network.update_rate.sum()
        rates = {"x": inside, "i": total - inside, "b": total}
        edge = {name: update * rates[name[0]] + multicast * (name[1] != "n") for name in _SCENARIOS}
        yield _Vertex(i, [c for c in subtree if tree.parent[c] == i], subtree, edge)
