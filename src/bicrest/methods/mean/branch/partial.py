"""Expand a partial node. This is column generation, with the vertices as columns.

Prices are tuned on the vertices that are taken in, and then checked against all the others. Those
that spoil the bound are taken in. Once the bound leaves few vertices, a whole node is made of them.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from bicrest.methods.mean import nodes
from bicrest.methods.mean._node import Node
from bicrest.methods.mean.bound._outside import Outside, lightest_wanted, lightest_with
from bicrest.methods.mean.branch._branch import Brancher
from bicrest.methods.mean.nodes import NodeMaker
from bicrest.model.network import Vertices

# A whole node is made once it would have at most so many times the arcs that the partial one reads.
WHOLE_RATIO = 6
_OVERHEAD = 15_000  # of the Python around a partial node, in arcs
_GROWTH = 3
# If hubs pay prices, a look outside may cost this many times the node. A split is then cheaper.
_DEAREST = 8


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
        if inside > 0 and (children := brancher.split_on_ratio(node)):
            return children
        if inside > 0 and brancher.is_very_wide(node) and not self._may_be_small(node, inside):
            look(node)
            return brancher.halve(node)
        if inside > 0 and self._is_dear(node) and (children := brancher.split_inside(node)):
            return children
        margin = max(8 * node.temperature, 0.15 * brancher.scale)
        listed = 2 * max(inside, 0) + margin
        bound = brancher.add_outside(node, self._outside, -listed)
        if bound < 0 or node.failed:
            return []
        slack = bound if bound <= listed else inf
        if self._is_small(node, slack):
            return [self._whole(node, slack)]
        if bound > max(1.25 * inside, 0):
            return [self._take_in(node, margin)]
        look(node)
        children = brancher.split_partial(node)
        return [self._whole(node, slack)] if children is None else children

    def _profitable_counts(self, node: Node) -> list[int]:
        """Count the heavy vertices to take in before any tuning, or 0 if a layer has them."""
        weights = [lightest_wanted(node, k) for k in (0, 1)]
        layers = zip(self._space.layers, weights, strict=True)
        return [0 if weight is None else layer.estimate(weight)[0] for layer, weight in layers]

    def _reached(self, slack: float) -> Vertices:
        """List the priced vertices outside whose value is at least -slack."""
        reached, values = self._outside.listed()
        return reached[values >= -slack * (1 + 1e-6)]

    def _estimates(self, node: Node, slack: float) -> list[tuple[int, int]]:
        """Count each layer's vertices whose profit alone is at least -slack, and their arcs."""
        layers = enumerate(self._space.layers)
        return [layer.estimate(lightest_with(node, k, -slack)) for k, layer in layers]

    def _may_be_small(self, node: Node, slack: float) -> bool:
        counts, arcs = np.transpose(self._estimates(node, slack))
        return bool(min(arcs) + 2 * sum(counts) <= self._affordable(node))

    def _affordable(self, node: Node) -> float:
        size = self._size_of(node)
        return WHOLE_RATIO * (size + min(self._outside.arcs, _DEAREST * size)) / 2

    def _is_dear(self, node: Node) -> bool:
        """Say whether to put off the look outside. Only that look can drop vertices wholesale."""
        cost = self._outside.cost(node) / self._size_of(node)
        return cost > _DEAREST and node.decisions % 4 < 3

    def _size_of(self, node: Node) -> int:
        return node.arcs + 3 * node.size + _OVERHEAD

    def _is_small(self, node: Node, slack: float) -> bool:
        network = self._space.network
        counts, arcs = np.transpose(self._estimates(node, slack))
        most = self._affordable(node)
        most -= 2 * counts.sum()
        if slack < inf and min(arcs) <= most:
            others = np.concatenate([node.members(), self._reached(slack)])
            arcs = arcs + np.bincount(others >= network.uppers, network.degrees(others), 2)
        return bool(min(arcs) <= most)

    def _whole(self, node: Node, slack: float) -> Node:
        """Take in every vertex that can be in a set of the node.

        Safe: a vertex whose value is below -slack would make the bound negative. One that gets no
        price has its profit as value, and the others were listed. Without a slack, only the rule
        of the means leaves any out.
        """
        layers = enumerate(self._space.layers)
        heavy = [layer.down_to(lightest_with(node, k, -slack)) for k, layer in layers]
        vertices = np.concatenate([*heavy, node.members(), self._reached(slack)])
        whole = self._maker.whole(vertices[~np.isin(vertices, node.all_dropped())], node.forced())
        return self._maker.carry_over(node, whole)

    def _take_in(self, node: Node, margin: float) -> Node:
        """Take the best of the vertices whose value is near 0 or above.

        The first intake after a split also lets go of those far below, if most are. Later ones
        only add, so they come to an end.
        """
        kept = node.members()
        if node.intakes == 0:
            warm = node.vertices[self._brancher.values(node) > -3 * margin]
            kept = warm if 2 * len(warm) < len(kept) else kept
        room = (_GROWTH - 1) * node.size // 2 + nodes.FIRST_TAKEN
        reached, values = self._outside.listed()
        near = np.flatnonzero(values > -margin)
        if len(near) > room:
            near = near[np.argpartition(-values[near], room)[:room]]
        others = np.concatenate([kept, reached[near]])
        return self._with_heavy(
            node, [count for count, _ in self._estimates(node, margin)], others, _GROWTH
        )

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
