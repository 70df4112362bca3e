"""The paper prints no integer program for one cache, so `textbook` is another name for `reuse`."""

import pyomo.environ as pyo

from cacheopt.instances.streams import Streams
from cacheopt.models.streams import reuse
from cacheopt.models.streams.reuse import read_plan, size

__all__ = ["build", "read_plan", "size"]


def build(instance: Streams) -> pyo.ConcreteModel:
    model = reuse.build(instance)
    model.name = "streams/textbook"
    return model
