"""The online protocol, and the simulation that turns an algorithm's decisions into a plan."""

from collections.abc import Callable, Iterable, Mapping, Set
from types import MappingProxyType
from typing import NamedTuple, Protocol

from cacheopt.costs import ROUNDING
from cacheopt.errors import AlgorithmError, NotApplicable, shown
from cacheopt.heuristics.outcome import Outcome, blamed
from cacheopt.instances.uniform import Hold, Network, Uniform, UniformPlan

MAX_PERIODS = 10_000_000


class Decision(NamedTuple):
    """The nodes that get a copy and those that lose theirs, before the period's demand is served."""

    copy: Iterable[str] = ()
    delete: Iterable[str] = ()


class OnlineAlgorithm(Protocol):
    """Constructed as `Algorithm(network, **params)`.

    If it has a method `details(instance)`, that is called at the end for further keys of the result.
    """

    def serve(self, period: int, demands: Mapping[str, float], holders: Set[str]) -> Decision:
        """Called in every period. `demands` leaves out the nodes that have no record in it."""


def reaches(amount: float, threshold: float) -> bool:
    """Without rounding noise, so that ten demands of 0.1 reach 1."""
    return amount >= threshold * (1 - ROUNDING)


def require_no_cap(network: Network) -> None:
    if network.max_copies < len(network.nodes):
        raise NotApplicable(
            f"never deletes, so it cannot keep to max_copies of {network.max_copies}. Use solve, or no cap"
        )


def play(instance: Uniform, create: Callable[[Network], OnlineAlgorithm]) -> Outcome:
    network = instance.network
    algorithm = create(network)
    if instance.periods > MAX_PERIODS:
        raise NotApplicable(
            f"an online algorithm takes at most {MAX_PERIODS:,} periods, not {instance.periods:,}. "
            "Use longer periods, or solve"
        )
    held_since = {node: 1 for node in network.nodes if node in network.initial_copies}
    holds: list[Hold] = []
    for period in range(1, instance.periods + 1):
        demands = MappingProxyType(instance.demands_by_period.get(period, {}))
        try:
            holds += _apply(algorithm.serve(period, demands, held_since.keys()), period, held_since, network)
        except Exception as error:
            raise blamed(error, f"period {period}") from error
    holds += (Hold(node, start, instance.periods) for node, start in held_since.items())
    details = dict(algorithm.details(instance)) if hasattr(algorithm, "details") else {}
    return Outcome(UniformPlan(tuple(sorted(holds, key=lambda hold: hold.start))), details=details)


def _apply(decision: Decision, period: int, held_since: dict[str, int], network: Network) -> list[Hold]:
    """Change `held_since`, and return the holds that have ended."""
    if not isinstance(decision, Decision):
        raise AlgorithmError(f"serve must return a Decision, not {shown(decision)}")
    copied, deleted = _nodes(decision.copy, network), _nodes(decision.delete, network)
    for node in deleted:
        if node not in held_since or node in copied:
            flaw = "is both copied to and deleted" if node in copied else "has no copy to delete"
            raise AlgorithmError(f"{shown(node)} {flaw}")
    ended = [Hold(node, held_since.pop(node), period - 1) for node in deleted]
    for node in copied:
        held_since.setdefault(node, period)
    if not held_since:
        raise AlgorithmError("the last copy was deleted")
    if len(held_since) > network.max_copies:
        raise AlgorithmError(f"{len(held_since)} nodes hold a copy, but max_copies is {network.max_copies}")
    return [hold for hold in ended if hold.start <= hold.end]


def _nodes(named: Iterable[str], network: Network) -> dict[str, None]:
    if isinstance(named, str) or not hasattr(named, "__iter__"):
        raise AlgorithmError(f"a Decision takes lists of nodes, not {shown(named)}")
    nodes = dict.fromkeys(named)
    for node in nodes:
        if node not in network.replication_cost:
            raise AlgorithmError(f"there is no node {shown(node)}")
    return nodes
