"""Expand a partial node. This is column generation, with the vertices as columns.

Prices are tuned on the vertices that are taken in, and then checked against all the others. Those
that spoil the bound are taken in. Once the bound leaves few vertices, a whole node is made of them.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from bicrest.methods.mean import nodes
from bicrest.methods.mean._node import NO_VERTICES, Node
from bicrest.methods.mean.bound._outside import Outside, lightest_wanted, lightest_with
from bicrest.methods.mean.branch._branch import Brancher
from bicrest.methods.mean.nodes import NodeMaker
from bicrest.model.network import Vertices

# A whole node is made once it would cost at most so many times as much as the partial one.
WHOLE_RATIO = 3
_OVERHEAD = 15_000  # of the Python around a partial node, in arcs
_GROWTH = 3
# If hubs pay prices, a look outside may cost this many times the node. A split is then cheaper.
_DEAREST = 8
SHRINKING = 0.05  # the share of its arcs that a node must lose, to be tuned again


class PartialBrancher:
    def __init__(self, brancher: Brancher, maker: NodeMaker) -> None:
        self._brancher, self._maker, self._space = brancher, maker, maker.space
        self._outside = Outside(maker.space.network, maker.space.allowed)

    def expand(self, node: Node, look: Callable[[Node], None]) -> list[Node]:
        """Return nodes that hold the same sets, as far as those meet the brancher's goal."""
        brancher = self._brancher
        if not brancher.tighten(node):
            return []
        if any(counts := self._profitable_counts(node)):
            if node.arcs > 2 * node.size and brancher.is_very_wide(node):
                return brancher.halve(node)
            return [self._with_heavy(node, counts, node.members(), _GROWTH**2)]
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
        brancher = self._brancher
        margin = max(8 * node.temperature, 0.15 * brancher.scale)
        bound = brancher.add_outside(node, self._outside, 2 * max(inside, 0) + margin)
        dead_arcs = node.dead_arcs
        is_stale = bound >= 0 and not node.failed and brancher.decide_inside(node)
        if bound < 0 or node.failed:
            return []
        needs_intake = bound > max(1.25 * inside, 0)
        if not needs_intake:
            look(node)
            if self._is_shrinking(node, bound, node.dead_arcs - dead_arcs):
                return [node.copy()]
        if self._is_small(node, bound):
            others = self._others(node, bound)
            if self._is_small(node, bound, others):
                return [self._whole(node, bound, others)]
        if needs_intake:
            return [self._take_in(node, margin, _GROWTH if bound == inf else 1)]
        if is_stale:  # its prices count on vertices that are now dropped
            return [node]
        if (children := brancher.split_inside(node)) is not None:
            return children
        return [self._whole(node, bound, self._others(node, bound))]

    def _profitable_counts(self, node: Node) -> list[int]:
        """Count the heavy vertices to take in before any tuning, or 0 if a layer has them."""
        weights = [lightest_wanted(node, k) for k in (0, 1)]
        layers = zip(self._space.layers, weights, strict=True)
        return [0 if weight is None else layer.estimate(weight)[0] for layer, weight in layers]

    def _is_dear(self, node: Node) -> bool:
        """Say whether to put off the look outside. Only that look can drop vertices wholesale."""
        return self._outside.cost(node) > _DEAREST * _size_of(node) and node.decisions % 4 < 3

    def _is_shrinking(self, node: Node, bound: float, dropped_arcs: int) -> bool:
        """Say whether to tune again, rather than split the node or make it whole.

        Without the hubs that were just dropped the bound falls, and then it drops more of them.
        """
        if dropped_arcs <= SHRINKING * (node.arcs + self._outside.cost(node)):
            return False
        whole = self._maker.cost_of_whole(_lightest(node, bound), NO_VERTICES)
        return 6 * whole > WHOLE_RATIO * _size_of(node)

    def _is_small(self, node: Node, bound: float, others: Vertices = NO_VERTICES) -> bool:
        cost = self._maker.cost_of_whole(_lightest(node, bound), others)
        return cost <= WHOLE_RATIO * _size_of(node)

    def _others(self, node: Node, bound: float) -> Vertices:
        """List the live vertices, and the priced ones outside whose value is at least -bound."""
        if bound == inf:  # then every vertex that can join is heavy enough by itself
            return node.members()
        if bound > self._outside.depth:
            self._brancher.list_outside(node, self._outside, bound)
        reached, values, _ = self._outside.listed()
        return np.concatenate([node.members(), reached[values >= -bound * (1 + 1e-6)]])

    def _whole(self, node: Node, bound: float, others: Vertices) -> Node:
        """Take in every vertex that can be in a set of the node.

        Safe: a vertex whose value is below -bound would make the bound negative. One that gets no
        price has its profit as value, and the rest are among `others`.
        """
        parts = others, node.all_dropped(), node.forced()
        return self._maker.carry_over(
            node, self._maker.whole_down_to(_lightest(node, bound), *parts)
        )

    def _take_in(self, node: Node, margin: float, growth: int) -> Node:
        """Take the best of the vertices that are near 0 or above, or would be at twice the credit.

        The first intake into a copy also lets go of those far below, if most are. Later ones
        only add, so they come to an end. Heavy vertices that get no price seldom matter, so their
        number needs `growth` only if some outside have a profit.
        """
        kept = node.members()
        if node.intakes == 0:
            warm = node.vertices[self._brancher.values(node) > -3 * margin]
            kept = warm if 2 * len(warm) < len(kept) else kept
        room = (_GROWTH - 1) * node.size // 2 + nodes.FIRST_TAKEN
        reached, values, credits = self._outside.listed()
        prospects = values + credits
        near = np.flatnonzero(prospects > -0.3 * margin)
        if len(near) > room:
            near = near[np.argpartition(-prospects[near], room)[:room]]
        layers = zip(self._space.layers, _lightest(node, margin), strict=True)
        counts = [layer.estimate(weight)[0] for layer, weight in layers]
        return self._with_heavy(node, counts, np.concatenate([kept, reached[near]]), growth)

    def _with_heavy(self, node: Node, counts: list[int], others: Vertices, growth: int) -> Node:
        """Keep `others`, and take each layer's heaviest vertices, up to a factor of growth."""
        dropped, sizes = node.all_dropped(), (node.uppers, node.size - node.uppers)
        counts = [
            min(count, growth * (size + len(dropped)) + nodes.FIRST_TAKEN)
            for count, size in zip(counts, sizes, strict=True)
        ]
        larger = self._maker.partial(counts, others, dropped, node.forced())
        larger.intakes = node.intakes + 1
        return self._maker.carry_over(node, larger)


def _lightest(node: Node, slack: float) -> list[int]:
    """Return each layer's least weight whose profit alone is at least -slack."""
    return [lightest_with(node, layer, -slack) for layer in (0, 1)]


def _size_of(node: Node) -> int:
    return node.arcs + 3 * node.size + _OVERHEAD
