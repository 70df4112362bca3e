"""Distances as whole numbers of steps, so that the flow's arithmetic is exact and its bound is a proof."""

import math
from typing import NamedTuple

import numpy as np

from cacheopt.compiled import Floats

_MOST_STEPS = 2**50  # potentials stay within a few times the first flow's cost, and so below 2**53


class Ruler(NamedTuple):
    """It never overstates a distance: one that is no whole number of steps is rounded down."""

    step: float
    nudge: float  # 1/2 if all distances are whole numbers of steps but for noise, else 0
    longest: float  # longer distances are cut to this


def ruler_for(trips: Floats, known_cost: float, unit: float | None) -> Ruler:
    """The finest ruler for a flow that starts with `trips`. No optimum makes a trip above `known_cost`."""
    longest = 2 * known_cost
    finest = max(float(np.minimum(trips, longest).sum()), longest) / _MOST_STEPS
    if unit is not None and unit >= finest:
        return Ruler(unit, 0.5, longest)
    return Ruler(2.0 ** math.ceil(math.log2(max(finest, 1e-320))), 0.0, longest)


def in_steps(ruler: Ruler, distances: Floats) -> Floats:
    return np.floor(np.minimum(distances, ruler.longest) / ruler.step + ruler.nudge)
