"""Add up the caps that a partial node offers to each vertex outside it.

Those vertices are scattered over a graph that fits no cache. So the offers are first sorted into
buckets of vertices with near numbers, and then added up one bucket at a time.
"""

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.bicrest.methods.mean._ahead import look_ahead
from cython.cimports.bicrest.methods.mean._node import Node
from cython.cimports.bicrest.model._views import Ints
from cython.cimports.libc.math import INFINITY

from bicrest.model.network import Network

if TYPE_CHECKING:
    from cython.cimports.bicrest.methods.mean.bound._credits import pays_outside

BUCKET_BITS = 15
MOST_OFFERS = 1 << 23  # that are held at once, unless one bucket has more
NO_PAYER = cython.declare(cython.int, -1)  # marks a vertex that is not outside


@cython.final
@cython.cclass
class Credits:
    """After `add_up`, the first `count` of `vertices` have `sums`, and `arcs` were read.

    The offers to a layer leave out the payers that have more than `widest` neighbours to spare.
    """

    if TYPE_CHECKING:
        widest: list[int]

    def __init__(self, network: Network) -> None:
        self.starts, self.neighbours, self.bits = network.starts, network.neighbours, BUCKET_BITS
        firsts = np.append(np.arange(0, network.size, 1 << BUCKET_BITS), network.size)
        fullest = int((np.diff(network.starts[firsts]) + np.diff(firsts)).max())
        room = max(min(MOST_OFFERS, 2 * network.edges + network.size), fullest)
        self.sizes, self.ends = np.empty((2, len(firsts) - 1), np.int64)
        self.offers = np.empty((room, 2), np.int32)  # the vertex, and the place of the payer
        self.vertices = np.empty(network.size + 1, np.int32)
        self.sums = np.empty(network.size, np.float32)
        self.table = np.zeros(1 << BUCKET_BITS, np.float32)  # 0 between buckets
        self.count = self.arcs = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_up(self, node: Node, dropped: Ints) -> cython.void:
        """`dropped` holds each vertex once, and none of the node's."""
        first: cython.int = 0
        bucket: cython.int
        self.count = 0
        _measure_buckets(self, node, dropped)
        while first < self.sizes.shape[0] and not node.halted(0):
            end: cython.int = _make_room(self, first)
            _sort_offers(self, node, dropped, first, end)
            for bucket in range(first, end):
                if not node.halted(0):
                    _add_bucket(self, node, bucket)
            first = end


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _pays(credits: Credits, node: Node, i: cython.int) -> cython.bint:
    """Also ask for the neighbours of the vertices that come soon."""
    neighbours: cython.p_const_int = cython.address(credits.neighbours[0])
    look_ahead(
        cython.address(credits.starts[0]), neighbours, cython.address(node.ids[0]), i, node.size
    )
    is_read: cython.bint = node.spare[i] <= credits.widest[i < node.uppers]
    return is_read and pays_outside(node, i) and not node.halted(0)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _measure_buckets(credits: Credits, node: Node, dropped: Ints) -> cython.void:
    i: cython.int
    e: cython.longlong
    credits.sizes[:] = 0
    credits.arcs = 0
    for i in range(dropped.shape[0]):
        credits.sizes[dropped[i] >> credits.bits] += 1
    for i in range(node.size):
        payer: cython.int = node.ids[i]
        credits.sizes[payer >> credits.bits] += 1
        if _pays(credits, node, i):
            credits.arcs += credits.starts[payer + 1] - credits.starts[payer]
            for e in range(credits.starts[payer], credits.starts[payer + 1]):
                credits.sizes[credits.neighbours[e] >> credits.bits] += 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _make_room(credits: Credits, first: cython.int) -> cython.int:
    """Place as many buckets as fit, still empty, and return the first that is left out."""
    used: cython.longlong = 0
    end: cython.int = first
    while end < credits.sizes.shape[0] and used + credits.sizes[end] <= credits.offers.shape[0]:
        credits.ends[end] = used
        used += credits.sizes[end]
        end += 1
    return end


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _sort_offers(
    credits: Credits, node: Node, dropped: Ints, first: cython.int, end: cython.int
) -> cython.void:
    i: cython.int
    e: cython.longlong
    for i in range(dropped.shape[0]):
        _put(credits, dropped[i], NO_PAYER, first, end)
    for i in range(node.size):
        payer: cython.int = node.ids[i]
        _put(credits, payer, NO_PAYER, first, end)
        if _pays(credits, node, i):
            for e in range(credits.starts[payer], credits.starts[payer + 1]):
                _put(credits, credits.neighbours[e], i, first, end)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _put(
    credits: Credits, vertex: cython.int, payer: cython.int, first: cython.int, end: cython.int
) -> cython.void:
    bucket: cython.int = vertex >> credits.bits
    if first <= bucket < end:
        place: cython.longlong = credits.ends[bucket]
        credits.ends[bucket] = place + 1
        credits.offers[place, 0], credits.offers[place, 1] = vertex, payer


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _add_bucket(credits: Credits, node: Node, bucket: cython.int) -> cython.void:
    """Append its vertices with their sums, rounded up. A credit of -inf leaves one out."""
    mask: cython.int = (1 << credits.bits) - 1
    count: cython.int = credits.count
    upward: cython.float = 1.0000003
    k: cython.longlong
    for k in range(credits.ends[bucket] - credits.sizes[bucket], credits.ends[bucket]):
        vertex: cython.int = credits.offers[k, 0]
        payer: cython.int = credits.offers[k, 1]
        cap: cython.float = -INFINITY if payer == NO_PAYER else node.caps[payer]
        before: cython.float = credits.table[vertex & mask]
        credits.vertices[count] = vertex
        count += before == 0
        credits.table[vertex & mask] = (before + cap) * upward
    for k in range(credits.count, count):
        vertex = credits.vertices[k]
        total: cython.float = credits.table[vertex & mask]
        credits.table[vertex & mask] = 0
        credits.vertices[credits.count], credits.sums[credits.count] = vertex, total
        credits.count += total > 0
