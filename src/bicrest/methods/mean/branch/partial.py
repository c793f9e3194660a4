"""Expand a partial node. This is column generation, with the vertices as columns.

Prices are tuned on the vertices that are taken in, and then checked against all the others. Those
that spoil the bound are taken in. Once the bound leaves few vertices, a whole node is made of them.
"""

from collections.abc import Callable

from bicrest.methods.mean._node import NO_VERTICES, Node
from bicrest.methods.mean.bound._outside import Outside
from bicrest.methods.mean.branch._branch import Brancher
from bicrest.methods.mean.branch.intake import Intake
from bicrest.methods.mean.nodes import NodeMaker
from bicrest.model.network import Vertices

# A whole node is made once it would cost at most so many times as much as the partial one.
WHOLE_RATIO = 3
SHRINKING = 0.05  # the share of its arcs that a node must lose, to be tuned again
_OVERHEAD = 15_000  # of the Python around a partial node, in arcs
_STEPS_PER_ARC = 4
# If hubs pay prices, a look outside may cost this many times the node. A split is then cheaper.
_DEAREST = 8


class PartialBrancher:
    """`work` counts only its own Python."""

    def __init__(self, brancher: Brancher, maker: NodeMaker) -> None:
        self._brancher = brancher
        self._outside = Outside(maker.space.network, maker.space.allowed)
        self._intake = Intake(brancher, maker, self._outside)
        self.work = 0

    def expand(self, node: Node, look: Callable[[Node], None]) -> list[Node]:
        """Return nodes that hold the same sets, as far as those meet the brancher's goal."""
        brancher, intake = self._brancher, self._intake
        self.work += _STEPS_PER_ARC * _OVERHEAD
        if not brancher.tighten(node):
            return []
        if not node.may_take_in:  # Safe: each of its sets then lies among its own vertices.
            return [node.inside()]
        if whole := intake.whole_beside_full_layer(node, WHOLE_RATIO * _size_of(node)):
            return [whole]
        if any(counts := intake.profitable_counts(node)):
            if node.arcs > 2 * node.size and brancher.is_very_wide(node):
                return brancher.halve(node)
            return [intake.with_profitable(node, counts)]
        inside = brancher.tune_inside(node)
        if node.failed:
            return []
        # More vertices could only raise the bound, so such a node may be split without them.
        if inside > 0 and brancher.is_very_wide(node) and not self._is_small(node, inside):
            look(node)
            return brancher.halve(node)
        if inside > 0 and self._is_dear(node) and (children := brancher.split_inside(node)):
            return children
        return self._look_outside(node, inside, look)

    def _look_outside(self, node: Node, inside: float, look: Callable[[Node], None]) -> list[Node]:
        """Go on from the bound on the whole graph, given that on the node's own vertices."""
        brancher, intake = self._brancher, self._intake
        margin = max(8 * node.temperature, 0.15 * brancher.scale)
        bound = brancher.add_outside(node, self._outside, 2 * max(inside, 0) + margin)
        dead_arcs = node.dead_arcs
        is_stale = bound >= 0 and not node.failed and brancher.decide_inside(node)
        if bound < 0 or node.failed:
            return []
        is_spoilt = bound > max(1.25 * inside, 0)
        if not is_spoilt:
            look(node)
            if self._is_shrinking(node, bound, node.dead_arcs - dead_arcs):
                return [node.copy()]
        if self._is_small(node, bound):
            others = intake.others(node, bound)
            if self._is_small(node, bound, others):
                return [intake.whole(node, bound, others)]
        if is_spoilt:
            return [intake.with_best(node, margin)]
        if is_stale:  # its prices count on vertices that are now dropped
            return [node]
        if (children := brancher.split_inside(node)) is not None:
            return children
        return [intake.cheapest_whole(node, bound)]

    def _is_dear(self, node: Node) -> bool:
        """Say whether to put off the look outside. Only that look can drop vertices wholesale."""
        return self._outside.cost(node) > _DEAREST * _size_of(node) and node.decisions % 4 < 3

    def _is_shrinking(self, node: Node, bound: float, dropped_arcs: int) -> bool:
        """Say whether to tune again, rather than split the node or make it whole.

        Without the hubs that were just dropped the bound falls, and then it drops more of them.
        """
        if dropped_arcs <= SHRINKING * (node.arcs + self._outside.cost(node)):
            return False
        cost = self._intake.cost_of_whole(node, bound, NO_VERTICES)
        return 6 * cost > WHOLE_RATIO * _size_of(node)

    def _is_small(self, node: Node, bound: float, others: Vertices = NO_VERTICES) -> bool:
        return self._intake.cost_of_whole(node, bound, others) <= WHOLE_RATIO * _size_of(node)


def _size_of(node: Node) -> int:
    return node.arcs + 3 * node.size + _OVERHEAD
