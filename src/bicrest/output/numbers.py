"""Exact numbers as floats and as text."""

import math
import sys
from fractions import Fraction


def nearest_float(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def float_above(value: Fraction) -> float:
    """Round up, so that a bound stays a bound."""
    near = max(nearest_float(value), -sys.float_info.max)
    return math.nextafter(near, math.inf) if near < value else near
