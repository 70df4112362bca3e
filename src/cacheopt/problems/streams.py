from cacheopt.heuristics.streams import guarantees
from cacheopt.instances.streams import Streams, StreamsPlan
from cacheopt.instances.streams.checker import check
from cacheopt.problems.entry import Algorithm, Family, Formulation, Problem

PROBLEM = Problem(
    summary="which blocks of playing clips one cache keeps, for the lowest peak of fetches",
    instance=Streams,
    plan=StreamsPlan,
    check=check,
    solve="exact.streams.solve:solve",
    play="heuristics.streams.online:play",
    first_plan="exact.streams.first_plan:first_plan",
    example="evening-film",
    default_formulation="reuse",
    formulations={
        "reuse": Formulation("models.streams.reuse", "a binary for each request and block"),
        "textbook": Formulation("models.streams.textbook", "another name for reuse"),
    },
    algorithms={
        "shortest-gaps": Algorithm(
            "exact.streams.solve:solve", "exact", "bisect on the peak; the smallest gaps are the hits"
        ),
        "greedy-interval": Algorithm(
            "heuristics.streams.greedy:GreedyInterval",
            "online",
            "keep the shortest intervals, and each clip's start in an auxiliary buffer",
            guarantee=guarantees.GREEDY_INTERVAL,
        ),
        "lookahead-greedy": Algorithm(
            "heuristics.streams.greedy:LookaheadGreedy",
            "online",
            "keep the shortest intervals, and the lowest blocks in the room left",
            guarantee=guarantees.LOOKAHEAD_GREEDY,
        ),
    },
    families={
        "film": Family("instances.streams.generators:film", "one clip of `length`, with `capacity`", 100),
        "library": Family("instances.streams.generators:library", "several `clips`, with `capacity`", 100),
        "bursts": Family("instances.streams.generators:bursts", "one short clip, very uneven gaps", 12),
        "small": Family("instances.streams.generators:small", "up to three tiny clips, with every oddity", 5),
    },
)
