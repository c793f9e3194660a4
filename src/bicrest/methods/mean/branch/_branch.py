"""Expand one node: tighten it, bound it, and then close it or split it in two."""

from collections.abc import Callable
from fractions import Fraction
from math import floor, inf, nextafter

import cython
import numpy as np
from cython.cimports.bicrest.methods.mean._node import DEAD, Goal, Node, forced_in, live_in
from cython.cimports.bicrest.methods.mean.bound._ascent import Ascent
from cython.cimports.bicrest.methods.mean.bound._bound import Bound
from cython.cimports.bicrest.methods.mean.bound._counting import Counting
from cython.cimports.bicrest.methods.mean.bound._means import limit_by_means
from cython.cimports.bicrest.methods.mean.bound._outside import Outside
from cython.cimports.bicrest.methods.mean.bound._paths import Paths
from cython.cimports.bicrest.methods.mean.bound._reach import (
    drop_without_room,
    keep_forced_component,
    label_components,
)
from cython.cimports.bicrest.methods.mean.bound._separators import Separators
from cython.cimports.bicrest.methods.mean.bound._tuner import Tuner
from cython.cimports.bicrest.methods.mean.branch._children import (
    split_components,
    split_interval,
    split_open,
)
from cython.cimports.bicrest.methods.mean.branch._split import (
    choose_vertex,
    interval_is_very_wide,
    interval_is_wide,
    is_settled,
)
from cython.cimports.bicrest.model._exact import Exact
from cython.cimports.bicrest.model._views import Ints
from cython.cimports.libc.math import INFINITY, isfinite
from numpy.typing import NDArray

from bicrest.model.network import Vertices

# What examining a node can end in.
CLOSED = cython.declare(cython.int, 0)
LEAF = cython.declare(cython.int, 1)
APART = cython.declare(cython.int, 2)
OPEN = cython.declare(cython.int, 3)

# With at most this mean degree, a few dropped vertices may well cut a node apart.
SPARSE = cython.declare(cython.int, 8)
# The cost of a node beside its arcs, in steps of a kernel, and the arcs of a node that is small.
NODE_WORK = cython.declare(cython.int, 1000)
SMALL = cython.declare(cython.int, 8192)


