"""Rules that look at the weights of each layer and ignore the edges.

These are the only rules that can settle a tie with the goal, because they compare exactly.
"""

import cython
from cython.cimports.bicrest.methods.mean._node import (
    DEAD,
    FORCED,
    FREE,
    Goal,
    Node,
    Side,
    beyond_of,
    end_of,
    first_of,
    weight_of,
)
from cython.cimports.bicrest.methods.mean.bound._due import greatest_ratio, least_ratio
from cython.cimports.bicrest.model._exact import (
    Exact,
    Tally,
    compare,
    empty_tally,
    exact_mean,
    exact_sum,
    tally_add,
)
from cython.cimports.libc.math import INFINITY, ceil, fabs

# Floors are lowered by this share of the magnitudes behind them: about 40 times a double's error.
SLACK = cython.declare(cython.double, 1e-14)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def limit_by_means(node: Node, goal: cython.pointer[Goal]) -> cython.bint:
    """Set each layer's floor, and drop what is too light for it. Say whether a set may be left."""
    if not (_count_members(node, 0) and _count_members(node, 1)):
        return False
    if least_ratio(node) > greatest_ratio(node) * (1 + SLACK):  # Safe: no sizes fit the node.
        return False
    upper: Exact = _best_mean(node, 0)
    lower: Exact = _best_mean(node, 1)
    # Safe: no set of the node has a greater mean in either layer.
    if compare(exact_sum(upper, lower), goal.value) < goal.strict:
        return False
    best_upper: cython.double = _from_top(upper, node.sides[0].top)
    best_lower: cython.double = _from_top(lower, node.sides[1].top)
    slack: cython.double = SLACK * (fabs(goal.influence) + fabs(best_upper) + fabs(best_lower) + 1)
    node.high = min(node.high, best_upper + slack)
    node.low = max(node.low, goal.influence - best_lower - slack)
    if node.low > node.high:
        return False
    _set_floor(node, 0, node.low - slack, _mean_needed(goal, lower, node.sides[0].top))
    _set_floor(
        node, 1, goal.influence - node.high - slack, _mean_needed(goal, upper, node.sides[1].top)
    )
    _drop_too_light(node, 0)
    _drop_too_light(node, 1)
    return not node.failed


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _count_members(node: Node, layer: cython.int) -> cython.bint:
    side: cython.pointer[Side] = cython.address(node.sides[layer])
    side.fewest = max(side.fewest, side.forced)
    side.most = min(side.most, side.live + side.outside)
    return side.fewest <= side.most


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _from_top(mean: Exact, top: cython.longlong) -> cython.double:
    return (mean.whole - top) + mean.part / cython.cast(cython.double, mean.parts)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _mean_needed(goal: cython.pointer[Goal], other: Exact, top: cython.longlong) -> cython.double:
    """Return the goal less the other layer's best mean, rounded down.

    The whole parts cancel exactly, so a huge weight in one layer does not blur the other.
    """
    mean: cython.double = _from_top(goal.value, top + other.whole) - _from_top(other, other.whole)
    return mean - SLACK * (fabs(mean) + 1)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _best_mean(node: Node, layer: cython.int) -> Exact:
    """Take the forced vertices, then the heaviest free ones while they are needed or help."""
    side: cython.pointer[Side] = cython.address(node.sides[layer])
    tally: Tally = empty_tally()
    i: cython.int
    if side.forced:
        for i in range(first_of(node, layer), end_of(node, layer)):
            if node.state[i] == FORCED:
                tally_add(cython.address(tally), layer, node.weights[i], 1)
    _check_neutral(node, layer, cython.address(tally))
    for i in range(first_of(node, layer), end_of(node, layer)):
        if node.state[i] != FREE:
            continue
        if side.outside and node.weights[i] < side.beyond:
            break
        if tally.count[layer] >= side.fewest and (
            tally.count[layer] == side.most
            or node.weights[i] <= exact_mean(cython.address(tally), layer).whole
        ):
            break
        tally_add(cython.address(tally), layer, node.weights[i], 1)
    if side.outside:  # Safe: each vertex not yet taken is counted as the heaviest that it can be.
        tally_add(
            cython.address(tally), layer, side.beyond, max(side.fewest - tally.count[layer], 0)
        )
        if side.beyond > exact_mean(cython.address(tally), layer).whole:
            tally_add(cython.address(tally), layer, side.beyond, side.most - tally.count[layer])
    return exact_mean(cython.address(tally), layer)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _check_neutral(node: Node, layer: cython.int, forced: cython.pointer[Tally]) -> cython.void:
    """Note whether all free vertices weigh the same, and so do the forced ones on average."""
    side: cython.pointer[Side] = cython.address(node.sides[layer])
    side.neutral = side.top == side.bottom if side.outside else side.live == side.forced
    if side.neutral or side.outside:
        return
    first: cython.int = first_of(node, layer)
    last: cython.int = end_of(node, layer) - 1
    while node.state[first] != FREE:
        first += 1
    while node.state[last] != FREE:
        last -= 1
    side.neutral = node.weights[first] == node.weights[last] and (
        side.forced == 0 or compare(exact_mean(forced, layer), Exact(node.weights[last], 0, 1)) == 0
    )


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _set_floor(
    node: Node, layer: cython.int, floor: cython.double, needed: cython.double
) -> cython.void:
    """Take the best of two lower bounds on the mean and a third, the lightest live weight."""
    side: cython.pointer[Side] = cython.address(node.sides[layer])
    first: cython.int = first_of(node, layer)
    last: cython.int = end_of(node, layer) - 1
    heaviest: cython.longlong = side.beyond if side.outside else side.bottom
    lightest: cython.longlong = side.bottom
    if side.live:
        while node.state[first] == DEAD:
            first += 1
        while node.state[last] == DEAD:
            last -= 1
        heaviest = max(heaviest, node.weights[first])
        lightest = lightest if side.outside else node.weights[last]
    side.heaviest, side.level = heaviest - side.top, heaviest == lightest
    floor = max(floor, needed, cython.cast(cython.double, lightest - side.top))
    floor -= SLACK * (fabs(floor) + 1)
    if side.bonus < 0:  # a charge for the size limit keeps the weight at which profits begin
        side.bonus = min(side.bonus + side.rate * (floor - side.floor), 0)
    side.floor = floor


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _drop_too_light(node: Node, layer: cython.int) -> cython.void:
    """Limit the number of members, and drop the vertices that would sink the mean.

    Safe: the members' weights above the floor sum to at least 0. The heaviest free vertices give
    the greatest such sum for each count.
    """
    side: cython.pointer[Side] = cython.address(node.sides[layer])
    surplus: cython.double = _forced_surplus(node, layer)
    count: cython.int = side.forced
    i: cython.int
    side.fewest = max(side.fewest, _fewest_to_make_up(node, layer, -surplus))
    beside: cython.double = surplus  # the most that the other members of a free vertex can bring
    gain: cython.double
    for i in range(first_of(node, layer), end_of(node, layer)):
        if node.state[i] != FREE:
            continue
        gain = _above_floor(weight_of(node, i), side.floor)
        if count == side.most or (gain < 0 and surplus + gain < 0):
            break
        if side.outside and node.weights[i] < side.beyond:
            break
        surplus += gain
        count += 1
        if count < side.fewest or (gain > 0 and count < side.most):
            beside = surplus
    if side.outside and count < side.most:  # the rest are at best as heavy as `beyond`
        gain = _above_floor(beyond_of(node, layer), side.floor)
        room: cython.double = side.most - count
        if gain > 0:
            beside = surplus + gain * (room - 1)
        count += cython.cast(
            cython.int, room if gain >= 0 else min(room, max(surplus, 0) / -gain + 1e-3)
        )
    side.most = count
    node.failed |= count < side.fewest
    side.joinable = side.floor - beside - 1e-5 * fabs(beside) - SLACK * fabs(side.floor)
    if count == side.forced:
        side.joinable = INFINITY
    for i in range(end_of(node, layer) - 1, first_of(node, layer) - 1, -1):
        if count > side.forced and beside + _above_floor(weight_of(node, i), side.floor) >= 0:
            break
        if node.state[i] == FREE:
            node.drop(i)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _forced_surplus(node: Node, layer: cython.int) -> cython.double:
    surplus: cython.double = 0
    i: cython.int
    if node.sides[layer].forced:
        for i in range(first_of(node, layer), end_of(node, layer)):
            if node.state[i] == FORCED:
                surplus += _above_floor(weight_of(node, i), node.sides[layer].floor)
    return surplus


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _fewest_to_make_up(node: Node, layer: cython.int, deficit: cython.double) -> cython.int:
    """Count the members that a set needs, if the forced ones lie so far below the floor in all.

    Safe: with fewer, even the heaviest free vertices leave the mean below the floor.
    """
    side: cython.pointer[Side] = cython.address(node.sides[layer])
    count: cython.int = side.forced
    i: cython.int
    for i in range(first_of(node, layer), end_of(node, layer)):
        if deficit <= 0 or count == side.most or (side.outside and node.weights[i] < side.beyond):
            break
        if node.state[i] == FREE:
            deficit -= _above_floor(weight_of(node, i), side.floor)
            count += 1
    gain: cython.double = _above_floor(beyond_of(node, layer), side.floor)
    if deficit > 0 and side.outside and gain > 0:
        count += cython.cast(cython.int, min(ceil(deficit / gain), side.most - count))
    return count


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _above_floor(weight: cython.double, floor: cython.double) -> cython.double:
    """Round up by enough to cover the errors in a sum of 2**31 such terms."""
    return weight - floor + 1e-6 * fabs(weight - floor)
