"""Deal the sets of a node out between it and its packed copy, the twin.

Each split returns both, the one to search first last.
"""

import cython
from cython.cimports.bicrest.methods.mean._node import DEAD, Goal, Node, forced_in
from cython.cimports.bicrest.methods.mean.bound._bound import Bound
from cython.cimports.bicrest.methods.mean.bound._due import interval_width
from cython.cimports.bicrest.methods.mean.bound._tuner import Tuner
from cython.cimports.bicrest.methods.mean.branch._split import (
    choose_ratio,
    choose_vertex,
    interval_is_wide,
    is_selection,
)


@cython.cfunc
def split_open(
    node: Node, twin: Node, goal: cython.pointer[Goal], bound: Bound, tuner: Tuner
) -> list[Node]:
    """Split a tuned node on the ratio of its sizes, on its interval, or else on a vertex."""
    ratio: cython.double = choose_ratio(node, goal, bound)
    if ratio > 0:
        node.least_ratio = twin.greatest_ratio = ratio
        return [twin, node]
    if interval_is_wide(node, goal, bound):
        return split_interval(node, twin, goal)
    if node.decisions == 0:  # its interval and ratio are narrow enough to compare with others
        node.promise = twin.promise = _fractional_influence(node)
    return _split_on_vertex(node, twin, bound, tuner)


@cython.cfunc
def split_components(node: Node, twin: Node, labels: cython.int[::1]) -> list[Node]:
    """Deal the components out in turn. Safe: a set is connected."""
    place: cython.int = 0
    i: cython.int
    with cython.nogil:
        for i in range(node.size):
            if node.state[i] != DEAD:
                if labels[i] & 1:
                    twin.drop(place)
                else:
                    node.drop(i)
                place += 1
    return [twin, node]


@cython.cfunc
def split_interval(node: Node, twin: Node, goal: cython.pointer[Goal]) -> list[Node]:
    middle: cython.double = node.sides[0].floor + interval_width(node, goal) / 2
    node.low = twin.high = min(max(middle, node.low), node.high)
    return [twin, node] if node.sides[0].rise > node.sides[1].rise else [node, twin]


@cython.cfunc
def _split_on_vertex(node: Node, twin: Node, bound: Bound, tuner: Tuner) -> list[Node]:
    """Follow the vertex's share, but go first against a clear value, for a short stack."""
    with cython.nogil:
        vertex: cython.int = choose_vertex(node, bound, tuner)
        _decide(node, twin, vertex)
    if is_selection(node, vertex >= node.uppers):
        return [twin, node]
    is_clear: cython.bint = bound.values[vertex] > 8 * tuner.pricer.temperature
    if tuner.share(vertex) < 0.4 or (is_clear and forced_in(node) > 1):
        return [node, twin]
    return [twin, node]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _decide(node: Node, twin: Node, vertex: cython.int) -> cython.void:
    """Force a vertex in the node, and drop it from the twin."""
    place: cython.int = 0
    while twin.ids[place] != node.ids[vertex]:
        place += 1
    node.force(vertex)
    twin.drop(place)
    node.decisions = twin.decisions = node.decisions + 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _fractional_influence(node: Node) -> cython.double:
    return node.sides[0].floor + node.sides[0].rise + node.sides[1].floor + node.sides[1].rise