@cython.final
@cython.cclass
class Brancher:
    """The working space of one thread. `work` and `nodes` count what it has done."""

    work = cython.declare(cython.longlong, visibility="readonly")
    nodes = cython.declare(cython.longlong, visibility="readonly")
    room: cython.longlong
    bound: Bound
    paths: Paths
    ascent: Ascent
    separators: Separators
    counting: Counting
    tuner: Tuner
    labels: cython.int[::1]
    goal: Goal
    ascent_credit: cython.double
    unused: list[Node]  # closed small nodes, whose arrays can serve again

    def __init__(self) -> None:
        self.work = self.nodes = 0
        self.room, self.ascent_credit, self.unused = -1, 0, []

    def aim(self, influence: Fraction, strict: bool, tops: tuple[int, int]) -> None:
        """Look for the sets that reach an influence, or exceed it if `strict`."""
        whole = floor(influence)
        part = influence - whole
        self.goal.value = Exact(whole, part.numerator, part.denominator)
        self.goal.strict = strict
        self.goal.influence = nextafter(float(influence - sum(tops)), -inf)

    def dive(
        self,
        node: Node,
        effort: cython.longlong,
        offer: Callable[[Vertices], object],
        look: Callable[[Node], None] | None,
    ) -> list[Node]:
        """Search a whole node depth first, until the effort is spent or a community is offered.

        Return nodes that hold the sets that are left, the first to search last. `look` sees the
        first node, once its prices are tuned. With it, the dive also ends at nodes that must wait.
        """
        end: cython.longlong = self.work + effort
        stack: list[Node] = [node]
        first: cython.longlong = self.nodes + 1
        self._make_room(node)
        while stack:
            node = stack.pop()
            before: cython.longlong = node.work
            with cython.nogil:
                verdict: cython.int = self._examine(node)
            self._count(node.work - before)
            if verdict == CLOSED or node.failed:
                if node.neighbours.shape[0] <= SMALL and len(self.unused) < 64:
                    self.unused.append(node)
            elif verdict == LEAF:
                offer(node.members())
                break
            else:
                if verdict == OPEN and look is not None and self.nodes == first:
                    look(node)
                stack += self._split(node, verdict)
                if look is not None and node.promise < INFINITY:
                    break
            if self.work >= end:
                break
        return stack

    def tighten(self, node: Node) -> bool:
        """Apply the rules that need no prices. Say whether the node is still open."""
        self._make_room(node)
        with cython.nogil:
            is_open: cython.bint = self._tighten(node)
        return is_open

    def tune_inside(self, node: Node) -> float:
        """Return the bound of a tightened partial node, as far as its own vertices go."""
        stalled: cython.bint = False
        before: cython.longlong = node.work
        with cython.nogil:
            for _ in range(8):
                if not self._prepare_bound(node) or stalled:
                    break
                stalled = self.tuner.tune(node, cython.address(self.goal))
            else:
                self._prepare_bound(node)
        self._count(node.work - before)
        return self.bound.total

    def add_outside(self, node: Node, outside: Outside, depth: float) -> float:
        """Complete the bound of a tuned partial node with the vertices outside, and return it."""
        self.bound.total += self.list_outside(node, outside, depth)
        return self.bound.total

    def list_outside(self, node: Node, outside: Outside, depth: cython.double) -> float:
        """Have the vertices outside listed down to a value of -depth. Return their excess."""
        dropped: Ints = node.dropped
        before: cython.longlong = node.work
        with cython.nogil:
            excess: cython.double = outside.excess(node, dropped, depth)
        self.work += node.work - before
        return excess

    def is_very_wide(self, node: Node) -> bool:
        return interval_is_very_wide(node, cython.address(self.goal))

    def halve(self, node: Node) -> list[Node]:
        """Split the interval of a partial node, which needs no bound."""
        return split_interval(node, self._twin_of(node), cython.address(self.goal))

    def decide_inside(self, node: Node) -> bool:
        """Decide vertices by the completed bound. Say whether the fractional solution had one."""
        i: cython.int
        is_stale: cython.bint = False
        with cython.nogil:
            self._decide_vertices(node)
            for i in range(node.size):
                is_stale |= node.state[i] == DEAD and self.tuner.share(i) > 0.05
        return is_stale

    def split_inside(self, node: Node) -> list[Node] | None:
        """Split a partial node by the prices in hand, which need not bound it."""
        is_wide: cython.bint = interval_is_wide(node, cython.address(self.goal), self.bound)
        if not is_wide and choose_vertex(node, self.bound, self.tuner) < 0:
            return None
        return self._split(node, OPEN)

    def values(self, node: Node) -> NDArray[np.float32]:
        """Return the tuned values of the node in hand."""
        return np.asarray(self.tuner.pricer.values[: node.size])

    @property
    def scale(self) -> float:
        """The sum of each layer's greatest profit, in the node in hand."""
        return self.tuner.scale

    @cython.cfunc
    def _make_room(self, node: Node) -> None:
        size: cython.longlong = cython.cast(cython.longlong, node.size) + max(
            node.sides[0].need, node.sides[1].need
        )
        if size > self.room:
            self.room = min(2 * size, 2**31 - 8)
            self.bound, self.paths = Bound(self.room), Paths(self.room)
            self.ascent, self.separators = Ascent(self.room, self.paths), Separators(self.room)
            self.counting = Counting(self.room)
            self.tuner, self.labels = Tuner(self.room), np.empty(self.room, np.int32)

    @cython.cfunc
    def _count(self, work: cython.longlong) -> None:
        self.nodes += 1
        self.work += work + NODE_WORK

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _examine(self, node: Node) -> cython.int:
        """Tighten and bound in rounds, for as long as that pays."""
        stalled: cython.bint = False
        while self._tighten(node):
            # Safe: a live set that is connected and cohesive then has the influence of every set
            # in the node. None of the others can be maximal.
            if is_settled(node, 0) and is_settled(node, 1):
                if forced_in(node) == 0:
                    return LEAF if label_components(node, self.labels) == 1 else APART
                keep_forced_component(node, self.labels)
                if node.pending == 0:
                    return LEAF
                continue
            if not self._prepare_bound(node):
                break
            if stalled:
                return self._open_or_apart(node)
            free: cython.int = live_in(node) - forced_in(node)
            before: cython.double = self.bound.total
            stalled = self.tuner.tune(node, cython.address(self.goal))
            self.bound.evaluate(node, cython.address(self.goal))
            stalled |= not self.bound.total < 0.9 * before
            if not self._decide_vertices(node):
                break
            if stalled and live_in(node) - forced_in(node) == free:
                return self._open_or_apart(node)
            stalled &= live_in(node) - forced_in(node) > 0.8 * free
        return CLOSED

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _tighten(self, node: Node) -> cython.bint:
        """Apply the rules that need no prices until none has an effect."""
        while node.cascade() and limit_by_means(node, cython.address(self.goal)):
            if node.pending == 0 and forced_in(node):
                drop_without_room(node, self.labels)
            if node.pending == 0 and forced_in(node) and not node.partial:
                self._keep_connected(node)
            if node.pending == 0 and forced_in(node) and not (node.partial or node.failed):
                self.counting.count_edges(node)
            if node.pending == 0:
                return not node.failed
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _keep_connected(self, node: Node) -> cython.void:
        """A dense node seldom comes apart, so it is looked at only once it has shrunk."""
        if _is_sparse(node):
            self.separators.join_forced(node)
        elif not 0.7 * node.connected_at < live_in(node) <= node.connected_at:
            keep_forced_component(node, self.labels)
            node.connected_at = live_in(node)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _open_or_apart(self, node: Node) -> cython.int:
        """Components are worth parting only if none of them is nearly the whole node."""
        largest: cython.int = 0
        i: cython.int
        if forced_in(node) or not (_is_sparse(node) or node.decisions % 8 == 0):
            return OPEN
        count: cython.int = label_components(node, self.labels)
        if count == 1 or node.failed:
            return OPEN
        node.queue[:count] = 0
        for i in range(node.size):
            if self.labels[i] > 0:
                node.queue[self.labels[i] - 1] += 1
                largest = max(largest, node.queue[self.labels[i] - 1])
        return APART if largest < 0.75 * live_in(node) else OPEN

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _prepare_bound(self, node: Node) -> cython.bint:
        """Evaluate the inherited prices for the tuner. Say whether the bound is at least 0."""
        layer: cython.int
        if live_in(node) < 0.85 * node.size and not node.partial:
            node.pack_into(node)
        if node.failed:
            return False
        for layer in range(2):
            if node.sides[layer].neutral:  # its mean is fixed, so its profit would only be slack
                node.sides[layer].rate = 0
        self.bound.evaluate(node, cython.address(self.goal))
        self.tuner.load(node, self.bound)
        return not (self.bound.total < 0 or node.failed)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _decide_vertices(self, node: Node) -> cython.bint:
        """Apply the rules that need an evaluated bound. Say whether the node is still open."""
        is_rooted: cython.bint = forced_in(node) and not node.partial
        if not isfinite(self.bound.total):
            return not node.failed
        if is_rooted and self.bound.total >= 0:
            self._ascend(node)
        if self.bound.total < 0 or node.failed:
            return False
        self.bound.limit_sizes(node)
        if is_rooted:
            self.paths.drop_distant(node, self.bound)
        self.bound.fix_vertices(node)
        return node.cascade()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _ascend(self, node: Node) -> cython.void:
        """Run the dual ascent while it takes enough off the bound, and otherwise now and then."""
        self.ascent_credit += 0.01
        if self.ascent_credit >= 0:
            before: cython.double = self.bound.total
            self.ascent.lower(node, self.bound, 12 * node.starts[node.size] + 20_000)
            gain: cython.double = min((before - self.bound.total) / (before + 1e-300), 1)
            self.ascent_credit = min(self.ascent_credit + gain - 0.3, 2)
            self.tuner.multipliers.follows_sizes = self.ascent_credit > 0.5

    @cython.cfunc
    def _split(self, node: Node, verdict: cython.int) -> list[Node]:
        twin: Node = self._twin_of(node)
        if twin.failed:
            return []
        if verdict == APART:
            return split_components(node, twin, self.labels)
        return split_open(node, twin, cython.address(self.goal), self.bound, self.tuner)

    @cython.cfunc
    def _twin_of(self, node: Node) -> Node:
        """Copy a node for a split, after which both parts start anew."""
        twin: Node = self._copy(node)
        node.intakes, node.promise, twin.promise = 0, INFINITY, INFINITY
        return twin

    @cython.cfunc
    def _copy(self, node: Node) -> Node:
        """Making the arrays of a small node would cost as much as searching it."""
        arcs: cython.longlong = node.live_arcs()
        self.work += arcs
        while self.unused and arcs < SMALL:
            twin: Node = self.unused.pop()
            if twin.ids.shape[0] >= live_in(node) and twin.neighbours.shape[0] > arcs:
                node.copy_into(twin)
                return twin
        return node.copy()


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_sparse(node: Node) -> cython.bint:
    return node.starts[node.size] <= cython.cast(cython.longlong, SPARSE) * node.size
