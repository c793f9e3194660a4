"""Thin out a part of a large network, before a node is made of it.

Most heavy vertices have too few heavy neighbours. One look at the arcs of one layer finds them,
with a bit for each vertex and nothing else, at a fraction of what a node would spend on them.
"""

import cython
import numpy as np
from cython.cimports.bicrest.methods.mean._ahead import look_ahead
from cython.cimports.bicrest.model._flag import Flag
from cython.cimports.bicrest.model._views import Ints, Longs

from bicrest.model.network import Network, Stopped, Vertices

# The rows of bits: the vertices of the part, and those that have one and two neighbours in it.
PART = cython.declare(cython.int, 0)
ONCE = cython.declare(cython.int, 1)
TWICE = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class Support:
    """Working space for one thread. `work` counts the arcs that it has read, at their cost."""

    work = cython.declare(cython.longlong, visibility="readonly")
    starts: Longs
    neighbours: Ints
    uppers: cython.int
    needs: cython.int[2]
    bits: cython.uchar[:, ::1]  # 0 between calls
    stop: Flag

    def __init__(self, network: Network, needs: tuple[int, int], stop: Flag) -> None:
        self.starts, self.neighbours = network.starts, network.neighbours
        self.uppers, self.needs, self.stop = network.uppers, list(needs), stop
        self.bits = np.zeros((3, network.size // 8 + 1), np.uint8)
        self.work = 0

    def thinned(self, vertices: Vertices) -> Vertices:
        """Return some of the vertices, each once, and among them their whole core.

        Safe by cohesion: each that is left out has too few neighbours among those that are kept.
        """
        ids: Ints = vertices
        layers: cython.int[:, ::1] = np.empty((2, len(vertices) + 1), np.int32)
        counts: cython.int[2] = [0, 0]
        arcs: cython.longlong[2] = [0, 0]
        with cython.nogil:
            self._part_layers(ids, layers, counts, arcs)
        read: cython.int = arcs[1] < arcs[0]
        self.work += arcs[read] // 3 + 2 * len(vertices)
        listed: cython.int[::1] = layers[read, : counts[read]]
        others: cython.int[::1] = layers[1 - read, : counts[1 - read]]
        with cython.nogil:
            counts[read] = self._keep_supported(listed, self.needs[read])
            counts[1 - read] = self._keep_marked(others, min(self.needs[1 - read], TWICE))
            self._clear(ids)
        if self.stop.up():
            raise Stopped
        return np.concatenate([listed[: counts[read]], others[: counts[1 - read]]])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _part_layers(
        self, ids: Ints, layers: cython.int[:, ::1], counts: cython.p_int, arcs: cython.p_longlong
    ) -> cython.void:
        """Mark the part, list the distinct vertices of each layer, and count their arcs."""
        i: cython.int
        for i in range(ids.shape[0]):
            if i & 0xFFFF == 0 and self.stop.up():
                break
            if not self._has(PART, ids[i]):
                layer: cython.int = ids[i] >= self.uppers
                self._include(PART, ids[i])
                layers[layer, counts[layer]] = ids[i]
                counts[layer] += 1
                arcs[layer] += self.starts[ids[i] + 1] - self.starts[ids[i]]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _keep_supported(self, ids: cython.int[::1], need: cython.int) -> cython.int:
        """Move those with enough neighbours to the front, count them, and mark their neighbours."""
        first: cython.p_const_int = cython.address(self.neighbours[0])
        kept: cython.int = 0
        i: cython.int
        e: cython.longlong
        for i in range(ids.shape[0]):
            look_ahead(
                cython.address(self.starts[0]), first, cython.address(ids[0]), i, ids.shape[0]
            )
            if self.stop.up():
                break
            if self._is_supported(ids[i], need):
                for e in range(self.starts[ids[i]], self.starts[ids[i] + 1]):
                    j: cython.int = self.neighbours[e]
                    if self._has(PART, j):
                        self._include(ONCE + self._has(ONCE, j), j)
                ids[kept] = ids[i]
                kept += 1
        return kept

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_supported(self, vertex: cython.int, need: cython.int) -> cython.bint:
        e: cython.longlong
        for e in range(self.starts[vertex], self.starts[vertex + 1]):
            need -= self._has(PART, self.neighbours[e])
            if need == 0:
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _keep_marked(self, ids: cython.int[::1], row: cython.int) -> cython.int:
        kept: cython.int = 0
        i: cython.int
        for i in range(ids.shape[0]):
            ids[kept] = ids[i]
            kept += self._has(row, ids[i])
        return kept

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _clear(self, ids: Ints) -> cython.void:
        i: cython.int
        if ids.shape[0] > self.bits.shape[1] // 64:
            self.bits[:, :] = 0
            return
        for i in range(ids.shape[0]):
            self.bits[:, ids[i] >> 3] = 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _has(self, row: cython.int, vertex: cython.int) -> cython.int:
        return self.bits[row, vertex >> 3] >> (vertex & 7) & 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _include(self, row: cython.int, vertex: cython.int) -> cython.void:
        self.bits[row, vertex >> 3] |= 1 << (vertex & 7)
