"""What an audit takes for granted, in the words that its output uses."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from cacheopt.analysis import workers
from cacheopt.analysis.audit.case import Case
from cacheopt.analysis.audit.durations import in_words
from cacheopt.errors import shown
from cacheopt.tables import counted

_MOST_NOTICES = 20


def assumptions_of(case: Case) -> list[str]:
    log, tariff, network = case.log, case.tariff, case.template.network
    if tariff.topology is None:
        transfer = f"Each location fetches from the origin at {tariff.transfer_price:g} per GB"
    else:
        factor = "" if tariff.transfer_price is None else f" times {tariff.transfer_price:g}"
        transfer = (
            f"Any copy may serve any of the {counted(len(network.nodes), 'nodes')}, and a GB costs each "
            f"edge's price{factor}. The origin is {shown(network.origin)}"
        )
    storage = "Storage costs each node's own price per GB and 30 days"
    if tariff.storage_price is not None:
        storage = f"Storage costs {tariff.storage_price:g} per GB and 30 days"
        if own := len(tariff.storage_prices.keys() & set(network.nodes) - {network.origin}):
            storage += f", except at the {counted(own, 'nodes')} in --storage-prices"
    said = [
        f"{transfer}.",
        f"{storage}.",
        "The origin holds every object free, since every policy pays for that copy. Caches start empty.",
        "Policies pay for their copies until the log ends. The optimum knows every request in advance.",
        f"A step is {in_words(tariff.step)}. Within a step, a node fetches an object at most once.",
        "Each object counts at its largest logged size. A GB is 10^9 bytes."
        if log.has_sizes
        else "The log shows no sizes, so every object counts as 1 GB. --column size=HEADING names a column.",
    ]
    if not log.has_locations:
        said.append(
            "The log names no locations, so there is one cache. See --column node=HEADING and --clients."
        )
    return [
        *said,
        "Not modelled: capacity limits, latency, updates to objects, fees per request, bulk discounts.",
    ]


class _Notices(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.sentences: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        sentence = f"{record.getMessage().rstrip('.')}."
        if sentence not in self.sentences and len(self.sentences) < _MOST_NOTICES:
            self.sentences.append(sentence)


@contextmanager
def notices() -> Iterator[list[str]]:
    """Gathers what the readers had to assume, for whoever sees only the page or the JSON."""
    handler, logger = _Notices(), logging.getLogger("cacheopt")
    # News of the workers would make the answer depend on where it was worked out.
    handler.addFilter(lambda record: not record.name.startswith(workers.__name__))
    logger.addHandler(handler)
    try:
        yield handler.sentences
    finally:
        logger.removeHandler(handler)
