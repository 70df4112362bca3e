"""What a worker does with a batch: each object becomes a `spacetime` instance, priced by the checker."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import msgspec
import numpy as np

from cacheopt.analysis.audit.demand import Demand
from cacheopt.api.creating import generate
from cacheopt.api.own_code import algorithm_of
from cacheopt.api.running import run_algorithm
from cacheopt.api.setup import new_search
from cacheopt.budget import Budget, Stopped
from cacheopt.compiled import Ints, interpreted_if
from cacheopt.costs import cost_unit
from cacheopt.errors import NotApplicable, located, shown
from cacheopt.exact.search import Search
from cacheopt.instances.price import Price
from cacheopt.instances.spacetime import Request, SpaceTime, SpaceTimePlan
from cacheopt.problems import problem_named
from cacheopt.problems.entry import resolve
from cacheopt.solvers.settings import Settings
from cacheopt.solvers.solver import Solver

_REQUESTS_IN_A_BATCH = 3000
_OVERHEAD = 25  # of an object, in requests


class Item(NamedTuple):
    name: str
    nodes: Ints
    times: Ints
    seconds: float


@dataclass(frozen=True)
class Batch:
    template: SpaceTime
    items: dict[int, Item]  # by the object's number
    settings: Settings
    seconds: float
    is_tiny: bool = False  # the whole audit, so that it need not wait for the compiler


class Priced(NamedTuple):
    """A plan for one GB."""

    storage: float
    transfer: float
    by_node: dict[int, float]
    hits: int
    bound: float = 0.0
    proved: bool = False
    short_after: float | None = (
        None  # seconds, if the gap was not reached; infinite if time was not the cause
    )


def work_of(demand: Demand, objects: Ints) -> Ints:
    """Roughly, in requests."""
    return np.diff(demand.first)[objects] + _OVERHEAD


def batches_of(demand: Demand, objects: Ints) -> list[Ints]:
    """Runs of about equal work. They do not depend on the number of workers, so neither does the result."""
    work = work_of(demand, objects)
    # After each batch all objects are added up, which must stay cheap beside the batch.
    before = (np.cumsum(work) - work) // max(_REQUESTS_IN_A_BATCH, len(demand.gigabytes) // 50)
    return np.split(objects, np.flatnonzero(np.diff(before)) + 1) if len(objects) else []


def item_of(demand: Demand, number: int, name: str, seconds: float) -> Item:
    rows = slice(demand.first[number], demand.first[number + 1])
    return Item(name, demand.node[rows], demand.time[rows], seconds)


def solve_batch(batch: Batch) -> dict[int, Priced | str]:
    """For each object that there was time for, its plan or why it has none."""
    problem, network = problem_named("spacetime"), batch.template.network
    solve, answers = resolve(problem.solve), dict[int, Priced | str]()
    unit = cost_unit([*network.arcs.values(), *network.storage_cost.values()])
    for number, instance, solver in _instances(batch):
        search = Search(partial(problem.check, instance), unit, solver)  # the case is known to be feasible
        try:
            with suppress(Stopped), interpreted_if(batch.is_tiny):
                solve(instance, search)
        except NotApplicable as refusal:
            answers[number] = str(refusal)
        if search.plan is not None and search.price is not None:
            spent = solver.budget.elapsed if solver.budget.exhausted else math.inf
            answers[number] = _priced(instance, search.plan, search.price)._replace(
                bound=search.bound,
                proved=search.status == "optimal",
                short_after=None if search.good_enough(search.cost, search.bound) else spent,
            )
    return answers


def run_batch(batch: Batch, algorithm: Any, end: int) -> dict[int, Priced | str]:
    """A last request at the origin makes the algorithm pay for its copies until the log ends."""
    name, entry = algorithm_of(problem_named("spacetime"), algorithm)
    answers: dict[int, Priced | str] = {}
    for number, instance, solver in _instances(batch, Request(batch.template.origin, end)):
        with located(f"object {shown(batch.items[number].name)}"):
            result = run_algorithm(instance, name, entry, {}, solver)
        if result.price is not None:
            priced = _priced(instance, result.plan, result.price)
            answers[number] = priced._replace(hits=priced.hits - 1)
        elif not result.stopped_by:
            answers[number] = str(result.reason)
    return answers


def load_solver() -> None:
    """Gives a new worker its imports and kernels before any time is shared out."""
    instance = generate("spacetime", "cloud", 100)
    search = new_search(instance, Solver(Settings(gap=0.01, threads=1), Budget()))
    resolve(problem_named("spacetime").solve)(instance, search)


def _instances(batch: Batch, *closing: Request) -> Iterator[tuple[int, SpaceTime, Solver]]:
    budget, network = Budget(batch.seconds), batch.template.network
    for number, item in batch.items.items():
        if budget.exhausted:
            return
        requests = map(Request, (network.nodes[node] for node in item.nodes.tolist()), item.times.tolist())
        instance = msgspec.structs.replace(batch.template, requests=(*requests, *closing))
        vars(instance)["network"] = network  # with its shortest paths, which are then found once
        yield number, instance, Solver(replace(batch.settings, threads=1), budget.part(item.seconds))


def _priced(instance: SpaceTime, plan: SpaceTimePlan, price: Price) -> Priced:
    network = instance.network
    index, by_node = network.paths.index, defaultdict[int, float](float)
    for hold in plan.holds:
        by_node[index[hold.node]] += network.storage_cost[hold.node] * (hold.end - hold.start)
    for send in plan.transfers:
        by_node[index[send.target]] += network.arcs[send.source, send.target]
    arrivals = {(send.target, send.time) for send in plan.transfers if send.target != network.origin}
    misses = len(arrivals & {(request.node, request.time) for request in instance.requests})
    return Priced(
        price.parts["storage"], price.parts["transfer"], dict(by_node), len(instance.requests) - misses
    )
