"""The values of the vertices that a partial node has not taken in.

Such a vertex pays no price, and each neighbour that does pay offers it the whole cap. So its value
is its profit plus those caps, and only the neighbours of paying vertices need a look.
"""

from math import floor

import cython
import numpy as np
from cython.cimports.bicrest.methods.mean._node import Node, Side, beyond_of
from cython.cimports.bicrest.methods.mean.bound._bound import profit_of
from cython.cimports.bicrest.methods.mean.bound._credits import Credits, may_join, pays_outside
from cython.cimports.bicrest.model._prefetch import prefetch
from cython.cimports.bicrest.model._views import Ints
from cython.cimports.libc.math import INFINITY, fabs
from numpy.typing import NDArray

from bicrest.model.network import Mask, Network, Vertices

AHEAD = cython.declare(cython.int, 32)  # scattered places are asked for this many steps early


@cython.final
@cython.cclass
class Outside:
    """Working space for one thread."""

    def __init__(self, network: Network, allowed: Mask) -> None:
        self.starts, self.weights, self.uppers = network.starts, network.weights, network.uppers
        self.allowed = allowed.view(np.uint8)
        self.credits = Credits(network)
        self.values = np.empty(network.size, np.float32)
        self.count, self.depth = 0, 0.0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def excess(self, node: Node, dropped: Ints, depth: cython.double) -> cython.double:
        """Sum the positive values outside an evaluated node, which its bound leaves out.

        Also list the vertices that get a price, and whose value would be at least -depth if that
        were doubled.
        """
        layer: cython.int
        self.depth = depth
        self.credits.add_up(node, dropped)
        node.work += self.credits.arcs + self.credits.count
        total: cython.double = _value_reached(self, node, -depth)
        for layer in range(2):
            # Safe: a vertex that gets no price has its profit as value, and none exceeds this.
            profit: cython.double = profit_of(
                cython.address(node.sides[layer]), beyond_of(node, layer)
            )
            if profit > 0 and may_join(node, layer):
                total = INFINITY
        return total

    def cost(self, node: Node) -> int:
        """Count the arcs that `excess` would read."""
        arcs: cython.longlong = 0
        i: cython.int
        with cython.nogil:
            for i in range(node.size):
                if pays_outside(node, i):
                    arcs += node.spare[i]
        return arcs

    def listed(self) -> tuple[Vertices, NDArray[np.float32], NDArray[np.float32]]:
        """Return the vertices that the last call listed, their values and their credits."""
        vertices, sums = np.asarray(self.credits.vertices), np.asarray(self.credits.sums)
        return vertices[: self.count], np.asarray(self.values)[: self.count], sums[: self.count]


def lightest_with(node: Node, layer: cython.int, profit: cython.double) -> int:
    """Return a weight below which a vertex has less profit than this, or cannot join at all."""
    side: Side = node.sides[layer]
    weight: cython.double = side.joinable
    if side.rate > 0 and profit > -INFINITY:
        drop: cython.double = (
            side.bonus - profit + 1e-5 * (fabs(profit) + fabs(side.bonus))
        ) / side.rate
        weight = max(weight, side.centre - drop - 1e-5 * fabs(drop) - 1e-14 * fabs(side.centre))
    return int(side.top + floor(min(max(weight, -3e18), 1)))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _value_reached(outside: Outside, node: Node, least: cython.double) -> cython.double:
    """Keep the vertices worth listing, with their values rounded up, and sum the positive ones."""
    total: cython.double = 0
    kept: cython.int = 0
    k: cython.int
    for k in range(outside.credits.count):
        if k & 0xFFFF == 0 and node.halted(0):
            break
        if k + AHEAD < outside.credits.count:
            prefetch(cython.address(outside.weights[outside.credits.vertices[k + AHEAD]]))
        j: cython.int = outside.credits.vertices[k]
        credit: cython.float = outside.credits.sums[k]
        side: cython.pointer[Side] = cython.address(node.sides[j >= outside.uppers])
        weight: cython.double = outside.weights[j] - side.top
        value: cython.double = profit_of(side, weight) + credit
        if value + credit < least or weight < side.joinable or not outside.allowed[j]:
            continue
        if outside.starts[j + 1] - outside.starts[j] >= side.need:
            value += 1e-6 * fabs(value)
            outside.credits.vertices[kept], outside.credits.sums[kept] = j, credit
            outside.values[kept] = value
            kept += 1
            total += max(value, 0)
    outside.count = kept
    return total


def lightest_wanted(node: Node, layer: cython.int) -> int | None:
    """Return a weight well below the floor, if a vertex outside is above the floor.

    Without vertices below its floor a layer would cost nothing, and the rates would run away.
    Under a size limit, return None: the bonus may leave far fewer vertices a profit.
    """
    side: Side = node.sides[layer]
    if not may_join(node, layer) or beyond_of(node, layer) <= side.floor or side.neutral:
        return None
    if side.limit < side.live + side.outside:
        return None
    return int(side.top + floor(side.floor - 0.6 * (side.heaviest - side.floor)))
