"""The profit that a set must have to meet the goal, given its node's interval and sizes.

The influence is not linear in the members, as each layer's sum is divided by its size. The price
bound needs a linear condition, and what that gives away is the interval's width times the range of
the ratio of the sizes. So narrowing both shrinks it far faster than narrowing either.
"""

import cython
from cython.cimports.bicrest.methods.mean._node import Goal, Node, Side
from cython.cimports.libc.math import INFINITY, fabs, isfinite

# Terms are lowered by this share of the magnitudes behind them: about 40 times a double's error.
SLACK = cython.declare(cython.double, 1e-14)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def interval_width(node: Node, goal: cython.pointer[Goal]) -> cython.double:
    """Return how far the two means together must rise above their floors."""
    floors: cython.double = node.sides[0].floor + node.sides[1].floor
    return max(goal.influence - floors - 1e-15 * (fabs(goal.influence) + fabs(floors)), 0)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def least_ratio(node: Node) -> cython.double:
    return max(
        node.least_ratio, node.sides[0].fewest / cython.cast(cython.double, node.sides[1].most)
    )


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def greatest_ratio(node: Node) -> cython.double:
    return min(
        node.greatest_ratio, node.sides[0].most / cython.cast(cython.double, node.sides[1].fewest)
    )


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def is_ratio_fixed(node: Node) -> cython.bint:
    """Say whether the influence is linear in the members, so that the width gives nothing away."""
    return least_ratio(node) >= greatest_ratio(node)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def place_centres(node: Node, goal: cython.pointer[Goal]) -> cython.void:
    """Raise the centres above the floors, as far as the sizes let that leave the profit due at 0.

    When the layers' sizes are in the inverse ratio of their rates, what one mean loses along the
    interval the other gains. The nearer the sizes must be to that, the less the width matters. Any
    centres give a valid bound. These stop a little short, or rounding would make the due negative.
    """
    upper: cython.pointer[Side] = cython.address(node.sides[0])
    lower: cython.pointer[Side] = cython.address(node.sides[1])
    least: cython.double = least_ratio(node)
    greatest: cython.double = greatest_ratio(node)
    upper.centre, lower.centre = upper.floor, lower.floor
    if upper.rate > 0 and lower.rate > 0 and least < greatest:
        ratio: cython.double = min(max(lower.rate / upper.rate, least), greatest)
        step: cython.double = interval_width(node, goal) * (1 - 1e-9) / (greatest - least)
        upper.centre += step * (ratio - least)
        lower.centre += step * (greatest - ratio) * least / ratio


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def open_width(node: Node, goal: cython.pointer[Goal]) -> cython.double:
    """Return the part of the interval's width that the placed centres do not make up for."""
    if is_ratio_fixed(node):
        return 0
    upper: cython.double = node.sides[0].centre - node.sides[0].floor
    lower: cython.double = node.sides[1].centre - node.sides[1].floor
    return interval_width(node, goal) - upper - lower


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def profit_due(node: Node, goal: cython.pointer[Goal]) -> cython.double:
    """Return a profit that every set of the node has, if it meets the goal.

    Safe: both means are above their floors, together by the width. The profit is linear in how the
    two share that rise, so it is least when one of them takes it all.
    """
    width: cython.double = interval_width(node, goal)
    due: cython.double = min(_least_profit(node, width, 0), _least_profit(node, 0, width))
    layer: cython.int
    for layer in range(2):
        if goal.strict and node.sides[1 - layer].level:
            gain: cython.double = node.sides[layer].rate * _least_surplus(node, goal, layer)
            due = max(due, gain - 1e-6 * fabs(gain) + _least_profit(node, 0, 0))  # rounded down
    return due if isfinite(due) else -INFINITY


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _least_profit(
    node: Node, upper_rise: cython.double, lower_rise: cython.double
) -> cython.double:
    """Bound the profit of a set whose means are this far above the floors.

    Safe: it is linear in the two sizes, so it is least at a corner of the polygon that their limits
    and those of their ratio enclose. At each corner one layer is as small or as large as it can be.
    """
    upper: cython.double = _member_profit(cython.address(node.sides[0]), upper_rise)
    lower: cython.double = _member_profit(cython.address(node.sides[1]), lower_rise)
    return min(_least_at_ends(node, 0, upper, lower), _least_at_ends(node, 1, lower, upper))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _member_profit(side: cython.pointer[Side], rise: cython.double) -> cython.double:
    """Return the profit at a weight this far above the floor, rounded down."""
    lift: cython.double = side.centre - side.floor
    each: cython.double = side.rate * (rise - lift) + side.bonus
    return each - SLACK * (side.rate * (rise + lift) + fabs(side.bonus))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _least_at_ends(
    node: Node, layer: cython.int, own: cython.double, other: cython.double
) -> cython.double:
    """Try a layer's least and greatest size. A member earns `own` there, and `other` opposite."""
    side: cython.pointer[Side] = cython.address(node.sides[layer])
    opposite: cython.pointer[Side] = cython.address(node.sides[1 - layer])
    # The opposite layer has from `least` to `greatest` members for each member of this one.
    least: cython.double = least_ratio(node) if layer else 1 / greatest_ratio(node)
    greatest: cython.double = greatest_ratio(node) if layer else 1 / least_ratio(node)
    sizes: cython.double[2] = [
        max(side.fewest, opposite.fewest / greatest),
        min(side.most, opposite.most / least),
    ]
    lowest: cython.double = INFINITY
    k: cython.int
    for k in range(2):
        others: cython.double = min(opposite.most, sizes[k] * greatest)
        if other > 0:
            others = max(opposite.fewest, sizes[k] * least)
        slack: cython.double = SLACK * (fabs(own) * sizes[k] + fabs(other) * others)
        lowest = min(lowest, own * sizes[k] + other * others - slack)
    return lowest


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _least_surplus(node: Node, goal: cython.pointer[Goal], layer: cython.int) -> cython.double:
    """Bound the weight above a layer's floor, when the goal is strict and the other layer level.

    Safe: the other mean is a whole number, so this one must exceed a fraction with the goal's
    denominator. The weights above that fraction then sum to at least one part.
    """
    other: cython.double = node.sides[1 - layer].heaviest
    mean: cython.double = goal.influence - other - 1e-15 * (fabs(goal.influence) + fabs(other))
    return 1.0 / goal.value.parts - max(node.sides[layer].floor - mean, 0) * node.sides[layer].most
