"""Newton steps for the rates and the bonuses, from the fractional solution of a node.

The prices give way to a multiplier only slowly, so those steps are too short, and get momentum.
It carries over to the next node, which is most often a child that has the same way to go.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.bicrest.methods.mean._node import Goal, Node, Side
from cython.cimports.bicrest.methods.mean.bound._due import (
    greatest_ratio,
    is_ratio_fixed,
    least_ratio,
    place_centres,
    profit_due,
)
from cython.cimports.libc.math import exp, fabs, log

if TYPE_CHECKING:
    from cython.cimports.bicrest.methods.mean.bound._multipliers import (
        charge_of,
        profit_at_floor,
        scale_at,
        spread_of,
    )

# A multiplier that moves the same way again keeps this share of its last step. A bonus that no
# vertex answers has gone too far in the first iterations, and comes back ever faster.
RATE_MOMENTUM = cython.declare(cython.double, 0.8)
BONUS_MOMENTUM = cython.declare(cython.double, 0.5)
UNANSWERED_MOMENTUM = cython.declare(cython.double, 1.1)
# Each layer keeps this part of the greatest profits. From further out the rates return too slowly.
LEAST_PART = cython.declare(cython.double, 0.003)
# Slopes are taken over this change in the logarithm of a rate.
PROBE = cython.declare(cython.double, 0.01)


@cython.final
@cython.cclass
class Multipliers:
    """The last steps, and the curvature of the smoothed bound, which the tuner measures.

    `loose` sums a layer's shares that a small change of profit would move, and `loose_squares`
    those times the square of the weight above the floor and the charge. If the step `scales_prices`
    too, a value moves by what the vertex pays instead, and `loose_payments` has those squares.

    The steps know nothing of connectivity. Where that decides the bound, `follows_sizes` is set,
    and the rates stay near the inverse ratio of the sizes, where they are at the best set.
    """

    if TYPE_CHECKING:
        loose: list[float]
        loose_squares: list[float]
        loose_payments: list[float]
        rate_step: float  # in the logarithm of the upper rate
        bonus_steps: list[float]  # in temperatures
        follows_sizes: bool
        scales_prices: bool

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def balance_rates(
        self, node: Node, goal: cython.pointer[Goal], scale: cython.double
    ) -> cython.void:
        """Shift the rates toward the layer with less surplus, and keep their scale."""
        if is_ratio_fixed(node):
            _set_rates(node, goal, least_ratio(node), scale)
            return
        ratio: cython.double = node.sides[1].rate / node.sides[0].rate
        step: cython.double = 1.5 * _rate_step(self, node, goal, ratio, scale)
        self.rate_step = _with_momentum(self.rate_step, step, RATE_MOMENTUM, 0.2)
        moved: cython.double = ratio * exp(-self.rate_step)
        moved = _stop_at(least_ratio(node), ratio, _stop_at(greatest_ratio(node), ratio, moved))
        if self.follows_sizes:
            sizes: cython.double = node.sides[0].mass / node.sides[1].mass
            moved = min(max(moved, min(sizes / 1.3, ratio * 1.2)), max(sizes * 1.3, ratio / 1.2))
        _set_rates(node, goal, moved, scale)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def move_bonus(self, node: Node, layer: cython.int) -> cython.void:
        """Reward members while the fractional solution has too few, and charge while too many.

        Only a limit near the query's own is charged for. One that follows from the floor says what
        the rate says already, and the two would work against each other.
        """
        side: cython.pointer[Side] = cython.address(node.sides[layer])
        if side.bonus > 0 or (side.bonus == 0 and side.mass < side.fewest):
            side.bonus = max(side.bonus + _bonus_step(self, node, layer, side.fewest), 0)
        elif side.bonus < 0 or (side.mass > side.most + 1e-6 and side.limit // 2 <= side.most):
            side.bonus = min(side.bonus + _bonus_step(self, node, layer, side.most), 0)
        if 2 * side.mass < cython.cast(cython.double, side.forced) + side.most:
            # A charge that leaves no vertex a profit has gone too far, and would heat the node.
            side.bonus = max(side.bonus, -side.rate * spread_of(node, layer))
        if side.bonus == 0:
            self.bonus_steps[layer] = 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _rate_step(
    multipliers: Multipliers,
    node: Node,
    goal: cython.pointer[Goal],
    ratio: cython.double,
    scale: cython.double,
) -> cython.double:
    """The bound has a kink at each limit of the ratio of the sizes, so both ways are probed."""
    above: cython.double = _set_rates(node, goal, ratio * exp(-PROBE), scale)
    below: cython.double = _set_rates(node, goal, ratio * exp(PROBE), scale)
    sign: cython.int = 1 if above < below else -1
    _set_rates(node, goal, ratio * exp(-sign * PROBE), scale)
    probed: Side[2] = [node.sides[0], node.sides[1]]
    fall: cython.double = _set_rates(node, goal, ratio, scale) - min(above, below)
    curvature: cython.double = 1e-300
    layer: cython.int
    for layer in range(2):
        side: Side = node.sides[layer]
        is_least: cython.bint = side.rate * spread_of(node, layer) < LEAST_PART * scale
        if is_least and probed[layer].rate < side.rate:
            return 0
        squares: cython.double = multipliers.loose_squares[layer]
        if multipliers.scales_prices:
            squares = (spread_of(node, layer) - charge_of(side)) ** 2
            curvature += PROBE * PROBE * multipliers.loose_payments[layer]
        curvature += (probed[layer].rate - side.rate) ** 2 * squares
        shift: cython.double = side.rate * (probed[layer].centre - side.centre)
        curvature += shift * shift * multipliers.loose[layer]
    return sign * PROBE * max(fall, 0) * node.temperature / curvature


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _set_rates(
    node: Node, goal: cython.pointer[Goal], ratio: cython.double, scale: cython.double
) -> cython.double:
    """Set the lower rate to `ratio` times the upper. Return the fractional solution's bound."""
    upper: cython.double = scale / scale_at(node, 1, ratio)
    _set_rate(cython.address(node.sides[0]), upper)
    _set_rate(cython.address(node.sides[1]), ratio * upper)
    place_centres(node, goal)
    total: cython.double = -profit_due(node, goal)
    layer: cython.int
    for layer in range(2):
        side: Side = node.sides[layer]
        total += (side.rate * side.rise + profit_at_floor(side)) * side.mass
    return total


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _stop_at(kink: cython.double, start: cython.double, end: cython.double) -> cython.double:
    """End a step at a kink that it would cross, unless it starts there."""
    crosses: cython.bint = min(start, end) < kink < max(start, end)
    return kink if crosses and fabs(start / kink - 1) > PROBE / 2 else end


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _bonus_step(
    multipliers: Multipliers, node: Node, layer: cython.int, size: cython.int
) -> cython.double:
    """Return the change that would bring the mass to a size, as shares are exponential in it."""
    change: cython.double = size - node.sides[layer].mass
    loose: cython.double = multipliers.loose[layer]
    last: cython.double = multipliers.bonus_steps[layer]
    step: cython.double = (
        log(1 + change / loose) if change > 0 else -log(1 - change / max(loose + change, 1))
    )
    if change > 0 and loose < 3:
        step = _with_momentum(last, step, UNANSWERED_MOMENTUM, 24)
    else:
        step = _with_momentum(last, step, BONUS_MOMENTUM, 6)
    multipliers.bonus_steps[layer] = step
    return step * node.temperature


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _with_momentum(
    last: cython.double, step: cython.double, momentum: cython.double, longest: cython.double
) -> cython.double:
    return min(max(step + (momentum * last if last * step > 0 else 0), -longest), longest)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _set_rate(side: cython.pointer[Side], rate: cython.double) -> cython.void:
    """The charge stays. Beside a light required vertex, it is most of every other's profit."""
    if side.bonus < 0:
        side.bonus *= rate / side.rate
    side.rate = rate
