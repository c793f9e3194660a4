# ruff: noqa
# mypy: ignore-errors
"""Expand one node: tighten it, bound it, and then close it or split it in two."""

from collections.abc import Callable
from fractions import Fraction
from math import floor, inf, nextafter

import cython
import numpy as np
from cython.cimports.bicrest.model._exact import Exact
from cython.cimports.bicrest.solver._bound import Bound, interval_width
from cython.cimports.bicrest.solver._means import limit_by_means
from cython.cimports.bicrest.solver._node import (
    DEAD,
    FORCED,
    FREE,
    Goal,
    Node,
    Side,
    end_of,
    first_of,
    forced_in,
    live_in,
    weight_of,
)
from cython.cimports.bicrest.solver._paths import Paths
from cython.cimports.bicrest.solver._reach import (
    drop_strangers,
    keep_forced_component,
    label_components,
)
from cython.cimports.bicrest.solver._tuner import P, Tuner
from cython.cimports.libc.math import fabs, pow

from bicrest.model.network import Vertices

CLOSED = cython.declare(cython.int, 0)
LEAF = cython.declare(cython.int, 1)
COMPONENTS = cython.declare(cython.int, 2)
INTERVAL = cython.declare(cython.int, 3)
VERTEX = cython.declare(cython.int, 4)
SIZE = cython.declare(cython.int, 5)


