"""Exact means and influences in 64-bit integers.

Preconditions: |weight| < 2**61, and fewer than 2**31 vertices. A sum is kept as two halves of the
weights' bits, so each half stays below 2**62. An influence is kept as a mixed number whose
denominator, the product of the layer sizes, stays below 2**60. Nothing is ever cross-multiplied.
"""

from fractions import Fraction
from typing import TYPE_CHECKING

import cython
from cython.cimports.bicrest.model._views import Ints, Longs

if TYPE_CHECKING:
    from cython.cimports.bicrest.model._exact import Exact, Tally


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def empty_tally() -> Tally:
    tally: Tally = cython.declare(Tally)
    layer: cython.int
    for layer in range(2):
        tally.high[layer] = tally.low[layer] = tally.count[layer] = 0
    return tally


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def tally_add(
    tally: cython.pointer[Tally], layer: cython.int, weight: cython.longlong, sign: cython.int
) -> cython.void:
    """Count a vertex in (sign 1) or out again (sign -1)."""
    tally.high[layer] += sign * (weight >> 31)
    tally.low[layer] += sign * (weight & 0x7FFFFFFF)
    tally.count[layer] += sign


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def exact_mean(tally: cython.pointer[Tally], layer: cython.int) -> Exact:
    """Divide a layer's sum by its count, which must be positive, by long division."""
    count: cython.longlong = tally.count[layer]
    quotient: cython.longlong = tally.high[layer] // count
    rest: cython.longlong = tally.high[layer] % count
    if rest < 0:  # C rounds toward zero
        quotient -= 1
        rest += count
    rest = (rest << 31) + tally.low[layer]
    return Exact(quotient * 0x40000000 * 2 + rest // count, rest % count, count)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def exact_sum(first: Exact, second: Exact) -> Exact:
    """Add two means."""
    parts: cython.longlong = first.parts * second.parts
    part: cython.longlong = first.part * second.parts + second.part * first.parts
    return Exact(first.whole + second.whole + part // parts, part % parts, parts)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def exact_influence(tally: cython.pointer[Tally]) -> Exact:
    return exact_sum(exact_mean(tally, 0), exact_mean(tally, 1))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def compare(first: Exact, second: Exact) -> cython.int:
    """Return the sign of first - second, by expanding both as continued fractions."""
    sign: cython.int = 1
    while first.whole == second.whole:
        if first.part == 0 or second.part == 0:
            return sign * ((first.part > 0) - (second.part > 0))
        first = Exact(first.parts // first.part, first.parts % first.part, first.part)
        second = Exact(second.parts // second.part, second.parts % second.part, second.part)
        sign = -sign
    return sign if first.whole > second.whole else -sign


def influence_of(
    weights: Longs,
    uppers: cython.int,
    members: Ints,
) -> Fraction:
    """Return the influence of a set that has a member in each layer."""
    tally: Tally = empty_tally()
    i: cython.Py_ssize_t
    for i in range(members.shape[0]):
        tally_add(cython.address(tally), members[i] >= uppers, weights[members[i]], 1)
    if tally.count[0] == 0 or tally.count[1] == 0:
        raise ValueError("a set needs both layers to have an influence")
    value: Exact = exact_influence(cython.address(tally))
    return value.whole + Fraction(value.part, value.parts)
