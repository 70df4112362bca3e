"""Expiries worked out so that rounding never moves one across a step."""

import math

_PARTS_OF_A_STEP = 2**20


def without_noise(duration: float) -> float:
    """A quotient of prices without its rounding noise, so that 0.3 / 0.1 reaches step 3."""
    return float(f"{duration:.12g}")


def expiry_after(time: int, lease: float) -> float:
    """time + lease, but never rounded up to the next step, and such that 1 + 1/3 ties with 0 + 4/3."""
    if lease >= 2**53:
        return time + lease
    whole, part = divmod(lease, 1)
    last_step = time + whole
    expiry = last_step + round(part * _PARTS_OF_A_STEP) / _PARTS_OF_A_STEP
    return max(last_step, min(expiry, math.nextafter(last_step + 1, 0)))
