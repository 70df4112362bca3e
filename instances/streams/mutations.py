"""How the ratio lab draws, mutates and shrinks these instances."""

from operator import itemgetter

from cacheopt.instances.mutations.names import Names, Pointers
from cacheopt.instances.mutations.numbers import Gaps, WholeNumbers
from cacheopt.instances.mutations.records import Records
from cacheopt.instances.mutations.space import Space
from cacheopt.instances.streams import generators

_CLIPS = Names("clips.id", "requests.clip")
_MOST_STEPS = 200  # an online algorithm is called in each

SPACE = Space(
    sized="requests",
    size=12,
    starts=[generators.small, generators.bursts],
    parts={
        Records("requests"): 2,
        _CLIPS: 0.3,
        Pointers(_CLIPS, "requests.clip"): 0.5,
        Gaps("requests.time", last=_MOST_STEPS): 4,
        WholeNumbers("requests.time", "capacity", "clips.length", most=_MOST_STEPS): 4,
    },
    longest=lambda size: {"clips": size},
    tidy=lambda data: data["requests"].sort(key=itemgetter("time")),
)
