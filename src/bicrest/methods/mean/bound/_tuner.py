"""Lower the price bound: each iteration updates the prices, then the rates and the bonuses."""

import cython
from cython.cimports.bicrest.methods.mean._node import (
    DEAD,
    FORCED,
    FREE,
    Goal,
    Node,
    Side,
    end_of,
    first_of,
    weight_of,
)
from cython.cimports.bicrest.methods.mean.bound._bound import Bound
from cython.cimports.bicrest.methods.mean.bound._due import profit_due
from cython.cimports.bicrest.methods.mean.bound._multipliers import (
    Multipliers,
    charge_of,
    profit_at_floor,
    scale_at,
    spread_of,
)
from cython.cimports.bicrest.methods.mean.bound._prices import Pricer, far
from cython.cimports.libc.math import expf, fabs, sqrt

# The temperature stays between these shares of the greatest profits. Between them, it is set so
# that smoothing adds a little less than the bound.
COLDEST = cython.declare(cython.double, 0.002)
HOTTEST = cython.declare(cython.double, 0.05)

# Tuning has stalled when this many iterations at the present pace would not close the node.
PATIENCE = cython.declare(cython.double, 20)
# In a partial node most vertices have no good neighbour. They pay until their value is this share
# of the greatest profits below 0, so that those next to them soon learn not to count on them.
DEEPEST = cython.declare(cython.double, 0.2)
# A light vertex is this many times as far below its layer's floor as the heaviest is above it.
LIGHT = cython.declare(cython.double, 30)


