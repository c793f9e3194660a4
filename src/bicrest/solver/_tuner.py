# ruff: noqa
# mypy: ignore-errors
"""Lower the price bound by coordinate descent on a smoothed form of it.

At temperature T a free vertex counts T exp(value / T) below 0 and T + value above, so its share in
a fractional solution is min(1, exp(value / T)). The work is in floats, and only the strength of the
bound depends on it: see _bound.
"""

import cython
import numpy as np
from cython.cimports.bicrest.solver._bound import Bound, interval_width, profit_due
from cython.cimports.bicrest.solver._node import (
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
from cython.cimports.bicrest.solver._select import heap_push, heap_replace
from cython.cimports.libc.math import exp, expf, fabs, logf

# The value of a forced vertex, and minus that of a dead one: no price can move it.
FAR = cython.declare(cython.float, 1e36)


def setp(i: int, v: float) -> None:
    P[i] = v


for _k, _v in {
    0: 0.01,
    1: 3,
    2: 0.6,
    3: 0.1,
    4: 4,
    5: 0,
    6: 5,
    7: 0.1,
    8: 1.2,
    9: 0.5,
    10: 0,
    11: 4,
    12: 0.3,
    13: 0.85,
    14: 0.8,
    15: 0.6,
    16: 4,
    17: 20,
    18: 3,
    19: 0.3,
    20: 0.4,
    21: 0,
    22: 1e-4,
    23: 1,
    24: 0.1,
    25: 0, 31: 1,
    27: 0,
    28: 1,
    29: 1,
    30: 1,
}.items():
    setp(_k, _v)


@cython.final
@cython.cclass
class Tuner:
    """`total` estimates the bound. For each layer, `mass` sums the shares, and `surplus` sums
    the weights above the floor by share."""

    def __init__(self, size: cython.int) -> None:
        self.values = np.empty(size, np.float32)
        self.paid = np.empty(size, np.float32)
        self.offers = np.empty(size, np.float32)
        self.near = np.empty(size + 1, np.float32)
        self.heap = np.empty(size, np.float32)
        self.temperature = self.total = self.scale = self.heat = 0.0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def begin(self) -> cython.void:
        self.steps[0] = P[3]
        self.steps[1] = self.steps[2] = 1
        self.heat = P[1]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def load(self, node: Node, bound: Bound) -> cython.void:
        """Start from the values of an evaluated bound."""
        i: cython.int
        for i in range(node.size):
            self.paid[i] = bound.paid[i]
            if node.state[i] == FREE:
                self.values[i] = bound.values[i]
            else:
                self.values[i] = FAR if node.state[i] == FORCED else -FAR
        self.total = bound.total
        self.scale = max(
            node.sides[0].rate * _spread(node, 0) + node.sides[1].rate * _spread(node, 1), 1e-12
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sweep(self, node: Node, goal: cython.pointer[Goal]) -> cython.void:
        """Move the rates and bonuses a step, then set the prices of each vertex in turn."""
        self.temperature = self.scale * P[0] * self.heat
        self.heat = 1 + (self.heat - 1) * P[2]
        cold: cython.float = -P[4] * self.temperature
        i: cython.int
        self.sweeps += 1
        for i in range(node.size):
            # A vertex that is far from joining even when it pays nothing has no reason to pay.
            if (self.values[i] > cold or node.caps[i] > 0) and node.state[i] != DEAD:
                if node.halted(i):
                    return
                _reprice(self, node, i)
        _measure(self, node, goal)
        if self.total >= 0:
            _balance_layers(self, node, goal)
        node.work += node.size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def share(self, i: cython.int) -> cython.float:
        if self.values[i] >= 0:
            return 1
        if self.values[i] < -12 * self.temperature:
            return 0
        return expf(self.values[i] / self.temperature)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _spread(node: Node, layer: cython.int) -> cython.double:
    return 0 if node.sides[layer].level else node.sides[layer].heaviest - node.sides[layer].floor


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _reprice(tuner: Tuner, node: Node, i: cython.int) -> cython.void:
    """Give vertex i the prices that minimise the smoothed bound while all others stay."""
    lacking: cython.int = node.sides[i >= node.uppers].need - node.held[i]
    if lacking <= 0:
        return
    first: cython.longlong = node.starts[i]
    degree: cython.int = node.starts[i + 1] - first
    own: cython.float = tuner.values[i] + tuner.paid[i]
    k: cython.int
    if node.caps[i] > 0:
        for k in range(degree):
            tuner.offers[k] = tuner.values[node.neighbours[first + k]] - node.prices[first + k]
    else:
        for k in range(degree):
            tuner.offers[k] = tuner.values[node.neighbours[first + k]]
    node.work += degree + 8
    cut: cython.float = 0
    above: cython.int = _soft_cut(tuner, degree, lacking, cython.address(cut))
    cap: cython.float = 0
    if cut < 0 and own > cut and own > -P[4] * tuner.temperature:
        cap = min(-cut, _fair_cap(tuner, above, lacking, own, cut))
        if P[5] > 0 and own < FAR / 2:
            pass
    if cap == 0 and node.caps[i] == 0:
        return
    paid: cython.float = lacking * cap
    for k in range(above):
        paid -= min(tuner.heap[k] - cut, cap)
    level: cython.float = cut + cap
    for k in range(degree):
        price: cython.float = min(max(level - tuner.offers[k], 0), cap)
        node.prices[first + k] = price
        tuner.values[node.neighbours[first + k]] = tuner.offers[k] + price
    node.caps[i] = cap
    tuner.paid[i] = paid
    tuner.values[i] = own - paid


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _soft_cut(
    tuner: Tuner, degree: cython.int, wanted: cython.int, cut: cython.p_float
) -> cython.int:
    """Solve Σ min(1, exp((offer - cut) / T)) = wanted over the free neighbours.

    Return how many offers are above the cut, and leave those in the heap.
    """
    size: cython.int = 0
    count: cython.int = 0
    k: cython.int = 0
    reach: cython.float = P[6] * tuner.temperature
    offer: cython.float
    while size < wanted:
        offer = tuner.offers[k]
        k += 1
        if fabs(offer) < FAR / 2:
            heap_push(tuner.heap, size, offer)
            size += 1
    least: cython.float = tuner.heap[0] - reach
    for k in range(k, degree):
        offer = tuner.offers[k]
        if offer > least and offer < FAR / 2:
            if offer > tuner.heap[0]:
                tuner.near[count] = tuner.heap[0]
                heap_replace(tuner.heap, size, offer)
                least = tuner.heap[0] - reach
            else:
                tuner.near[count] = offer
            count += 1
    pivot: cython.float = tuner.heap[0]
    cut[0] = pivot
    if pivot >= 0:
        return 0
    inverse: cython.float = 1 / tuner.temperature
    total: cython.float = 0
    for k in range(count):
        if tuner.near[k] > least:
            total += expf((tuner.near[k] - pivot) * inverse)
    while size > 0 and tuner.heap[0] <= cut[0]:
        total += expf((tuner.heap[0] - pivot) * inverse)
        size -= 1
        heap_replace(tuner.heap, size, tuner.heap[size])
        cut[0] = pivot + tuner.temperature * logf(total / (wanted - size))
    return size


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _fair_cap(
    tuner: Tuner, above: cython.int, lacking: cython.int, own: cython.float, cut: cython.float
) -> cython.float:
    """Find the cap that leaves a vertex as likely to join as its marginal neighbours.

    It solves cut + cap = own - paid(cap). That is convex in the cap, so Newton's method reaches
    the root from above in a few steps.
    """
    if own > FAR / 2:
        return FAR
    cap: cython.float = (own - cut) / (1 + lacking - above)
    capped: cython.int = -1
    k: cython.int
    while True:
        discounts: cython.float = 0
        count: cython.int = 0
        for k in range(above):
            gap: cython.float = tuner.heap[k] - cut
            discounts += gap if gap < cap else 0
            count += gap >= cap
        if count <= capped:
            return cap
        capped = count
        cap = (own - cut + discounts) / (1 + lacking - count)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _measure(tuner: Tuner, node: Node, goal: cython.pointer[Goal]) -> cython.void:
    layer: cython.int
    i: cython.int
    cold: cython.float = -8 * tuner.temperature
    total: cython.double = -profit_due(node, goal)
    for layer in range(2):
        side: Side = node.sides[layer]
        mass: cython.double = 1e-9
        surplus: cython.double = 0
        for i in range(first_of(node, layer), end_of(node, layer)):
            if tuner.values[i] < cold:
                continue
            share: cython.double = tuner.share(i)
            gain: cython.double = weight_of(node, i) - side.floor
            mass += share
            surplus += share * gain
            if node.state[i] == FORCED:
                total += side.rate * gain + side.bonus - tuner.paid[i]
            else:
                total += max(tuner.values[i], 0)
        tuner.mass[layer], tuner.surplus[layer] = mass, surplus
    tuner.total = total


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _balance_layers(tuner: Tuner, node: Node, goal: cython.pointer[Goal]) -> cython.void:
    """Shift the rates toward the layer with less surplus, and the bonuses toward the limits."""
    rates: cython.double[2] = [node.sides[0].rate, node.sides[1].rate]
    layer: cython.int
    i: cython.int
    if _spread(node, 0) > 0 and _spread(node, 1) > 0:
        slopes: cython.double[2] = [tuner.surplus[0], tuner.surplus[1]]
        layer = rates[1] * node.sides[1].fewest < rates[0] * node.sides[0].fewest
        slopes[layer] -= interval_width(node, goal) * node.sides[layer].fewest
        lean: cython.double = slopes[1] / _spread(node, 1) - slopes[0] / _spread(node, 0)
        tuner.steps[0] = _next_step(tuner.steps[0], lean, P[7])
        if 1e-9 < rates[0] / rates[1] * exp(tuner.steps[0]) < 1e9:
            rates[0] *= exp(tuner.steps[0])
        scale: cython.double = rates[0] * _spread(node, 0) + rates[1] * _spread(node, 1)
        rates[0] *= tuner.scale / scale
        rates[1] *= tuner.scale / scale
    for layer in range(2):
        side: cython.pointer[Side] = cython.address(node.sides[layer])
        bonus: cython.double = _next_bonus(tuner, side, layer)
        slope: cython.float = rates[layer] - side.rate
        shift: cython.float = bonus - side.bonus - slope * side.floor
        for i in range(first_of(node, layer), end_of(node, layer)):
            tuner.values[i] += slope * cython.cast(cython.float, node.weights[i] - side.top) + shift
        side.rate, side.bonus = rates[layer], bonus


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _next_bonus(tuner: Tuner, side: cython.pointer[Side], layer: cython.int) -> cython.double:
    """Reward members while the fractional solution has too few, and charge while too many."""
    mass: cython.double = tuner.mass[layer]
    if P[10] == 0 and side.limit > 1e9:
        return 0
    if side.bonus > 0 or (side.bonus == 0 and mass < side.fewest):
        tuner.steps[1 + layer] = _next_step(tuner.steps[1 + layer], side.fewest - mass, P[11])
        return max(side.bonus + tuner.steps[1 + layer] * tuner.temperature * P[12], 0)
    if side.bonus < 0 or mass > side.most:
        tuner.steps[1 + layer] = _next_step(tuner.steps[1 + layer], side.most - mass, P[11])
        return min(side.bonus + tuner.steps[1 + layer] * tuner.temperature * P[12], 0)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _next_step(step: cython.double, lean: cython.double, longest: cython.double) -> cython.double:
    """Step toward the lean: further than last time if it is the same way, else less far."""
    length: cython.double = min(fabs(step) * (P[8] if step * lean > 0 else P[9]), longest)
    return length if lean > 0 else -length
