"""The values of the vertices that a partial node has not taken in.

Such a vertex pays no price, and each neighbour that does pay offers it the whole cap. So its value
is its profit plus those caps, and only the neighbours of paying vertices need a look. The caps of
hubs may go to every vertex of a layer instead, as its `common` credit, which saves reading them.
"""

from math import floor
from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.bicrest.methods.mean._node import (
    Node,
    Side,
    beyond_of,
    end_of,
    first_of,
    may_join,
)
from cython.cimports.bicrest.methods.mean.bound._bound import profit_of
from cython.cimports.bicrest.methods.mean.bound._credits import Credits, pays_outside
from cython.cimports.bicrest.model._prefetch import prefetch
from cython.cimports.bicrest.model._views import Ints
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.math import INFINITY, fabs
from numpy.typing import NDArray

from bicrest.model.network import Mask, Network, Vertices

HUB = 100_000  # neighbours
FEW = cython.declare(cython.int, 32)  # members: so few collect little of a common credit
AHEAD = cython.declare(cython.int, 32)  # scattered places are asked for this many steps early


@cython.final
@cython.cclass
class Outside:
    """Working space for one thread.

    If the last excess `counts_unlisted` vertices, some of those may have a positive value.
    """

    if TYPE_CHECKING:
        common: list[float]

    def __init__(self, network: Network, allowed: Mask) -> None:
        self.starts, self.weights, self.uppers = network.starts, network.weights, network.uppers
        self.allowed = allowed.view(np.uint8)
        self.credits = Credits(network)
        self.values = np.empty(network.size, np.float32)
        self.count, self.depth, self.hub = 0, 0.0, HUB

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def excess(self, node: Node, dropped: Ints, depth: cython.double) -> cython.double:
        """Bound what the members outside an evaluated node can add to its bound.

        Also list the vertices that get a price of their own, and whose value would be at least
        -depth if that were doubled.
        """
        layer: cython.int
        self.depth, self.counts_unlisted = depth, False
        for layer in range(2):
            self.common[layer] = _common_credit(node, layer, self.hub)
            self.credits.widest[layer] = self.hub if self.common[layer] > 0 else INT_MAX
        self.credits.add_up(node, dropped)
        node.work += self.credits.arcs + self.credits.count
        sums: cython.double[2] = [0, 0]
        greatest: cython.double[2] = [0, 0]
        total: cython.double = 0
        _value_reached(self, node, sums, greatest)
        for layer in range(2):
            # Safe: no vertex that is not listed is worth more, and only `room` of any can join.
            other: cython.double = max(_unlisted_value(node, layer, self.common[layer]), 0)
            room: cython.double = node.sides[layer].most - node.sides[layer].forced
            total += min(sums[layer] + room * other, room * max(greatest[layer], other))
            self.counts_unlisted |= other > 0
        return total * (1 + 1e-6)

    def cost(self, node: Node) -> int:
        """Count the arcs that `excess` would read."""
        arcs: cython.longlong = 0
        layer: cython.int
        i: cython.int
        with cython.nogil:
            for layer in range(2):
                reads_hubs: cython.bint = _common_credit(node, 1 - layer, self.hub) == 0
                for i in range(first_of(node, layer), end_of(node, layer)):
                    if pays_outside(node, i) and (reads_hubs or node.spare[i] <= self.hub):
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
def _unlisted_value(node: Node, layer: cython.int, common: cython.double) -> cython.double:
    if not may_join(node, layer):
        return 0
    return profit_of(cython.address(node.sides[layer]), beyond_of(node, layer)) + common


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _common_credit(node: Node, layer: cython.int, hub: cython.int) -> cython.double:
    """Sum the caps of the hubs, if a whole layer can be credited with them at little loss.

    Safe: each vertex outside then gets at least what it is offered.
    """
    credit: cython.double = 0
    i: cython.int
    for i in range(first_of(node, 1 - layer), end_of(node, 1 - layer)):
        if node.spare[i] > hub and pays_outside(node, i):
            credit += node.caps[i] * (1 + 1e-6)
    is_slight: cython.bint = (
        node.sides[layer].most <= FEW or _unlisted_value(node, layer, credit) <= 0
    )
    return credit if is_slight else 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _value_reached(
    outside: Outside, node: Node, sums: cython.p_double, greatest: cython.p_double
) -> cython.void:
    """Keep the vertices worth listing, with their values rounded up, and sum the positive ones."""
    kept: cython.int = 0
    k: cython.int
    for k in range(outside.credits.count):
        if k & 0xFFFF == 0 and node.halted(0):
            break
        if k + AHEAD < outside.credits.count:
            prefetch(cython.address(outside.weights[outside.credits.vertices[k + AHEAD]]))
        j: cython.int = outside.credits.vertices[k]
        credit: cython.float = outside.credits.sums[k]
        layer: cython.int = j >= outside.uppers
        side: cython.pointer[Side] = cython.address(node.sides[layer])
        weight: cython.double = outside.weights[j] - side.top
        value: cython.double = profit_of(side, weight) + credit + outside.common[layer]
        if value + credit < -outside.depth or weight < side.joinable or not outside.allowed[j]:
            continue
        if outside.starts[j + 1] - outside.starts[j] >= side.need:
            value += 1e-6 * fabs(value)
            outside.credits.vertices[kept], outside.credits.sums[kept] = j, credit
            outside.values[kept] = value
            kept += 1
            sums[layer] += max(value, 0)
            greatest[layer] = max(greatest[layer], value)
    outside.count = kept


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
