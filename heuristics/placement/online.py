"""The online protocol, and the simulation that turns an algorithm's decisions into a plan."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Protocol

from cacheopt.errors import AlgorithmError, NotApplicable, shown
from cacheopt.heuristics.outcome import Outcome, blamed
from cacheopt.instances.placement import Demand, Network, Placement
from cacheopt.instances.placement.instance import Holders
from cacheopt.instances.placement.plan import Decision, plan_from
from cacheopt.solvers.solver import Solver

MAX_PERIODS = 1_000_000


class OnlineAlgorithm(Protocol):
    """Constructed as `Algorithm(network, **params)`.

    If it has a method `details(instance)`, that is called at the end for further keys of the result.
    """

    def serve(self, period: int, demands: Sequence[Demand], holders: Holders) -> Decision:
        """Called in every period, with its positive demands and the holders of the period before."""


def require_few_periods(instance: Placement) -> None:
    if instance.periods > MAX_PERIODS:
        raise NotApplicable(
            f"takes at most {MAX_PERIODS:,} periods, not {instance.periods:,}. Use longer ones"
        )


def shares_of_time(solver: Solver, steps_left: int) -> Iterator[float]:
    """The seconds for one step, then more for each further try, since a step without a plan ends the run."""
    # A solver may overrun a little, and the plan must still be put together.
    yield (seconds := 0.8 * solver.budget.remaining / steps_left)
    while 0 < seconds < solver.budget.remaining:
        yield (seconds := 4 * seconds)


def play(instance: Placement, create: Callable[[Network], OnlineAlgorithm]) -> Outcome:
    require_few_periods(instance)
    algorithm = create(instance.network)
    holders: dict[str, Sequence[str]] = dict(instance.initial_holders)
    decisions = []
    for period in range(1, instance.periods + 1):
        demands = tuple(instance.demands_by_period.get(period, ()))
        try:
            decision = _checked(algorithm.serve(period, demands, MappingProxyType(holders)), instance.network)
        except Exception as error:
            raise blamed(error, f"period {period}") from error
        holders |= {item: tuple(nodes) for item, nodes in decision.holders.items()}
        decisions.append(decision)
    details = dict(algorithm.details(instance)) if hasattr(algorithm, "details") else {}
    return Outcome(plan_from(instance, decisions), details=details)


def _checked(decision: Decision, network: Network) -> Decision:
    """A copy that the algorithm cannot change later. Limits and paths are left to the checker."""
    if not isinstance(decision, Decision) or not all(isinstance(field, Mapping) for field in decision):
        raise AlgorithmError(f"serve must return a Decision of dicts, not {shown(decision)}")
    holders = {}
    for item, nodes in decision.holders.items():
        _require_known("object", item, network.objects)
        if isinstance(nodes, str) or not hasattr(nodes, "__iter__"):
            raise AlgorithmError(f"the holders of {shown(item)} must be a list of nodes, not {shown(nodes)}")
        holders[item] = sorted({_require_known("node", node, network.nodes) for node in nodes})
        if not holders[item]:
            raise AlgorithmError(f"the last copy of {shown(item)} was deleted")
    for pair, node in (*decision.servers.items(), *decision.sources.items()):
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise AlgorithmError(f"servers and sources have the keys (node, object), not {shown(pair)}")
        _require_known("node", pair[0], network.nodes)
        _require_known("object", pair[1], network.objects)
        _require_known("node", node, network.nodes)
    return Decision(holders, dict(decision.servers), dict(decision.sources))


def _require_known(kind: str, name: str, known: Mapping[str, object]) -> str:
    if not isinstance(name, str) or name not in known:
        raise AlgorithmError(f"there is no {kind} {shown(name)}")
    return name
