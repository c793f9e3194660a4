"""The price bound, and the vertices that it decides. docs/internals/solver.md derives it.

The bound is valid for any prices, caps and rates that are at least 0, and for any bonuses. So it is
worked out here from those alone, in doubles, and nothing that the tuning does can make it false.
"""

import cython
import numpy as np
from cython.cimports.bicrest.methods.mean._node import (
    DEAD,
    FORCED,
    FREE,
    Goal,
    Node,
    Side,
    end_of,
    first_of,
    lacking_of,
    weight_of,
)
from cython.cimports.bicrest.methods.mean.bound._due import place_centres, profit_due
from cython.cimports.bicrest.methods.mean.bound._select import heap_push, heap_replace
from cython.cimports.libc.math import fabs, sqrt

# Each term of the bound is moved by this share of itself, in the direction that raises the bound.
# That covers the rounding in a sum of 2**31 doubles, and a conversion to a float.
ROUNDING = cython.declare(cython.double, 5e-7)
# Values are counted in this many classes, by the square root of their share of the bound.
CLASSES = cython.declare(cython.int, 64)


@cython.final
@cython.cclass
class Bound:
    """After `evaluate`, no set of the node meets the goal if `total` is negative."""

    def __init__(self, size: cython.int) -> None:
        self.values = np.empty(size)
        self.paid = np.empty(size)
        self.unearned = np.empty(size)
        self.relied = np.empty(size)
        self.heap = np.empty(size, np.float32)
        self.tallies = np.empty((2, CLASSES), np.int32)
        self.total = 0.0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def evaluate(self, node: Node, goal: cython.pointer[Goal]) -> cython.void:
        """Give each vertex its value, and sum the values of the best choice of vertices."""
        layer: cython.int
        i: cython.int
        place_centres(node, goal)
        for layer in range(2):
            side: Side = node.sides[layer]
            for i in range(first_of(node, layer), end_of(node, layer)):
                self.values[i] = profit_of(cython.address(side), weight_of(node, i))
                self.paid[i] = 0
        for i in range(node.size):
            if node.caps[i] > 0 and node.state[i] != DEAD and not node.halted(i):
                _settle_prices(self, node, i)
        self.total = _raised(-profit_due(node, goal))
        for i in range(node.size):
            if node.state[i] == FORCED or (node.state[i] == FREE and not self.values[i] <= 0):
                self.total += _raised(self.values[i])
        node.work += node.size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def fix_vertices(self, node: Node) -> cython.void:
        """Drop or force each vertex for which the other choice would make the bound negative."""
        first: cython.int = node.pending
        verdicts: cython.int = first
        i: cython.int
        _find_losses(self, node)
        for i in range(node.size):
            if node.state[i] != FREE or node.halted(i):
                continue
            # Safe: the bound counts max(0, value) for a free vertex, and each choice gives up
            # a known part of that. The verdicts wait, as the tests read the states.
            if self.total < max(self.values[i], 0) + self.relied[i] * (1 - ROUNDING):
                node.queue[verdicts] = i
                verdicts += 1
            elif _cannot_join(self, node, i):
                node.queue[verdicts] = ~i
                verdicts += 1
        for i in range(first, verdicts):
            if node.queue[i] >= 0:
                node.force(node.queue[i])
            else:
                node.drop(~node.queue[i])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def limit_sizes(self, node: Node) -> cython.void:
        """Narrow the number of members in each layer.

        Safe: each positive value that a set leaves out, and each negative one that it takes in, is
        lost to the bound. The losses cannot exceed the bound, and the smallest go furthest.
        """
        layer: cython.int
        i: cython.int
        if not self.total > 0:
            return
        for layer in range(2):
            side: cython.pointer[Side] = cython.address(node.sides[layer])
            count: cython.int = side.forced
            self.tallies[:, :] = 0
            for i in range(first_of(node, layer), end_of(node, layer)):
                if node.state[i] == FREE:
                    count += self.values[i] > 0
                    loss: cython.double = fabs(self.values[i]) / self.total * (1 - ROUNDING)
                    if loss < 1:
                        self.tallies[
                            cython.cast(cython.int, self.values[i] > 0),
                            cython.cast(cython.int, sqrt(loss) * CLASSES),
                        ] += 1
            side.fewest = max(side.fewest, count - _affordable_losses(self, 1))
            if not side.outside:
                side.most = min(side.most, count + _affordable_losses(self, 0))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _affordable_losses(bound: Bound, sign: cython.int) -> cython.int:
    """Count the smallest tallied values that fit in the bound, each at the least of its class."""
    left: cython.longlong = CLASSES * CLASSES
    count: cython.int = bound.tallies[sign, 0]
    k: cython.int
    for k in range(1, CLASSES):
        taken: cython.int = min(bound.tallies[sign, k], left // (k * k))
        count += taken
        left -= taken * k * k
    return count


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def profit_of(side: cython.pointer[Side], weight: cython.double) -> cython.double:
    return _raised(side.rate * (weight - side.centre)) + _raised(side.bonus)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _raised(term: cython.double) -> cython.double:
    return term + ROUNDING * fabs(term)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _settle_prices(bound: Bound, node: Node, i: cython.int) -> cython.void:
    """Credit the prices of vertex i to its free neighbours, and charge it for those it needs.

    Any k of them cost at least k caps, less every discount below the cap.
    """
    lacking: cython.int = lacking_of(node, i)
    cap: cython.double = node.caps[i]
    discounts: cython.double = 0
    e: cython.longlong
    if lacking <= 0:
        node.caps[i] = 0
        return
    for e in range(node.starts[i], node.starts[i + 1]):
        j: cython.int = node.neighbours[e]
        free: cython.double = node.state[j] == FREE
        bound.values[j] += free * node.prices[e] * (1 + ROUNDING)
        discounts += free * max(cap - node.prices[e], 0)
    bound.paid[i] = lacking * cap * (1 - ROUNDING) - discounts * (1 + ROUNDING)
    bound.values[i] -= bound.paid[i]
    node.work += node.starts[i + 1] - node.starts[i]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _find_losses(bound: Bound, node: Node) -> cython.void:
    """Sum what the bound loses on the payers of each vertex, if it joins and if it stays out."""
    i: cython.int
    bound.unearned[: node.size] = 0
    bound.relied[: node.size] = 0
    for i in range(node.size):
        if node.caps[i] > 0 and node.state[i] != DEAD and not node.halted(i):
            node.work += node.starts[i + 1] - node.starts[i]
            if node.state[i] == FREE and bound.values[i] < 0:
                _count_unearned(bound, node, i)
            else:
                _count_relied(bound, node, i)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _count_unearned(bound: Bound, node: Node, i: cython.int) -> cython.void:
    """Safe: beside a member j, a payer either joins at its negative value, or never pays j."""
    loss: cython.double = -bound.values[i]
    e: cython.longlong
    for e in range(node.starts[i], node.starts[i + 1]):
        bound.unearned[node.neighbours[e]] += min(node.prices[e], loss)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _count_relied(bound: Bound, node: Node, i: cython.int) -> cython.void:
    """Safe: without j, a payer either stays out at its positive value, or loses j's discount."""
    cap: cython.double = node.caps[i]
    loss: cython.double = cap if node.state[i] == FORCED else bound.values[i]
    e: cython.longlong
    for e in range(node.starts[i], node.starts[i + 1]):
        bound.relied[node.neighbours[e]] += min(max(cap - node.prices[e], 0), loss)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _cannot_join(bound: Bound, node: Node, i: cython.int) -> cython.bint:
    """Say whether the bound is negative once vertex i and the neighbours that it lacks are in.

    Safe: each such neighbour brings its value, if that is negative, and i pays the price of that
    very neighbour instead of the lowest ones. The best choice of neighbours is assumed. The
    unearned prices count the same values, so they are tried apart.
    """
    left: cython.double = bound.total + min(bound.values[i], 0)
    lacking: cython.int = lacking_of(node, i)
    is_lost: cython.bint = left < bound.unearned[i] * (1 - ROUNDING)
    if is_lost or lacking <= 0 or node.partial:  # its best neighbours may be outside
        return is_lost
    left += bound.paid[i]
    share: cython.double = -left / lacking
    priced: cython.double = node.caps[i] > 0
    affordable: cython.int = 0
    size: cython.int = 0
    e: cython.longlong
    for e in range(node.starts[i], node.starts[i + 1]):
        j: cython.int = node.neighbours[e]
        if node.state[j] != FREE:
            continue
        node.work += 1
        change: cython.float = (min(bound.values[j], 0) - priced * node.prices[e]) * (1 - ROUNDING)
        affordable += change >= share
        if affordable == lacking:
            return False
        if size < lacking:
            heap_push(bound.heap, size, change)
            size += 1
        elif change > bound.heap[0]:
            heap_replace(bound.heap, size, change)
    for j in range(size):
        left += bound.heap[j]
    return left < 0