@cython.final
@cython.cclass
class Brancher:
    """The working space of one thread, for nodes of up to `size` vertices."""

    bound: Bound
    paths: Paths
    tuner = cython.declare(Tuner, visibility="readonly")
    labels: cython.int[::1]
    goal: Goal
    components: cython.int
    vertex: cython.int
    last = cython.declare(cython.int, visibility="readonly")

    def __init__(self, size: cython.int) -> None:
        self.bound = Bound(size)
        self.paths = Paths(size)
        self.tuner = Tuner(size)
        self.labels = np.empty(size, np.int32)

    def aim(self, influence: Fraction, strict: bool, tops: int) -> None:
        """Look for the sets that reach an influence, or exceed it if `strict`."""
        whole = floor(influence)
        part = influence - whole
        self.goal.value = Exact(whole, part.numerator, part.denominator)
        self.goal.strict = strict
        self.goal.influence = nextafter(float(influence - tops), -inf)

    def expand(
        self, node: Node, offer: Callable[[Vertices], object], scout: Callable[[Node], None]
    ) -> list[Node]:
        """Return nodes that hold all other sets of this one that meet the goal, the best last."""
        with cython.nogil:
            verdict: cython.int = self._examine(node)
        self.last = verdict
        if verdict == CLOSED or node.failed:
            return []
        if verdict == LEAF:
            offer(node.members())
            return []
        if verdict != COMPONENTS:
            scout(node)
        node.decisions += verdict == VERTEX
        twin: Node = node.copy()
        if twin.failed:
            return []
        if verdict == COMPONENTS:
            self._split_components(node, twin)
        elif verdict == INTERVAL:
            self._split_interval(node, twin)
        elif verdict == SIZE:
            node.sides[self.vertex].most = self.components
            twin.sides[self.vertex].fewest = self.components + 1
        else:
            self._split_on_vertex(node, twin)
        return [twin, node]

    def describe(self, node: Node):
        return (
            f"n {node.sides[0].live}+{node.sides[1].live} arcs {node.arcs} F {node.sides[0].forced}+{node.sides[1].forced} sz {node.sides[0].fewest}-{node.sides[0].most},{node.sides[1].fewest}-{node.sides[1].most} B {self.bound.total / max(self.tuner.scale, 1e-12):.3f} "
            f"[{node.low:.5g},{node.high:.5g}] r {node.sides[0].rate / node.sides[1].rate:.3g} mass {self.tuner.mass[0]:.1f} {self.tuner.mass[1]:.1f} sw {self.tuner.sweeps}"
        )

    def values(self, node: Node):
        return np.asarray(self.tuner.values[: node.size])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _examine(self, node: Node) -> cython.int:
        """Tighten and bound in rounds while that pays, and say what to do with the node."""
        goal: cython.pointer[Goal] = cython.address(self.goal)
        stalled: cython.bint = False
        self.tuner.begin()
        while self._tighten(node):
            if self.components > 1:
                return COMPONENTS
            # Safe: the live set is then connected and cohesive, and has the influence of every
            # set in the node. None of the others can be maximal.
            if _is_settled(node, 0) and _is_settled(node, 1):
                return LEAF
            if live_in(node) < P[13] * node.size:
                node.pack_into(node)
            if node.failed:
                break
            self.bound.evaluate(node, goal)
            if self.bound.total < 0:
                break
            self.tuner.load(node, self.bound)
            if stalled:
                return self._choose_split(node)
            before: cython.double = self.bound.total
            stalled = self._tune(node)
            self.bound.evaluate(node, goal)
            stalled |= not self.bound.total < 0.9 * before
            if self.bound.total < 0:
                break
            free: cython.int = live_in(node) - forced_in(node)
            if forced_in(node) and P[31] > 0:
                self.paths.drop_distant(node, self.bound)
            if node.pending == 0 or P[31] == 2:
                self.bound.fix_vertices(node)
            if not node.cascade():
                break
            if stalled and live_in(node) - forced_in(node) == free:
                return self._choose_split(node)
            stalled &= live_in(node) - forced_in(node) > P[14] * free
        return CLOSED

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _tighten(self, node: Node) -> cython.bint:
        """Apply the rules that need no prices until none has an effect."""
        while node.cascade() and limit_by_means(node, cython.address(self.goal)):
            if node.pending == 0 and forced_in(node):
                drop_strangers(node, self.labels)
            if node.pending:
                continue
            self.components = 1
            if forced_in(node):
                keep_forced_component(node, self.labels)
            else:
                self.components = label_components(node, self.labels)
            if node.pending == 0:
                return not node.failed
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _tune(self, node: Node) -> cython.bint:
        """Sweep until it is time to fix vertices. Say whether the bound has stopped falling."""
        start: cython.double = self.tuner.total
        pace: cython.double = 0
        best: cython.double = start
        count: cython.int = 0
        while not node.failed:
            self.tuner.sweep(node, cython.address(self.goal))
            count += 1
            if self.tuner.total < 0:
                return True
            gain: cython.double = max(best - self.tuner.total, 0)
            best = min(best, self.tuner.total)
            pace = gain if count == 1 else P[15] * pace + (1 - P[15]) * gain
            if count >= P[16] and (pace * P[17] <= best or count >= 200):
                return True
            if count >= P[18] and best < P[19] * start:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _choose_split(self, node: Node) -> cython.int:
        width: cython.double = interval_width(node, cython.address(self.goal))
        upper: cython.double = node.sides[0].rate * self.tuner.mass[0]
        lower: cython.double = node.sides[1].rate * self.tuner.mass[1]
        due: cython.double = min(
            node.sides[0].rate * node.sides[0].fewest, node.sides[1].rate * node.sides[1].fewest
        )
        spread: cython.double = (
            node.sides[0].heaviest + node.sides[1].heaviest - self.goal.influence
        )
        if (
            width * (min(upper, lower) - P[21] * due) > P[20] * self.bound.total
            and width > P[22] * spread + 1e-11 * (1 + fabs(self.goal.influence))
            and not (node.sides[0].neutral or node.sides[1].neutral)
        ):
            return INTERVAL
        layer: cython.int
        if P[27] > 0 and forced_in(node) >= P[28]:
            for layer in range(2):
                side: cython.pointer[Side] = cython.address(node.sides[layer])
                need: cython.int = node.sides[1 - layer].need
                if (
                    side.fewest < side.most
                    and side.fewest < P[27] * need
                    and self.tuner.mass[layer] < side.fewest + P[29]
                ):
                    self.vertex = layer
                    self.components = side.fewest
                    return SIZE
        self.vertex = self._choose_vertex(node)
        return VERTEX

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _choose_vertex(self, node: Node) -> cython.int:
        best: cython.int = -1
        best_score: cython.double = -1e300
        layer: cython.int
        i: cython.int
        for layer in range(2):
            if _is_settled(node, layer):
                continue
            side: Side = node.sides[layer]
            for i in range(first_of(node, layer), end_of(node, layer)):
                if node.state[i] != FREE:
                    continue
                x: cython.double = self.tuner.share(i)
                profit: cython.double = side.rate * (weight_of(node, i) - side.floor) + side.bonus
                collected: cython.double = max(
                    self.bound.values[i] + self.bound.paid[i] - profit, 0
                )
                score: cython.double = 0
                if x > 0:
                    score = (
                        (collected + P[23] * self.bound.paid[i] + self.tuner.temperature)
                        * pow(x, P[30])
                        * (1 + P[24] - x)
                    )
                    if forced_in(node) and node.held[i] == 0:
                        score *= P[25]
                else:
                    score = self.tuner.values[i]
                if forced_in(node) and node.held[i] == 0 and P[25] == 0:
                    score = -1e200
                if score > best_score or best < 0:
                    best, best_score = i, score
        return best

    @cython.cfunc
    def _split_components(self, node: Node, twin: Node) -> cython.void:
        """Safe: a set is connected. Deal the components out in turn."""
        place: cython.int = 0
        i: cython.int
        with cython.nogil:
            for i in range(node.size):
                if node.state[i] != DEAD:
                    if self.labels[i] & 1:
                        twin.drop(place)
                    else:
                        node.drop(i)
                    place += 1

    @cython.cfunc
    def _split_interval(self, node: Node, twin: Node) -> cython.void:
        width: cython.double = interval_width(node, cython.address(self.goal))
        middle: cython.double = min(max(node.sides[0].floor + width / 2, node.low), node.high)
        if self.tuner.surplus[0] / self.tuner.mass[0] > self.tuner.surplus[1] / self.tuner.mass[1]:
            node.low = twin.high = middle
        else:
            node.high = twin.low = middle

    @cython.cfunc
    def _split_on_vertex(self, node: Node, twin: Node) -> cython.void:
        place: cython.int = 0
        while twin.ids[place] != node.ids[self.vertex]:
            place += 1
        node.force(self.vertex)
        twin.drop(place)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_settled(node: Node, layer: cython.int) -> cython.bint:
    """Say whether all live vertices of a layer can be taken at once with no change to its mean."""
    return node.sides[layer].neutral and node.sides[layer].live <= node.sides[layer].limit
