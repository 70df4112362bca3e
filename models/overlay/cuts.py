"""No flows at all: cuts in a layered digraph, added as they are found to be violated."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from cacheopt.budget import Budget
from cacheopt.compiled import Ints
from cacheopt.instances.overlay import Overlay
from cacheopt.models.overlay.core import core_model, read_plan, variable_count
from cacheopt.models.overlay.layers import Layers
from cacheopt.models.overlay.separation import ascent, violated_cuts

__all__ = ["LP_FIRST", "build", "read_plan", "refine", "refine_lp", "size"]

LP_FIRST = True


def build(instance: Overlay) -> pyo.ConcreteModel:
    """In the digraph of `layers`:

        Σ variables on the arcs of a cut ≥ 1      for each cut between a source and a demand
        Σ variables on the arcs into w ≤ 1        for each w in the multicast layer, and each reader's sink

    The second family gives a demand one copy. Without it, two sources could each update a different one.
    Of the first, the model starts with the cuts of a dual ascent, so it is a relaxation until refined.
    """
    layers = Layers(instance.network)
    m = core_model("overlay/cuts", instance, layers.sources)
    variables, costs = _by_column(m, layers), layers.costs()
    for column in np.flatnonzero(np.isinf(costs)):
        variables[column].setub(0)
    for column in layers.updates[costs[layers.updates] == 0]:
        variables[column].setlb(1)  # a free update arc does no harm, and need not be asked for by a cut
    m.one_way_in = pyo.ConstraintList()
    for columns in layers.single_entries():
        m.one_way_in.add(sum(variables[column] for column in columns) <= 1)
    m.cuts = pyo.ConstraintList()
    _add_cuts(m, variables, (cut for cut, _ in ascent(layers, costs, Budget())))
    return m


def refine(instance: Overlay, model: pyo.ConcreteModel) -> bool:
    layers = Layers(instance.network)
    variables = _by_column(model, layers)
    values = np.array([variable.value or 0.0 for variable in variables])
    return _add_cuts(model, variables, violated_cuts(layers, values, Budget()))


refine_lp = refine


def _add_cuts(m: pyo.ConcreteModel, variables: list[Any], cuts: Iterable[Ints]) -> bool:
    before = len(m.cuts)
    for cut in cuts:
        m.cuts.add(sum(variables[column] for column in cut.tolist()) >= 1)
    return len(m.cuts) > before


def _by_column(m: pyo.ConcreteModel, layers: Layers) -> list[Any]:
    joins = m.joins.values() if len(layers.joins) else ()
    return [*m.stores.values(), *m.multicast.values(), *m.updates.values(), *joins, *m.unicast.values()]


def size(instance: Overlay) -> int:
    return variable_count(instance, 0)
