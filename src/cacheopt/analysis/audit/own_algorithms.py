"""`--algorithm`: any other algorithm, run on each object's instance as `run` would."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from cacheopt.analysis.audit.answer import PolicyCost
from cacheopt.analysis.audit.batches import Batch, batches_of, item_of, run_batch
from cacheopt.analysis.audit.case import Case
from cacheopt.analysis.audit.ledger import Ledger
from cacheopt.analysis.workers.job import Failure, Job
from cacheopt.analysis.workers.pool import Pool
from cacheopt.analysis.workers.portable import portable
from cacheopt.budget import Budget, Progress
from cacheopt.errors import shown
from cacheopt.solvers.settings import Settings


def price_algorithm(
    case: Case, name: str, algorithm: Any, ledger: Ledger, settings: Settings, pool: Pool, budget: Budget
) -> PolicyCost:
    """Its plans are also offered to the ledger, so that no policy can seem to beat the optimum."""
    demand, names = case.demand, case.log.object_names
    if isinstance(algorithm, str):
        algorithm = portable(algorithm)
    else:
        pool = Pool()  # a class from a notebook or a script does not exist in another process

    def jobs() -> Iterator[Job]:
        for batch in batches_of(demand, np.arange(len(names))):
            items = {number: item_of(demand, number, names[number], math.inf) for number in batch.tolist()}
            yield Job(
                run_batch, (Batch(case.template, items, settings, budget.remaining), algorithm, demand.end)
            )

    storage, transfer, hits, done = np.zeros(len(names)), np.zeros(len(names)), 0, 0
    for _, answers in pool.results(enumerate(jobs()), budget):
        if isinstance(answers, Failure):
            return PolicyCost(name, reason=f"{name} failed: {answers.reason}")
        for number, priced in answers.items():
            if isinstance(priced, str):
                return PolicyCost(name, reason=f"Object {shown(names[number])}: {priced}")
            ledger.offer(number, priced)
            storage[number], transfer[number], hits = priced.storage, priced.transfer, hits + priced.hits
        done += len(answers)
        budget.report(Progress(name, done=done, total=len(names)))
    if done < len(names):
        return PolicyCost(name, reason=f"{name} was stopped after {done:,} of {len(names):,} objects.")
    return PolicyCost(
        name, math.fsum(storage * demand.gigabytes), math.fsum(transfer * demand.gigabytes), hits
    )
