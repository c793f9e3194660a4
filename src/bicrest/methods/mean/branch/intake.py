"""Take vertices into a partial node: the most promising, or all that can be in one of its sets."""

from math import inf

import numpy as np

from bicrest.methods.gathering import gather
from bicrest.methods.mean import nodes
from bicrest.methods.mean._node import Node
from bicrest.methods.mean.bound._outside import Outside, lightest_wanted, lightest_with
from bicrest.methods.mean.branch._branch import Brancher
from bicrest.methods.mean.nodes import NodeMaker
from bicrest.model.incidence import neighbours_of
from bicrest.model.network import Vertices

_GROWTH = 3


class Intake:
    """Each `bound` and `margin` goes with the brancher's last look outside the same node."""

    def __init__(self, brancher: Brancher, maker: NodeMaker, outside: Outside) -> None:
        self._brancher, self._maker, self._outside = brancher, maker, outside
        self._space = maker.space

    def profitable_counts(self, node: Node) -> list[int]:
        """Count the heavy vertices to take in before any tuning, or 0 if a layer has them."""
        weights = [lightest_wanted(node, k) for k in (0, 1)]
        layers = zip(self._space.layers, weights, strict=True)
        return [0 if weight is None else layer.estimate(weight)[0] for layer, weight in layers]

    def with_profitable(self, node: Node, counts: list[int]) -> Node:
        return self._with_heavy(node, counts, node.members(), _GROWTH**2)

    def with_best(self, node: Node, margin: float) -> Node:
        """Take the best of the vertices that are near 0 or above, or would be at twice the credit.

        The first intake into a copy also lets go of those far below, if most are. Later ones only
        add, so they come to an end. Vertices that are not listed seldom matter, so their number
        grows only if one of them may have a positive value.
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
        layers = zip(self._space.layers, self._lightest(node, margin), strict=True)
        counts = [layer.estimate(weight)[0] for layer, weight in layers]
        growth = _GROWTH if self._outside.counts_unlisted else 1
        return self._with_heavy(node, counts, np.concatenate([kept, reached[near]]), growth)

    def others(self, node: Node, bound: float) -> Vertices:
        """List the live vertices, and the priced ones outside whose value is at least -bound."""
        if bound == inf:  # then every vertex that can join is heavy enough by itself
            return node.members()
        if bound > self._outside.depth:
            self._brancher.list_outside(node, self._outside, bound)
        reached, values, _ = self._outside.listed()
        return np.concatenate([node.members(), reached[values >= -bound * (1 + 1e-6)]])

    def cost_of_whole(self, node: Node, bound: float, others: Vertices) -> float:
        return self._maker.cost_of_whole(self._lightest(node, bound), others)

    def whole(self, node: Node, bound: float, others: Vertices) -> Node:
        """Take in every vertex that can be in a set of the node.

        Safe: a vertex whose value is below -bound would make the bound negative. One that is not
        listed has its profit and its layer's common credit, and the rest are among `others`.
        """
        return self._whole_down_to(node, self._lightest(node, bound), others)

    def cheapest_whole(self, node: Node, bound: float) -> Node:
        others = self.others(node, bound)
        cost = self.cost_of_whole(node, bound, others)
        return self.whole_beside_full_layer(node, cost) or self.whole(node, bound, others)

    def whole_beside_full_layer(self, node: Node, most_arcs: float) -> Node | None:
        """Take in the neighbours of a layer that is full, if there is one with so few to read.

        Safe: a member of the other layer has k neighbours there, so it has one beside the k - 1
        with the greatest degrees.
        """
        network, task = self._space.network, self._space.task
        for layer in filter(node.is_full, (0, 1)):
            members, need = network.by_layer(node.forced())[layer], (task.beta, task.alpha)[layer]
            asked = members[np.argsort(-network.degrees(members), kind="stable")[need - 1 :]]
            if network.degrees(asked).sum() <= most_arcs:
                lightest = lightest_with(node, 1 - layer, -inf)
                near = [self._neighbours_from(vertex, lightest) for vertex in asked]
                above_all = [top + 1 for top in self._space.tops]
                return self._whole_down_to(node, above_all, np.concatenate([node.forced(), *near]))
        return None

    def _neighbours_from(self, vertex: int, lightest: int) -> Vertices:
        network = self._space.network
        near = neighbours_of(network, vertex)
        return near[gather(network.weights, near, self._space.stop) >= lightest]

    def _lightest(self, node: Node, slack: float) -> list[int]:
        """Return each layer's least weight at which a vertex that is not listed is worth -slack."""
        return [lightest_with(node, k, -slack - self._outside.common[k]) for k in (0, 1)]

    def _whole_down_to(self, node: Node, lightest: list[int], others: Vertices) -> Node:
        whole = self._maker.whole_down_to(lightest, others, node.all_dropped(), node.forced())
        return self._maker.carry_over(node, whole)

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
