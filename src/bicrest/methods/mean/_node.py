"""A search node: a subgraph whose vertices are free, forced in or dead.

A node stands for the connected cohesive sets that hold every forced vertex and no dead one, whose
sizes and their ratio are within its limits, and whose upper mean lies in [low, high]. It owns its
arrays, so any thread can take it. Each layer is numbered from heaviest to lightest.

`spare` is a vertex's live neighbours less those that it needs, and `held` its forced neighbours.
A node that `failed` holds no set, unless the stop flag is the cause.

A `partial` node lists only the vertices that it has taken in. Every other allowed vertex of the
network is free too, unless it is in `dropped`, and `spare` counts each of them as live.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.bicrest.model._flag import Flag
from cython.cimports.libc.math import INFINITY
from numpy.typing import NDArray

from bicrest.methods.gathering import gather, gather_degrees
from bicrest.model.network import Mask, Network, Stopped, Vertices
from bicrest.model.task import Task

if TYPE_CHECKING:
    from cython.cimports.bicrest.methods.mean._node import (
        DEAD,
        FORCED,
        FREE,
        Side,
        live_in,
        may_join,
    )

NO_VERTICES: Vertices = np.empty(0, np.int32)


@cython.final
@cython.cclass
class Node:
    def __init__(self, size: cython.int, neighbours: Vertices, stop: Flag) -> None:
        """Make room for a subgraph. `copy` and `node_on` fill it."""
        ints: cython.int[:, ::1] = np.empty((4, size), np.int32)
        longs: cython.longlong[::1] = np.empty(2 * cython.cast(cython.longlong, size) + 1, np.int64)
        floats: cython.float[:, ::1] = np.zeros((2, size), np.float32)
        self.ids, self.spare, self.held, self.queue = ints[0], ints[1], ints[2], ints[3]
        self.weights, self.starts = longs[:size], longs[size:]
        self.caps, self.cuts = floats[0], floats[1]
        self.prices = np.zeros(len(neighbours), np.float32)
        self.state = np.zeros(size, np.uint8)
        self.neighbours = neighbours
        self.size = size
        self.uppers = self.done = self.pending = self.decisions = self.intakes = 0
        self.work = 0
        self.failed = self.partial = False
        self.dropped, self.purpose = NO_VERTICES, None
        self.temperature, self.promise = 0.0, INFINITY
        self.connected_at = -1
        self.low, self.high = -INFINITY, INFINITY
        self.least_ratio, self.greatest_ratio = 0.0, INFINITY
        self.stop = stop

    if TYPE_CHECKING:
        sides: list[Side]
        purpose: Any  # the entry whose supersets these are, if any

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def drop(self, i: cython.int) -> cython.void:
        if self.state[i] == FREE:
            self.state[i] = DEAD
            self.sides[i >= self.uppers].live -= 1
            self.queue[self.pending] = i
            self.pending += 1
        elif self.state[i] == FORCED:
            self.failed = True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def force(self, i: cython.int) -> cython.void:
        if self.state[i] == FREE:
            self.state[i] = FORCED
            self.sides[i >= self.uppers].forced += 1
            self.queue[self.pending] = i
            self.pending += 1
        elif self.state[i] == DEAD:
            self.failed = True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cascade(self) -> cython.bint:
        """Follow up every drop and force. Say whether a set may be left.

        Safe by cohesion: a vertex with too few live neighbours is in no set, and a member with
        none to spare needs them all.
        """
        i: cython.int
        j: cython.int
        e: cython.longlong
        while self.done < self.pending and not self.halted(self.done):
            if self.pending - self.done > 2 * live_in(self) and not self.partial:
                _recount(self)
                continue
            i = self.queue[self.done]
            self.done += 1
            self.work += self.starts[i + 1] - self.starts[i]
            if self.state[i] == FORCED:
                for e in range(self.starts[i], self.starts[i + 1]):
                    self.held[self.neighbours[e]] += 1
                _force_if_tight(self, i)
                continue
            for e in range(self.starts[i], self.starts[i + 1]):
                j = self.neighbours[e]
                self.spare[j] -= 1
                if self.spare[j] == -1:
                    self.drop(j)
                elif self.spare[j] == 0 and self.state[j] == FORCED:
                    _force_if_tight(self, j)
        self.done = self.pending = 0
        self.failed |= live_in(self) == 0 and not self.partial
        return not self.failed

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def halted(self, i: cython.int) -> cython.bint:
        """Say whether step i of a long loop should give up."""
        if i & 63 == 0 and self.stop.up():
            self.failed = True
        return self.failed

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def live_arcs(self) -> cython.longlong:
        arcs: cython.longlong = 0
        i: cython.int
        if self.partial:
            return self.starts[self.size]
        for i in range(self.size):
            if self.state[i] != DEAD:
                arcs += self.spare[i] + self.sides[i >= self.uppers].need
        return arcs

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def pack_into(self, target: Node) -> cython.void:
        """Write the live subgraph of a cascaded node to `target`, which may be the node itself."""
        size: cython.int = 0
        arcs: cython.longlong = 0
        i: cython.int
        j: cython.int
        e: cython.longlong
        for i in range(self.size):
            self.queue[i] = -1 if self.state[i] == DEAD else size
            size += self.state[i] != DEAD
        for i in range(self.size):
            if self.state[i] == DEAD or self.halted(i):
                continue
            first: cython.longlong = self.starts[i]
            self.work += self.starts[i + 1] - first
            _copy_vertex(self, i, target, self.queue[i])
            target.starts[self.queue[i]] = arcs
            for e in range(first, self.starts[i + 1]):
                j = self.queue[self.neighbours[e]]
                target.neighbours[arcs] = j
                target.prices[arcs] = self.prices[e]
                arcs += j >= 0
        target.starts[size] = arcs
        target.size, target.uppers, target.failed = size, self.sides[0].live, self.failed

    @cython.ccall
    def copy(self) -> Node:
        """A node that has failed stands for its own copy. Raise Stopped if one is cut short.

        Threads may copy one node at once: each writes the same numbers to its `queue`.
        """
        if self.failed:
            return self
        twin: Node = Node(live_in(self), np.empty(self.live_arcs() + 1, np.int32), self.stop)
        self.copy_into(twin)
        if twin.failed:
            raise Stopped
        return twin

    @cython.cfunc
    def copy_into(self, twin: Node) -> cython.void:
        """Overwrite a node whose arrays have room for the live subgraph, and one arc more."""
        twin.sides[0], twin.sides[1] = self.sides[0], self.sides[1]
        twin.adopt_limits(self)
        twin.partial, twin.connected_at = self.partial, self.connected_at
        twin.dropped = self.all_dropped() if self.partial else NO_VERTICES
        twin.done = twin.pending = twin.intakes = 0
        with cython.nogil:
            self.pack_into(twin)

    @cython.cfunc
    def adopt_limits(self, other: Node) -> cython.void:
        """Take over what a node of the same sets, with the same tops, knows beside its vertices."""
        layer: cython.int
        self.low, self.high, self.temperature = other.low, other.high, other.temperature
        self.least_ratio, self.greatest_ratio = other.least_ratio, other.greatest_ratio
        self.decisions, self.purpose = other.decisions, other.purpose
        for layer in range(2):
            side: cython.pointer[Side] = cython.address(self.sides[layer])
            side.fewest, side.most = other.sides[layer].fewest, other.sides[layer].most
            side.rate, side.bonus = other.sides[layer].rate, other.sides[layer].bonus
            side.mass, side.rise = other.sides[layer].mass, other.sides[layer].rise
            side.entropy, side.floor = other.sides[layer].entropy, other.sides[layer].floor

    def inside(self) -> Node:
        """Return the whole node of those sets of a partial node that need no vertex outside."""
        twin: Node = self.copy()
        if twin.failed:
            return twin
        twin.partial, twin.dropped = False, NO_VERTICES
        twin.sides[0].outside = twin.sides[1].outside = 0
        with cython.nogil:
            _recount(twin)
            twin.cascade()
        return twin

    def keep(self, kept: Mask) -> None:
        """Drop the free vertices that a mask over the places leaves out."""
        marks: cython.uchar[::1] = kept.view(np.uint8)
        i: cython.int
        with cython.nogil:
            for i in range(self.size):
                if not marks[i] and self.state[i] == FREE:
                    self.drop(i)
            self.cascade()

    def require(self, ids: Vertices) -> None:
        """Force these vertices of the network in."""
        places: cython.Py_ssize_t[::1] = np.flatnonzero(np.isin(self.vertices, ids))
        i: cython.int
        self.failed |= len(places) < len(ids)
        with cython.nogil:
            for i in range(places.shape[0]):
                self.force(places[i])
            self.cascade()

    def members(self) -> NDArray[np.int32]:
        """Return the live vertices, by their numbers in the network."""
        return self.vertices[np.asarray(self.state[: self.size]) != DEAD]

    def forced(self) -> NDArray[np.int32]:
        return self.vertices[np.asarray(self.state[: self.size]) == FORCED]

    def is_full(self, layer: cython.int) -> bool:
        """Say whether a layer has no room for any but its forced vertices."""
        return self.sides[layer].forced == self.sides[layer].most

    def all_dropped(self) -> NDArray[np.int32]:
        """Return every vertex that a partial node has ruled out."""
        dead = self.vertices[np.asarray(self.state[: self.size]) == DEAD]
        return np.concatenate([self.dropped, dead])

    @property
    def vertices(self) -> Vertices:
        """The number in the network of the vertex at each place, live or dead."""
        return np.asarray(self.ids[: self.size])

    @property
    def may_take_in(self) -> bool:
        """Say whether any vertex outside a tightened node may be in one of its sets."""
        return may_join(self, 0) or may_join(self, 1)

    @property
    def stopped(self) -> bool:
        return self.stop.up()

    @property
    def arcs(self) -> int:
        return self.starts[self.size]

    @property
    def dead_arcs(self) -> int:
        degrees = np.diff(self.starts[: self.size + 1])
        return int(degrees[np.asarray(self.state[: self.size]) == DEAD].sum())

    @property
    def tops(self) -> tuple[int, int]:
        return self.sides[0].top, self.sides[1].top


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _force_if_tight(node: Node, i: cython.int) -> cython.void:
    e: cython.longlong
    if node.spare[i] == 0:
        for e in range(node.starts[i], node.starts[i + 1]):
            if node.state[node.neighbours[e]] == FREE:
                node.force(node.neighbours[e])


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _copy_vertex(source: Node, i: cython.int, target: Node, place: cython.int) -> cython.void:
    target.ids[place] = source.ids[i]
    target.weights[place] = source.weights[i]
    target.state[place] = source.state[i]
    target.spare[place] = source.spare[i]
    target.held[place] = source.held[i]
    target.caps[place] = source.caps[i]
    target.cuts[place] = source.cuts[i]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _recount(node: Node) -> cython.void:
    """Count the neighbours of the live vertices afresh, when far more are waiting to be dropped."""
    i: cython.int
    e: cython.longlong
    node.done = node.pending = 0
    for i in range(node.size):
        if node.state[i] == DEAD or node.halted(i):
            continue
        live: cython.int = 0
        held: cython.int = 0
        node.work += node.starts[i + 1] - node.starts[i]
        for e in range(node.starts[i], node.starts[i + 1]):
            live += node.state[node.neighbours[e]] != DEAD
            held += node.state[node.neighbours[e]] == FORCED
        node.spare[i], node.held[i] = live - node.sides[i >= node.uppers].need, held
    _settle_spares(node)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _settle_spares(node: Node) -> cython.void:
    """Begin the cascade from fresh counts."""
    i: cython.int
    for i in range(node.size):
        if node.state[i] != DEAD and node.spare[i] < 0:
            node.drop(i)
    for i in range(node.size):
        if node.state[i] == FORCED:
            _force_if_tight(node, i)


def node_on(
    network: Network,
    task: Task,
    ids: Vertices,
    subgraph: tuple[NDArray[np.int64], Vertices],
    stop: Flag,
    *,
    partial: bool = False,
) -> Node:
    """Make the cascaded node of some vertices, which are given by layer and heaviest first."""
    starts, neighbours = subgraph
    node: Node = Node(len(ids), neighbours, stop)
    node.uppers, node.partial = int(np.count_nonzero(ids < network.uppers)), partial
    np.asarray(node.ids)[:] = ids
    np.asarray(node.starts)[:] = starts
    np.asarray(node.held)[:] = 0
    np.asarray(node.weights)[:] = gather(network.weights, ids, stop)
    degrees = gather_degrees(network, ids, stop) if partial else np.diff(starts)
    needs = (task.alpha, task.beta)
    for layer, (first, end) in enumerate([(0, node.uppers), (node.uppers, node.size)]):
        side: cython.pointer[Side] = cython.address(node.sides[layer])
        np.asarray(node.spare)[first:end] = degrees[first:end] - needs[layer]
        side.need, side.live = needs[layer], end - first
        side.least = side.fewest = max(task.fewest[layer], needs[1 - layer])
        side.limit = side.most = task.most[layer]
    with cython.nogil:
        _settle_spares(node)
        node.cascade()
    return node


def measure_from(node: Node, tops: tuple[int, int], bottoms: tuple[int, int]) -> None:
    """Set each layer's top and bottom, and rates at which neither layer drowns the other."""
    spans = [tops[layer] - bottoms[layer] + 1 for layer in range(2)]
    ratio = node.sides[0].need / cython.cast(cython.double, node.sides[1].need)
    ratio = min(max(ratio, spans[1] / spans[0] / 20), 20 * spans[1] / spans[0])
    node.sides[0].rate, node.sides[1].rate = ratio / (1 + ratio), 1 / (1 + ratio)
    for layer in range(2):
        node.sides[layer].top, node.sides[layer].bottom = tops[layer], bottoms[layer]


def leave_outside(node: Node, layer: cython.int, count: int, heaviest: int) -> None:
    """Tell a partial node what it has not taken in."""
    node.sides[layer].outside, node.sides[layer].beyond = count, heaviest
