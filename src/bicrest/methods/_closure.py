"""Grow a set by the single vertices that leave its influence unchanged."""

import cython
import numpy as np
from cython.cimports.bicrest.model._exact import Exact, Tally, empty_tally, exact_mean, tally_add
from cython.cimports.bicrest.model._flag import Flag
from cython.cimports.bicrest.model._views import Ints, Longs

from bicrest.model.network import Mask, Network, Stopped, Vertices
from bicrest.model.task import Task

HEAVIEST = cython.declare(cython.longlong, 2**62)
BARRED = cython.declare(cython.int, -1)  # in `support`: a member, or excluded by the query
SLOTS = cython.declare(cython.int, 1 << 18)
ARC_COST = cython.declare(cython.int, 10)  # as many weights, read in order, take as long as one arc


@cython.final
@cython.cclass
class Closure:
    """Working space for one thread at a time."""

    starts: Longs
    neighbours: Ints
    weights: Longs
    uppers: cython.int
    needs: cython.int[2]
    limits: cython.int[2]
    support: cython.int[::1]  # 0 between calls, but for the excluded vertices
    members: cython.int[::1]
    touched: cython.int[::1]
    touches: cython.int
    by_minimum: cython.bint
    arcs_read: cython.longlong[2]
    is_hashed: cython.bint[2]
    occurring: cython.uchar[:, ::1]  # by layer and by the slot of a weight
    stop: Flag

    def __init__(self, network: Network, task: Task, allowed: Mask, stop: Flag) -> None:
        self.starts, self.neighbours = network.starts, network.neighbours
        self.weights, self.uppers = network.weights, network.uppers
        self.needs = [task.alpha, task.beta]
        self.limits = list(task.most)
        self.by_minimum = task.influence == "min"
        self.support = np.zeros(network.size, np.int32)
        if not allowed.all():
            self.exclude(~allowed)
        self.members = np.empty(network.size, np.int32)
        self.touched = np.empty(network.size, np.int32)
        self.occurring = np.zeros((2, SLOTS), np.uint8)
        self.stop = stop

    def exclude(self, vertices: Vertices | Mask) -> None:
        np.asarray(self.support)[vertices] = BARRED

    def of(self, members: Ints) -> Vertices:
        """Return the members, followed by those that join."""
        size: cython.int = members.shape[0]
        k: cython.int
        with cython.nogil:
            for k in range(size):
                self.members[k] = members[k]
                self.support[members[k]] = BARRED
            self.touches = 0
            size = self._grow(size)
            for k in range(self.touches):
                self.support[self.touched[k]] = 0
            for k in range(members.shape[0]):
                self.support[members[k]] = 0
        if self.stop.is_set():
            raise Stopped
        return np.array(self.members[:size])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _grow(self, size: cython.int) -> cython.int:
        tally: Tally = empty_tally()
        done: cython.int
        e: cython.longlong
        layer: cython.int
        # A neutral vertex weighs from `low` to `high`: its layer's mean, or at least its least.
        low: cython.longlong[2] = [HEAVIEST, HEAVIEST]
        high: cython.longlong[2] = [HEAVIEST, HEAVIEST]
        for done in range(size):
            i: cython.int = self.members[done]
            layer = i >= self.uppers
            tally_add(cython.address(tally), layer, self.weights[i], 1)
            low[layer] = min(low[layer], self.weights[i])
        for layer in range(0 if self.by_minimum else 2):
            mean: Exact = exact_mean(cython.address(tally), layer)
            low[layer], high[layer] = mean.whole + (mean.part != 0), mean.whole
        may_grow: cython.bint = False
        for layer in range(2):
            if low[layer] <= high[layer] and tally.count[layer] < self.limits[layer]:
                may_grow = may_grow or (
                    (self.by_minimum or self._may_occur(layer, low[layer]))
                    and self._is_near(size, layer, low[layer], high[layer])
                )
        done = 0 if may_grow else size
        while done < size and not self.stop.up():
            i = self.members[done]
            done += 1
            layer = i < self.uppers
            if low[layer] > high[layer] or tally.count[layer] >= self.limits[layer]:
                continue
            for e in range(self.starts[i], self.starts[i + 1]):
                j: cython.int = self.neighbours[e]
                if not low[layer] <= self.weights[j] <= high[layer] or self.support[j] == BARRED:
                    continue
                if self.support[j] == 0:
                    self.touched[self.touches] = j
                    self.touches += 1
                self.support[j] += 1
                if self.support[j] >= self.needs[layer] and tally.count[layer] < self.limits[layer]:
                    self.support[j] = BARRED
                    tally.count[layer] += 1
                    self.members[size] = j
                    size += 1
        return size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _may_occur(self, layer: cython.int, weight: cython.longlong) -> cython.bint:
        """Say whether a vertex of the layer may have this weight. A mean seldom is one.

        The layer's weights are hashed once the reads that this would save have cost as much.
        """
        first: cython.int = self.uppers if layer else 0
        end: cython.int = self.weights.shape[0] if layer else self.uppers
        i: cython.int
        if not self.is_hashed[layer] and ARC_COST * self.arcs_read[layer] > end - first:
            for i in range(first, end):
                self.occurring[layer, _slot_of(self.weights[i])] = True
            self.is_hashed[layer] = True
        return not self.is_hashed[layer] or self.occurring[layer, _slot_of(weight)]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_near(
        self, size: cython.int, layer: cython.int, low: cython.longlong, high: cython.longlong
    ) -> cython.bint:
        """Say whether a layer may have a first vertex to join, of a weight from `low` to `high`.

        Safe: one that needs two neighbours has one beside the largest hub, which is not read.
        """
        hub: cython.int = -1
        k: cython.int
        e: cython.longlong
        for k in range(size):
            i: cython.int = self.members[k]
            if (i < self.uppers) != layer or self.stop.up():
                continue
            if self.needs[layer] > 1 and (hub < 0 or self._degree(i) > self._degree(hub)):
                i, hub = hub, i
            if i < 0:
                continue
            self.arcs_read[layer] += self._degree(i)
            for e in range(self.starts[i], self.starts[i + 1]):
                j: cython.int = self.neighbours[e]
                if low <= self.weights[j] <= high and self.support[j] != BARRED:
                    return True
        return False

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _degree(self, i: cython.int) -> cython.longlong:
        return self.starts[i + 1] - self.starts[i]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _slot_of(weight: cython.longlong) -> cython.int:
    return (weight ^ weight >> 18 ^ weight >> 36) & (SLOTS - 1)
