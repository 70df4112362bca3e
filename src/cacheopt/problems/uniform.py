from cacheopt.heuristics.uniform import guarantees
from cacheopt.instances.uniform import Uniform, UniformPlan
from cacheopt.instances.uniform.checker import check
from cacheopt.problems.entry import Algorithm, Family, Formulation, Problem

_NO_CAP = "no cap on copies"

PROBLEM = Problem(
    summary="which nodes hold one object in each period, when all distances are equal",
    instance=Uniform,
    plan=UniformPlan,
    check=check,
    solve="exact.uniform.solve:solve",
    play="heuristics.uniform.online:play",
    first_plan="exact.uniform.first_plan:first_plan",
    example="ordinary",
    default_formulation="compact",
    formulation_for={"min-cost-flow": "flow"},
    formulations={
        "textbook": Formulation("models.uniform.textbook", "a flow with arcs between all pairs of nodes"),
        "as-printed": Formulation(
            "models.uniform.as_printed",
            "textbook without node capacities, for plain instances: it can count a demand twice",
            bound_only=True,
        ),
        "flow": Formulation("models.uniform.flow", "a flow through one hub a period"),
        "compact": Formulation("models.uniform.compact", "holders and new copies: the smallest"),
    },
    algorithms={
        "replicate-all": Algorithm(
            "heuristics.uniform.replicate_all:ReplicateAll",
            "online",
            "copy to every node at once",
            _NO_CAP,
            guarantees.REPLICATE_ALL,
        ),
        "peak-threshold": Algorithm(
            "heuristics.uniform.peak:PeakThreshold",
            "online",
            "copy to the busiest empty node if this period's demand pays for it",
            _NO_CAP,
        ),
        "peak-always": Algorithm(
            "heuristics.uniform.peak:PeakAlways",
            "online",
            "copy to the busiest empty node in every period",
            _NO_CAP,
            guarantees.PEAK_ALWAYS,
        ),
        "counter": Algorithm(
            "heuristics.uniform.counter:Counter",
            "online",
            "copy to a node once its demand so far would have paid for it",
            _NO_CAP,
            guarantees.COUNTER,
        ),
        "random-counter": Algorithm(
            "heuristics.uniform.counter:RandomCounter",
            "online",
            "counter with a random threshold at each node",
            _NO_CAP,
            guarantees.RANDOM_COUNTER,
        ),
        "closed-form": Algorithm(
            "exact.uniform.closed_form:closed_form",
            "exact",
            "copy at once wherever total demand pays for it",
            "no storage costs and no cap",
        ),
        "dp": Algorithm(
            "exact.uniform.dp:dp", "exact", "a table over all sets of holders", "at most 16 nodes"
        ),
    },
    families={
        "uniform": Family(
            "instances.uniform.generators:uniform",
            "size nodes and periods; `extended` adds storage costs and a cap",
            12,
        ),
        "plain": Family(
            "instances.uniform.generators:plain", "size demands at `nodes`, with free storage", 20
        ),
        "small": Family("instances.uniform.generators:small", "up to five nodes, with every oddity", 5),
    },
)
