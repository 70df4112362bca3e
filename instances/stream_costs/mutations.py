"""How the ratio lab draws, mutates and shrinks these instances."""

from operator import itemgetter

from cacheopt.instances.mutations.numbers import Gaps, Numbers, WholeNumbers
from cacheopt.instances.mutations.records import Records
from cacheopt.instances.mutations.space import Space
from cacheopt.instances.stream_costs import generators

SPACE = Space(
    sized="requests",
    size=8,
    starts=[generators.small, generators.clients, generators.roomy],
    parts={
        Records("requests"): 2,
        Gaps("requests.time"): 3,
        WholeNumbers("requests.time", "capacity", "clip_length"): 4,
        Numbers("server_cost", "requests.cache_cost", "requests.direct_cost"): 3,
    },
    longest=lambda size: {},
    tidy=lambda data: data["requests"].sort(key=itemgetter("time")),
)
