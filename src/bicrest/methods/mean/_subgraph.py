"""Make nodes of parts of a network, at a cost in the degrees of one layer of the part."""

import cython
import numpy as np
from cython.cimports.bicrest.methods.mean._ahead import look_ahead
from cython.cimports.bicrest.methods.mean._node import DEAD, Node
from cython.cimports.bicrest.methods.mean._places import Places, place_of
from cython.cimports.bicrest.model._flag import Flag
from cython.cimports.bicrest.model._views import Ints, Longs
from numpy.typing import NDArray

from bicrest.model.network import Mask, Network, Stopped, Vertices


@cython.final
@cython.cclass
class Subgraphs:
    """Working space for one thread. `work` counts the arcs that it has read."""

    work = cython.declare(cython.longlong, visibility="readonly")
    starts: Longs
    neighbours: Ints
    uppers: cython.int
    bits: cython.uchar[::1]  # during a call, the vertices of the part; otherwise 0
    stop: Flag

    def __init__(self, network: Network, stop: Flag) -> None:
        self.starts, self.neighbours = network.starts, network.neighbours
        self.uppers, self.stop = network.uppers, stop
        self.bits = np.zeros(network.size // 8 + 1, np.uint8)
        self.work = 0

    def induced(self, ids: Ints) -> tuple[NDArray[np.int64], Vertices]:
        """Return the adjacency arrays of distinct vertices, of which the upper ones come first.

        Only the layer with fewer arcs is read, so the hubs of the other cost nothing.
        """
        arcs: cython.longlong[2] = [0, 0]
        uppers: cython.int = 0
        i: cython.int
        places: Places = Places(ids, self.starts.shape[0], self.stop)
        with cython.nogil:
            self._mark(ids, 1)
            for i in range(ids.shape[0]):
                arcs[ids[i] >= self.uppers] += self.starts[ids[i] + 1] - self.starts[ids[i]]
                uppers += ids[i] < self.uppers
        first: cython.int = 0 if arcs[0] <= arcs[1] else uppers
        end: cython.int = uppers if arcs[0] <= arcs[1] else ids.shape[0]
        self.work += min(arcs[0], arcs[1]) // 2
        found: cython.int[::1] = np.empty(min(arcs[0], arcs[1]) + 1, np.int32)
        starts: cython.longlong[::1] = np.zeros(ids.shape[0] + 2, np.int64)
        with cython.nogil:
            edges: cython.longlong = self._find_edges(ids, places, first, end, found, starts)
            self._mark(ids, 0)
        neighbours: cython.int[::1] = np.empty(2 * edges + 1, np.int32)
        with cython.nogil:
            self._list_both_ways(first, end, found, starts, neighbours)
        if self.stop.up():
            raise Stopped
        return np.asarray(starts)[: ids.shape[0] + 1], np.asarray(neighbours)

    def among(self, vertices: Vertices, others: Ints) -> Mask:
        """Mark the vertices that are among the others."""
        ids: Ints = vertices
        found: cython.uchar[::1] = np.empty(len(vertices), np.uint8)
        i: cython.int
        with cython.nogil:
            self._mark(others, 1)
            for i in range(ids.shape[0]):
                found[i] = self.bits[ids[i] >> 3] >> (ids[i] & 7) & 1
            self._mark(others, 0)
        return np.asarray(found).view(np.bool_)

    def carry_over(self, old: Node, new: Node) -> None:
        """Give a node the limits and prices of one on other vertices. A new arc gets the cap."""
        prices: cython.float[::1] = np.full(new.size + 1, -1, np.float32)
        moved: cython.int[::1] = np.empty(old.size, np.int32)
        places: Places = Places(new.vertices, self.starts.shape[0], self.stop)
        i: cython.int
        new.adopt_limits(old)
        with cython.nogil:
            for i in range(old.size):
                moved[i] = place_of(places, old.ids[i]) + 1
            for i in range(old.size):
                if old.state[i] != DEAD and old.caps[i] > 0 and moved[i]:
                    _carry_prices(old, i, new, moved, prices)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _mark(self, ids: Ints, step: cython.int) -> cython.void:
        i: cython.int
        for i in range(ids.shape[0]):
            self.bits[ids[i] >> 3] = step * (self.bits[ids[i] >> 3] | 1 << (ids[i] & 7))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_edges(
        self,
        ids: Ints,
        places: Places,
        first: cython.int,
        end: cython.int,
        found: cython.int[::1],
        counts: cython.longlong[::1],
    ) -> cython.longlong:
        """List the neighbours of one layer in turn. Count the degree of place i in i + 2."""
        size: cython.longlong = 0
        i: cython.int
        e: cython.longlong
        for i in range(first, end):
            if self.stop.up():
                break
            look_ahead(
                cython.address(self.starts[0]),
                cython.address(self.neighbours[0]),
                cython.address(ids[0]),
                i,
                end,
            )
            before: cython.longlong = size
            for e in range(self.starts[ids[i]], self.starts[ids[i] + 1]):
                j: cython.int = self.neighbours[e]
                found[size] = j
                size += self.bits[j >> 3] >> (j & 7) & 1
            counts[i + 2] = size - before
        for e in range(size):
            if e & 0xFFFF == 0 and self.stop.up():
                return 0
            found[e] = place_of(places, found[e])
            counts[found[e] + 2] += 1
        return size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _list_both_ways(
        self,
        first: cython.int,
        end: cython.int,
        found: cython.int[::1],
        starts: cython.longlong[::1],
        out: cython.int[::1],
    ) -> cython.void:
        """Entry i + 1 of `starts` moves from the start of place i to its end."""
        read: cython.longlong = 0
        i: cython.int
        e: cython.longlong
        for i in range(2, starts.shape[0]):
            starts[i] += starts[i - 1]
        last: cython.longlong = starts[end + 1]
        for i in range(first, end):
            if self.stop.up():
                break
            for e in range(starts[i + 1], last if i + 1 == end else starts[i + 2]):
                j: cython.int = found[read]
                read += 1
                out[e] = j
                out[starts[j + 1]] = i
                starts[j + 1] += 1
            starts[i + 1] = last if i + 1 == end else starts[i + 2]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _carry_prices(
    old: Node, i: cython.int, new: Node, moved: cython.int[::1], prices: cython.float[::1]
) -> cython.void:
    """`moved` is 1 + the new place, or 0. It indexes `prices`, which is negative between calls."""
    place: cython.int = moved[i] - 1
    e: cython.longlong
    new.caps[place], new.cuts[place] = old.caps[i], old.cuts[i]
    for e in range(old.starts[i], old.starts[i + 1]):
        prices[moved[old.neighbours[e]]] = old.prices[e]
    for e in range(new.starts[place], new.starts[place + 1]):
        price: cython.float = prices[new.neighbours[e] + 1]
        new.prices[e] = old.caps[i] if price < 0 else price
    for e in range(old.starts[i], old.starts[i + 1]):
        prices[moved[old.neighbours[e]]] = -1
