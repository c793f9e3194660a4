"""Choose how to split a node that the bound cannot close. Any choice gives a right answer."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.bicrest.methods.mean._node import (
    FREE,
    Goal,
    Node,
    Side,
    end_of,
    first_of,
    weight_of,
)
from cython.cimports.bicrest.methods.mean.bound._bound import Bound, profit_of
from cython.cimports.bicrest.methods.mean.bound._due import (
    greatest_ratio,
    interval_width,
    least_ratio,
    open_width,
)
from cython.cimports.bicrest.methods.mean.bound._tuner import Tuner
from cython.cimports.libc.math import fabs, pow, sqrt

if TYPE_CHECKING:
    from cython.cimports.bicrest.methods.mean.branch._split import is_selection, is_settled

# Widths of the interval, as shares of the goal's distance from the nearer end of the weights.
VERY_WIDE = cython.declare(cython.double, 0.14)
TOO_WIDE_FOR_RATIO = cython.declare(cython.double, 0.3)
NARROWEST = cython.declare(cython.double, 1e-4)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def interval_is_very_wide(node: Node, goal: cython.pointer[Goal]) -> cython.bint:
    """Each part of a partial node takes its vertices in anew, so it is halved once less."""
    return _can_halve(node, goal, 2 * VERY_WIDE if node.partial else VERY_WIDE)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def interval_is_wide(node: Node, goal: cython.pointer[Goal], bound: Bound) -> cython.bint:
    """Say whether the interval is very wide, or its open width explains most of the bound."""
    if 0.8 * open_width(node, goal) * _cost_of_width(node) > bound.total:
        return _can_halve(node, goal, NARROWEST)
    return interval_is_very_wide(node, goal)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def choose_ratio(node: Node, goal: cython.pointer[Goal], bound: Bound) -> cython.double:
    """Return the fractional solution's ratio of sizes if that is worth a split, or else 0.

    Such a split takes nearly all of the open width away from both parts, so it comes early. In a
    very wide interval the solution says too little of where the good sets are.
    """
    ratio: cython.double = node.sides[0].mass / (node.sides[1].mass + 1e-9)
    width: cython.double = max(open_width(node, goal), _shortfall(node, goal))
    if _can_halve(node, goal, TOO_WIDE_FOR_RATIO) or not _can_halve(node, goal, NARROWEST):
        return 0
    if width < 0.1 * interval_width(node, goal) or 4 * width * _cost_of_width(node) <= bound.total:
        return 0
    return ratio if 1.05 * least_ratio(node) < ratio < greatest_ratio(node) / 1.05 else 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _cost_of_width(node: Node) -> cython.double:
    """Return about how much the bound rises with the width."""
    return sqrt(node.sides[0].rate * node.sides[0].mass * node.sides[1].rate * node.sides[1].mass)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _shortfall(node: Node, goal: cython.pointer[Goal]) -> cython.double:
    """Return how far the fractional solution is below the goal, if its sizes are free."""
    layer: cython.int
    for layer in range(2):
        if node.sides[layer].mass < 1.5 * node.sides[layer].fewest or node.sides[layer].bonus != 0:
            return 0
    return interval_width(node, goal) - node.sides[0].rise - node.sides[1].rise


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _can_halve(node: Node, goal: cython.pointer[Goal], share: cython.double) -> cython.bint:
    """Say whether the width is above this share. Under skewed weights the lightest are nearer."""
    upper: cython.pointer[Side] = cython.address(node.sides[0])
    lower: cython.pointer[Side] = cython.address(node.sides[1])
    spread: cython.double = min(
        upper.heaviest + lower.heaviest - goal.influence,
        goal.influence + (upper.top - upper.bottom) + (lower.top - lower.bottom),
    )
    least: cython.double = share * max(spread, 0) + 1e-11 * (1 + fabs(goal.influence))
    return interval_width(node, goal) > least and not (upper.neutral or lower.neutral)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def choose_vertex(node: Node, bound: Bound, tuner: Tuner) -> cython.int:
    """Choose a free vertex, never in a settled layer.

    A fractional vertex that pays and gets high prices comes first, even with a small share: the
    relaxation leans most on those. If there is none, a neighbour of a forced vertex does, and of
    those the value furthest from 0, so the vertices of a plateau are left for last. In a selection
    it is the heaviest. Return -1 if a partial node has no vertex to offer.
    """
    best: cython.int = -1
    best_class: cython.int = -1
    best_score: cython.double = 0
    layer: cython.int
    i: cython.int
    for layer in range(2):
        if is_settled(node, layer):
            continue
        is_selecting: cython.bint = is_selection(node, layer)
        for i in range(first_of(node, layer), end_of(node, layer)):
            if node.state[i] != FREE:
                continue
            kind: cython.int = node.held[i] > 0
            score: cython.double = -i if is_selecting else fabs(bound.values[i])
            leaning: cython.double = _leaning_on(node, bound, tuner, i)
            if leaning > 0:
                kind, score = 2, leaning * (1 + kind)
            if kind > best_class or (kind == best_class and score > best_score):
                best, best_class, best_score = i, kind, score
    return best


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _leaning_on(node: Node, bound: Bound, tuner: Tuner, i: cython.int) -> cython.double:
    """Score the prices that a vertex pays and gets, by its share. Return 0 if they are slight."""
    tuned: cython.double = tuner.pricer.values[i]
    is_on_path: cython.bint = (
        bound.values[i] == 0 and tuned < -node.temperature
    )  # of the dual ascent
    if tuned <= -12 * node.temperature and not is_on_path:
        return 0
    profit: cython.double = profit_of(
        cython.address(node.sides[i >= node.uppers]), weight_of(node, i)
    )
    traded: cython.double = bound.values[i] + 3.5 * bound.paid[i] - profit
    share: cython.double = 0.3 if is_on_path else tuner.share(i)
    return traded * pow(share, 0.35) * (1.05 - share) if traded > 0.1 * node.temperature else 0
