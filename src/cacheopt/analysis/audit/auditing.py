"""`audit`: read the log, price the policies, scan the TTLs, then close the gap to the optimum."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from cacheopt.analysis.audit.answer import Audit, BestTtl, Optimum, PolicyCost, TtlCost, Waste
from cacheopt.analysis.audit.assumptions import assumptions_of, notices
from cacheopt.analysis.audit.batches import load_solver
from cacheopt.analysis.audit.case import Case
from cacheopt.analysis.audit.durations import Duration, seconds_in
from cacheopt.analysis.audit.ledger import Ledger
from cacheopt.analysis.audit.optimum import Optimiser
from cacheopt.analysis.audit.own_algorithms import price_algorithm
from cacheopt.analysis.audit.pairs import MOST_NODES, Pairs
from cacheopt.analysis.audit.policies import Bill, Leases, built_in, fixed_ttl, play
from cacheopt.analysis.audit.tariff import tariff_of
from cacheopt.analysis.audit.ttl_scan import TtlScan
from cacheopt.analysis.workers.job import Job
from cacheopt.analysis.workers.pool import Pool
from cacheopt.api.own_code import algorithm_of
from cacheopt.api.setup import configured
from cacheopt.budget import Budget, Progress, Stopped, Watcher
from cacheopt.compiled import Floats, Ints, interpreted_if
from cacheopt.costs import ROUNDING
from cacheopt.instances.logs.reading import read_log
from cacheopt.problems import problem_named
from cacheopt.saving import PathLike
from cacheopt.solvers.settings import Settings
from cacheopt.status import Status

_TINY_REQUESTS = 2000
_CURVE_POINTS = 80
_WORST = 20


def audit(
    log: Any,
    *,
    storage_price: float | None = None,
    transfer_price: float | None = None,
    network: Any = None,
    origin: Any = None,
    edge_cost: str | None = None,
    storage_prices: PathLike | Mapping[str, float] | None = None,
    ttl: Duration | None = None,
    algorithms: Iterable[Any] | None = None,
    step: Duration = 1,
    columns: Mapping[str, str] | None = None,
    clients: PathLike | Mapping[str, str] | None = None,
    date_order: str | None = None,
    time_unit: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    seed: int | None = None,
    solvers: PathLike | None = None,
    progress: Watcher | None = None,
) -> Audit:
    """The least that a log could have cost, what each policy pays, and the best fixed TTL.

    `log` is a DataFrame, a path, several paths or `example:NAME`. `storage_price` is per GB and 30 days.
    `transfer_price` is per GB from the origin; with a `network` and its `origin` it multiplies the edge
    costs. `ttl` and `step` are seconds, a timedelta or text such as "6h". `algorithms` are as for `run`.

    `gap` is for the total. Once the log is read, the built-in policies are always priced; the rest ends with
    its best at `time_limit` or Ctrl-C, and runs in `workers` processes or on the Dask cluster at `scheduler`.
    """
    own_ttl = None if ttl is None else seconds_in("ttl", ttl)
    chosen = [algorithms] if isinstance(algorithms, str) or callable(algorithms) else algorithms or []
    own = {algorithm_of(problem_named("spacetime"), choice)[0]: choice for choice in chosen}
    with (
        configured(None, solvers, progress, time_limit=time_limit, gap=gap, seed=seed) as solver,
        notices() as said,
    ):
        tariff = tariff_of(network, origin, edge_cost, transfer_price, storage_price, storage_prices, step)
        with Pool(workers, scheduler) as pool:
            if network is not None:
                pool.warm_up(Job(load_solver))
            try:
                case = Case(read_log(log, columns, clients, date_order, time_unit, solver.budget), tariff)
            except Stopped as when:
                reason = f"The time limit ended the reading of the log {when}. Raise --time-limit"
                unknown = Optimum(Status.UNKNOWN, reason=reason, stopped_by="time-limit")
                return Audit(0, 0, 0, 0.0, {}, said, unknown, seconds=solver.budget.elapsed)
            answer = _unanswered(case)
            if obstacle := case.infeasibility():
                answer = replace(answer, optimum=Optimum(Status.INFEASIBLE, reason=obstacle))
            else:
                answer = _Auditor(case, solver.settings, pool, solver.budget).answered(answer, own_ttl, own)
        return replace(answer, assumptions=said + answer.assumptions, seconds=solver.budget.elapsed)


def _unanswered(case: Case) -> Audit:
    log = case.log
    duration = float(np.ptp(log.seconds)) if len(log.seconds) else 0.0
    counts = len(log.seconds), len(log.object_names), len(log.node_names)
    return Audit(*counts, duration, log.skipped, assumptions_of(case), Optimum(Status.UNKNOWN))


class _Auditor:
    def __init__(self, case: Case, settings: Settings, pool: Pool, budget: Budget) -> None:
        self._case, self._settings, self._pool, self._budget = case, settings, pool, budget
        self._is_tiny = len(case.log.seconds) <= _TINY_REQUESTS

    def answered(self, answer: Audit, ttl: float | None, own: dict[str, Any]) -> Audit:
        case = self._case
        self._budget.report(Progress("pricing the policies"))
        with interpreted_if(self._is_tiny):
            ledger = Ledger(case.demand, case.routes)
            policies = self._built_in_policies(ledger, ttl)
            best_ttl, bill = self._best_ttl(ledger)
        self._settle_pairs(ledger)
        priced = {policy.algorithm for policy in policies}
        own = {
            name: choice for name, choice in own.items() if not (isinstance(choice, str) and name in priced)
        }
        for left, (name, choice) in zip(range(len(own), 0, -1), own.items(), strict=True):
            share = self._budget.part(self._budget.remaining / (left + bool(len(ledger.open_beyond(0)))))
            policies.append(price_algorithm(case, name, choice, ledger, self._settings, self._pool, share))
        optimum = self._optimum(ledger)
        with interpreted_if(self._is_tiny):
            by_node = ledger.by_node()
        nodes, demand = case.template.network.nodes, case.demand
        return replace(
            answer,
            optimum=optimum,
            policies=policies,
            best_ttl=best_ttl,
            worst_objects=_worst(
                case.log.object_names, np.diff(demand.first), bill.storage + bill.transfer, ledger.cost
            ),
            worst_nodes=_worst(nodes, np.bincount(demand.node, minlength=len(nodes)), bill.by_node, by_node),
        )

    def _bill(self, leases: Leases, ledger: Ledger) -> Bill:
        bill = play(self._case.demand, self._case.routes, leases)
        ledger.offer_policy(leases, bill)
        return bill

    def _built_in_policies(self, ledger: Ledger, ttl: float | None) -> list[PolicyCost]:
        case, costs = self._case, []
        policies = built_in(case.demand, case.routes)
        if ttl is not None:
            policies["ttl"] = fixed_ttl(case.demand, case.routes, ttl / case.tariff.step)
        for name, leases in policies.items():
            bill = self._bill(leases, ledger)
            storage, transfer = float(bill.storage.sum()), float(bill.transfer.sum())
            costs.append(PolicyCost(name, storage, transfer, bill.hits, ttl if name == "ttl" else None))
        return costs

    def _best_ttl(self, ledger: Ledger) -> tuple[BestTtl, Bill]:
        demand, routes, step = self._case.demand, self._case.routes, self._case.tariff.step
        scan = TtlScan(demand, routes)
        best = scan.best()
        spread = np.geomspace(1, max(1, demand.end), _CURVE_POINTS).round().astype(np.int64)
        ttls = np.unique(np.append([0, best], spread))
        points = zip(ttls.tolist(), scan.storage(ttls).tolist(), scan.transfer(ttls).tolist(), strict=True)
        curve = [
            TtlCost(ttl * step, storage + transfer, storage, transfer) for ttl, storage, transfer in points
        ]
        bill = self._bill(fixed_ttl(demand, routes, best), ledger)
        storage, transfer = float(bill.storage.sum()), float(bill.transfer.sum())
        return BestTtl(best * step, storage + transfer, storage, transfer, bill.hits, curve), bill

    def _settle_pairs(self, ledger: Ledger) -> None:
        demand, network, objects = self._case.demand, self._case.template.network, ledger.open_beyond(0)
        objects = objects[np.diff(demand.first)[objects] == 2]
        if len(objects) and len(network.nodes) <= MOST_NODES:
            ledger.settle(Pairs(demand, network, objects))

    def _optimum(self, ledger: Ledger) -> Optimum:
        optimiser = Optimiser(self._case, ledger, self._settings, self._pool, self._budget)
        optimiser.run()
        storage, transfer = float(ledger.storage.sum()), float(ledger.transfer.sum())
        bound = storage + transfer - math.fsum(ledger.cost - ledger.bound)
        status = Status.OPTIMAL if optimiser.within(0) else Status.FEASIBLE
        stopped_by = None if optimiser.within(self._settings.gap) else optimiser.stopped_by
        return Optimum(status, storage + transfer, bound, storage, transfer, stopped_by=stopped_by)


def _worst(names: list[str], requests: Ints, cost: Floats, optimum: Floats) -> list[Waste]:
    waste = cost - optimum
    order = np.argsort(-waste, kind="stable")[:_WORST]
    wasteful = order[waste[order] > ROUNDING * cost[order]].tolist()
    return [Waste(names[at], int(requests[at]), float(cost[at]), float(optimum[at])) for at in wasteful]