@cython.final
@cython.cclass
class Tuner:
    """`total` estimates the bound, and `scale` sums the greatest profit of each layer."""

    def __init__(self, size: cython.int) -> None:
        self.pricer, self.multipliers = Pricer(size), Multipliers()
        self.total = self.scale = 0.0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def load(self, node: Node, bound: Bound) -> cython.void:
        """Start from the values of an evaluated bound."""
        i: cython.int
        for i in range(node.size):
            self.pricer.paid[i] = bound.paid[i]
            if node.state[i] == FREE:
                self.pricer.values[i] = bound.values[i]
            else:
                self.pricer.values[i] = far() if node.state[i] == FORCED else -far()
        self.total = bound.total
        self.scale = max(scale_at(node, node.sides[0].rate, node.sides[1].rate), 1e-12)
        self.pricer.deepest = DEEPEST * self.scale if node.partial else 0
        self.pricer.outside_offer = -30 * _full_scale(self, node)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def tune(self, node: Node, goal: cython.pointer[Goal]) -> cython.bint:
        """Iterate until it is time to fix vertices. Say whether the bound has stopped falling."""
        start: cython.double = self.total
        best: cython.double = start
        pace: cython.double = 0
        count: cython.int
        for count in range(1, 200):
            _iterate(self, node, goal)
            if self.total < 0 or node.failed:
                break
            gain: cython.double = max(best - self.total, 0)
            best = min(best, self.total)
            pace = gain if count == 1 else 0.6 * pace + 0.4 * gain
            if count >= 4 and pace * _patience(self, node) <= best:
                break
            if count >= 3 and best < 0.3 * start:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def share(self, i: cython.int) -> cython.float:
        """Return how much of a vertex is in the fractional solution."""
        if self.pricer.values[i] >= 0:
            return 1
        if self.pricer.values[i] < -12 * self.pricer.temperature:
            return 0
        return expf(self.pricer.values[i] / self.pricer.temperature)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _patience(tuner: Tuner, node: Node) -> cython.double:
    """Near the end, a split takes less off the bound the more members there are. So wait longer."""
    if node.temperature > 3.5 * COLDEST * tuner.scale:
        return PATIENCE
    return PATIENCE * min(1 + 0.08 * sqrt(node.sides[0].mass * node.sides[1].mass), 7)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _full_scale(tuner: Tuner, node: Node) -> cython.double:
    """Where no set fits the size limits, the bonuses must be free to outgrow the weights."""
    return tuner.scale + fabs(node.sides[0].bonus) + fabs(node.sides[1].bonus)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _iterate(tuner: Tuner, node: Node, goal: cython.pointer[Goal]) -> cython.void:
    _set_temperature(tuner, node)
    tuner.pricer.reprice_all(node)
    tuner.total = _measure(tuner, node, 0) + _measure(tuner, node, 1) - profit_due(node, goal)
    node.work += node.size
    if tuner.total >= 0:
        _move_multipliers(tuner, node, goal)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _set_temperature(tuner: Tuner, node: Node) -> cython.void:
    """Go only part of the way: the mass follows the temperature, so a whole step would swing."""
    scale: cython.double = _full_scale(tuner, node)
    last: cython.double = min(node.temperature, HOTTEST * scale)
    smoothing: cython.double = 1 + (node.sides[0].mass + node.sides[1].mass) / 2
    smoothing += node.sides[0].entropy + node.sides[1].entropy
    coldest: cython.double = _coldest(node, scale)
    fitting: cython.double = min(max(0.45 * tuner.total / smoothing, coldest), HOTTEST * scale)
    if last > 0:
        fitting = max(min(sqrt(fitting * last), 1.1 * last), 0.75 * last, coldest)
    tuner.pricer.temperature = node.temperature = fitting


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _coldest(node: Node, scale: cython.double) -> cython.double:
    """A light member lowers the floor, so profits may be far greater than their differences."""
    differences: cython.double = 0
    layer: cython.int
    if node.partial:
        return COLDEST * scale
    for layer in range(2):
        side: Side = node.sides[layer]
        lightest: cython.double = max(side.joinable, side.bottom - side.top)
        differences += side.rate * max(side.heaviest - lightest, 0)
    return COLDEST * min(max(0.3 * differences, 0.02 * scale), scale)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _measure(tuner: Tuner, node: Node, layer: cython.int) -> cython.double:
    """Sum up the fractional solution in a layer, and return the layer's part of the bound.

    Only warm vertices count. The others pay just enough to stay cold whatever the bonus is, so it
    would chase their shares without end.
    """
    side: cython.pointer[Side] = cython.address(node.sides[layer])
    warm: cython.float = tuner.pricer.least_warm()
    total: cython.double = 0
    mass: cython.double = 1e-9
    surplus: cython.double = 0
    losses: cython.double = 0
    loose: cython.double = 1
    charge: cython.double = charge_of(side[0])
    squares: cython.double = (spread_of(node, layer) - charge) ** 2
    payments: cython.double = 0
    i: cython.int
    for i in range(first_of(node, layer), end_of(node, layer)):
        value: cython.float = tuner.pricer.values[i]
        if value < warm:
            continue
        share: cython.double = tuner.share(i)
        gain: cython.double = weight_of(node, i) - side.floor
        mass += share
        surplus += share * gain
        losses -= share * min(value, 0)
        if value < node.temperature:
            loose += share
            squares += share * (gain - charge) ** 2
            payments += share * tuner.pricer.paid[i] ** 2
        if node.state[i] == FORCED:
            total += side.rate * gain + profit_at_floor(side[0]) - tuner.pricer.paid[i]
        else:
            total += max(value, 0)
    side.mass, side.rise, side.entropy = mass, surplus / mass, losses / node.temperature
    tuner.multipliers.loose[layer], tuner.multipliers.loose_squares[layer] = loose, squares
    tuner.multipliers.loose_payments[layer] = payments
    return total


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _move_multipliers(tuner: Tuner, node: Node, goal: cython.pointer[Goal]) -> cython.void:
    """Step the ratio of the rates and both bonuses, and bring the values up to date."""
    before: Side[2] = [node.sides[0], node.sides[1]]
    layer: cython.int
    tuner.multipliers.scales_prices = False
    if min(before[0].rate * spread_of(node, 0), before[1].rate * spread_of(node, 1)) > 0:
        tuner.multipliers.scales_prices = _has_light_vertex(node, 0) or _has_light_vertex(node, 1)
        tuner.multipliers.balance_rates(node, goal, tuner.scale)
    for layer in range(2):
        side: cython.pointer[Side] = cython.address(node.sides[layer])
        tuner.multipliers.move_bonus(node, layer)
        if tuner.total < 0.01 * node.temperature and side.bonus == 0:
            side.bonus = 0.2 * node.temperature  # only the empty set keeps the bound at 0
        if tuner.multipliers.scales_prices:
            _scale_prices(tuner, node, layer, before)
        else:
            _shift_values(tuner, node, layer, before[layer])


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _has_light_vertex(node: Node, layer: cython.int) -> cython.bint:
    i: cython.int
    for i in range(end_of(node, layer) - 1, first_of(node, layer) - 1, -1):
        if node.state[i] == FREE:
            return node.sides[layer].floor - weight_of(node, i) > LIGHT * spread_of(node, layer)
    return False


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _shift_values(tuner: Tuner, node: Node, layer: cython.int, before: Side) -> cython.void:
    """Give a layer's vertices their new profits, at the old prices."""
    side: Side = node.sides[layer]
    slope: cython.double = side.rate - before.rate
    shift: cython.double = profit_at_floor(side) - profit_at_floor(before) - slope * side.floor
    i: cython.int
    if slope != 0 or shift != 0:
        for i in range(first_of(node, layer), end_of(node, layer)):
            tuner.pricer.values[i] += slope * (node.weights[i] - side.top) + shift


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _scale_prices(
    tuner: Tuner, node: Node, layer: cython.int, before: cython.pointer[Side]
) -> cython.void:
    """Let each price follow the rate of the vertex that gets it, and update a layer's values.

    A light hub lives on the prices of thousands of neighbours. Were those to stay, the least change
    of its rate would throw its value far from 0, and the tuning would never settle.
    """
    own: cython.float = node.sides[layer].rate / before[layer].rate
    other: cython.float = node.sides[1 - layer].rate / before[1 - layer].rate
    shift: cython.float = profit_at_floor(node.sides[layer]) - own * profit_at_floor(before[layer])
    i: cython.int
    e: cython.longlong
    for i in range(first_of(node, layer), end_of(node, layer)):
        paid: cython.float = tuner.pricer.paid[i]
        value: cython.float = tuner.pricer.values[i]
        moved: cython.float = own * (value + paid) + shift - other * paid
        tuner.pricer.values[i] = moved if fabs(value) < far() / 2 else value
        tuner.pricer.paid[i] = other * paid
    for i in range(first_of(node, layer), end_of(node, layer)):
        node.cuts[i] *= other
        if node.caps[i] > 0 and node.state[i] != DEAD:
            node.caps[i] *= other
            for e in range(node.starts[i], node.starts[i + 1]):
                node.prices[e] *= other
