"""Hill climbing on one cohesive set of a node, and its near copies."""

import cython
import numpy as np
from cython.cimports.bicrest.methods.mean._node import (
    FORCED,
    FREE,
    Node,
    end_of,
    first_of,
    weight_of,
)
from cython.cimports.bicrest.model._views import Ints
from cython.cimports.libc.math import INFINITY, fabs
from numpy.typing import NDArray

from bicrest.model.network import Vertices

# A drop that drags out more vertices than this is not tried to its end.
LONGEST_CASCADE = cython.declare(cython.int, 48)
# Nor is one that drags out a vertex with a greater need, as each of its neighbours would try that.
GREATEST_NEED = cython.declare(cython.int, 500)


@cython.final
@cython.cclass
class Climb:
    """A cohesive set within the query's size limits. A move may leave it in several parts."""

    node: Node
    work = cython.declare(cython.longlong, visibility="readonly")
    inside: cython.uchar[::1]
    support: cython.int[::1]  # neighbours inside, for every vertex
    queue: cython.int[::1]
    dropped: cython.int
    sums: cython.double[2]
    counts: cython.int[2]

    def __init__(self, node: Node, members: Ints) -> None:
        self.node = node
        self.inside = np.zeros(node.size, np.uint8)
        self.support = np.zeros(node.size, np.int32)
        self.queue = np.empty(node.size, np.int32)
        k: cython.int
        with cython.nogil:
            for k in range(members.shape[0]):
                if not node.stop.up():
                    self._flip(members[k], 1)

    def climb(self) -> None:
        """Add and drop single vertices while the influence rises."""
        with cython.nogil:
            for _ in range(100):
                self.work += self.node.size
                if not self._add_heavy() | self._drop_light():
                    break

    def members(self) -> Vertices | None:
        """Return the set by places in the node, or None if it is not connected."""
        places = np.flatnonzero(np.asarray(self.inside).view(np.bool_)).astype(np.int32)
        if self.node.stop.up():
            return None
        seed: cython.int = places[0]
        with cython.nogil:
            reached: cython.int = self._reach(seed)
        return places if reached == len(places) and not self.node.stop.up() else None

    def best_moves(self, count: int, above: float) -> NDArray[np.intp]:
        """Return the places whose add or drop gives a set above an influence, best first."""
        scores = np.full(self.node.size, -INFINITY)
        view: cython.double[::1] = scores
        with cython.nogil:
            self._score_moves(view)
        moves = np.flatnonzero(scores > above)
        if len(moves) > count:
            moves = moves[np.argpartition(-scores[moves], count)[:count]]
        return moves[np.argsort(-scores[moves], kind="stable")]

    def near_copy(self, i: cython.int) -> Vertices | None:
        """Return the set that such a move gives, if it is connected."""
        if self.inside[i]:
            self._drop(i)
            copy = self.members()
            self._undo_drop()
        else:
            self._flip(i, 1)
            copy = self.members()
            self._flip(i, -1)
        return copy

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _influence(self) -> cython.double:
        return self.sums[0] / self.counts[0] + self.sums[1] / self.counts[1]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _flip(self, i: cython.int, sign: cython.int) -> cython.void:
        e: cython.longlong
        self.inside[i] = sign > 0
        self.sums[i >= self.node.uppers] += sign * weight_of(self.node, i)
        self.counts[i >= self.node.uppers] += sign
        self.work += self.node.starts[i + 1] - self.node.starts[i]
        for e in range(self.node.starts[i], self.node.starts[i + 1]):
            self.support[self.node.neighbours[e]] += sign

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _can_add(self, i: cython.int) -> cython.bint:
        layer: cython.int = i >= self.node.uppers
        return (
            self.support[i] >= self.node.sides[layer].need
            and not self.inside[i]
            and self.node.state[i] == FREE
            and self.counts[layer] < self.node.sides[layer].limit
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_heavy(self) -> cython.bint:
        added: cython.bint = False
        layer: cython.int
        i: cython.int
        for layer in range(2):
            for i in range(first_of(self.node, layer), end_of(self.node, layer)):
                if weight_of(self.node, i) * self.counts[layer] < self.sums[layer]:
                    break
                if self._can_add(i) and not self.node.stop.up():
                    self._flip(i, 1)
                    added = True
        return added

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _drop_light(self) -> cython.bint:
        dropped: cython.bint = False
        i: cython.int
        for i in range(self.node.size - 1, -1, -1):
            if not self.inside[i] or self.node.stop.up():
                continue
            layer: cython.int = i >= self.node.uppers
            if weight_of(self.node, i) * self.counts[layer] >= self.sums[layer]:
                continue
            before: cython.double = self._influence()
            if self._drop(i) and self._influence() > before + 1e-9 * (1 + fabs(before)):
                dropped = True
            else:
                self._undo_drop()
        return dropped

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _drop(self, i: cython.int) -> cython.bint:
        """Drop a vertex with its cascade. If that says no, the drop must be undone."""
        done: cython.int = 0
        e: cython.longlong
        self.dropped = 0
        if not self._drop_one(i):
            return False
        while done < self.dropped:
            i = self.queue[done]
            done += 1
            need: cython.int = self.node.sides[i < self.node.uppers].need
            for e in range(self.node.starts[i], self.node.starts[i + 1]):
                j: cython.int = self.node.neighbours[e]
                falls: cython.bint = self.inside[j] and self.support[j] < need
                if falls and (need > GREATEST_NEED or not self._drop_one(j)):
                    return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _drop_one(self, i: cython.int) -> cython.bint:
        layer: cython.int = i >= self.node.uppers
        if (
            self.node.state[i] == FORCED
            or self.counts[layer] <= self.node.sides[layer].least
            or self.dropped == LONGEST_CASCADE
        ):
            return False
        self._flip(i, -1)
        self.queue[self.dropped] = i
        self.dropped += 1
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _undo_drop(self) -> cython.void:
        k: cython.int
        for k in range(self.dropped):
            self._flip(self.queue[k], 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _score_moves(self, scores: cython.double[::1]) -> cython.void:
        """Score each add and drop. One that changes nothing leads to no other community."""
        now: cython.double = self._influence()
        i: cython.int
        for i in range(self.node.size):
            layer: cython.int = i >= self.node.uppers
            gap: cython.double = weight_of(self.node, i) - self.sums[layer] / self.counts[layer]
            if gap == 0:
                continue
            if self._can_add(i):
                scores[i] = now + gap / (self.counts[layer] + 1)
            elif self.inside[i] and not self.node.stop.up():
                if self._drop(i):
                    scores[i] = self._influence()
                self._undo_drop()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _reach(self, seed: cython.int) -> cython.int:
        """Count the members that are connected to one, in the queue past any dropped ones."""
        done: cython.int = self.node.size - 1
        last: cython.int = done
        e: cython.longlong
        self.queue[last] = seed
        self.inside[seed] = 2
        while done >= last and not self.node.stop.up():
            i: cython.int = self.queue[done]
            done -= 1
            self.work += self.node.starts[i + 1] - self.node.starts[i]
            for e in range(self.node.starts[i], self.node.starts[i + 1]):
                if self.inside[self.node.neighbours[e]] == 1:
                    last -= 1
                    self.queue[last] = self.node.neighbours[e]
                    self.inside[self.queue[last]] = 2
        for done in range(last, self.node.size):
            self.inside[self.queue[done]] = 1
        return self.node.size - last
