"""A plan that takes no search: keep the initial copies."""

from cacheopt.instances.uniform import Hold, Uniform, UniformPlan


def first_plan(instance: Uniform) -> UniformPlan:
    kept = (node for node in instance.network.nodes if node in instance.network.initial_copies)
    return UniformPlan(tuple(Hold(node, 1, instance.periods) for node in kept))
