"""Make the nodes that a search starts from, and those that take more vertices in."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf

import numpy as np

from bicrest.methods._sort import ascending
from bicrest.methods.gathering import gather
from bicrest.methods.mean._node import NO_VERTICES, Node, leave_outside, measure_from, node_on
from bicrest.methods.mean._subgraph import Subgraphs
from bicrest.methods.mean._support import Support
from bicrest.methods.mean.space import SearchSpace
from bicrest.model.network import Stopped, Vertices, marked

FIRST_TAKEN = 500  # vertices of each layer
NARROWED_SHARE = 0.1  # what a whole root may cost, for each vertex of the network
# It may also cost so many times the last one, or the passes would creep up to a fixed limit.
NARROWED_GROWTH = 4
_MOST_GROWN = 4_000_000  # edges


class NodeMaker:
    """For one thread. A node that is made may have `failed` already."""

    def __init__(self, space: SearchSpace) -> None:
        self.space = space
        self._required = np.array(space.task.required, np.int32)
        self._subgraphs = Subgraphs(space.network, space.stop)
        self._support = Support(space.network, (space.task.alpha, space.task.beta), space.stop)

    @property
    def work(self) -> int:
        return self._subgraphs.work + self._support.work

    def root(self) -> Node:
        """Return a new node of every set."""
        return self.shared_root().copy()

    def root_for(self, goal: Fraction) -> Node:
        """Return a new node of every set that reaches a goal.

        Under size limits the weights alone may leave few enough vertices for a whole node. That is
        kept, and serves every higher goal too.
        """
        space = self.space
        if 0 < (cost := self.cost_of_root(goal)) < inf:
            whole = self.whole_down_to(*space.joinable.part_for(goal), NO_VERTICES, self._required)
            space.narrowed, space.narrowed_cost = (goal, whole.copy()), cost
        return (self._narrowed_root(goal) or self.shared_root()).copy()

    def cost_of_root(self, goal: Fraction) -> float:
        """Estimate the cost of a whole root: 0 if it is at hand, and infinite if it is too dear."""
        space = self.space
        if not self.shared_root().partial or self._narrowed_root(goal):
            return 0
        if not space.is_limited:
            return inf
        cost = 1 + self.cost_of_whole(*space.joinable.part_for(goal))
        grown = min(NARROWED_GROWTH * space.narrowed_cost, _MOST_GROWN)
        return cost if cost <= max(NARROWED_SHARE * space.network.size, grown) else inf

    def most_arcs_of_root(self) -> int:
        """Estimate the arcs of the largest root that a pass may start from."""
        root = self.shared_root()
        return max(root.arcs, 2 * _MOST_GROWN if root.partial and self.space.is_limited else 0)

    def shared_root(self) -> Node:
        """Return the node of every set that all threads copy, and none may change."""
        space = self.space
        if space.root is None:
            if space.is_large:
                space.root = self.partial(
                    [FIRST_TAKEN] * 2, NO_VERTICES, NO_VERTICES, self._required
                )
            else:
                space.root = self.whole(marked(space.allowed), self._required)
        return space.root

    def of_part(self, part: Vertices) -> Node | None:
        """Return the node of some vertices and the required ones, for local search."""
        node = self._node(np.concatenate([part, self._required]), self._required)
        if node.failed:
            return None
        node = node.copy()
        upper, lower = np.split(self.space.network.weights[node.vertices], [node.uppers])
        measure_from(node, (int(upper[0]), int(lower[0])), (int(upper[-1]), int(lower[-1])))
        return node

    def whole(self, vertices: Vertices, forced: Vertices) -> Node:
        node = self._node(vertices, forced)
        measure_from(node, self.space.tops, self.space.bottoms)
        return node

    def whole_down_to(
        self, lightest: Sequence[int], others: Vertices, dropped: Vertices, forced: Vertices
    ) -> Node:
        """Take in each layer's vertices down to a weight, and some others."""
        heavy = [layer.down_to(w) for layer, w in zip(self.space.layers, lightest, strict=True)]
        taken = np.concatenate([*heavy, others])
        return self.whole(
            self._support.thinned(taken[~self._subgraphs.among(taken, dropped)]), forced
        )

    def cost_of_whole(self, lightest: Sequence[int], others: Vertices) -> float:
        """Estimate what that would cost, in edges of a node. Most vertices are only looked at."""
        network, layers = self.space.network, zip(self.space.layers, lightest, strict=True)
        counts, arcs = np.transpose([layer.estimate(weight) for layer, weight in layers])
        arcs = arcs + network.arcs_by_layer(others)
        edges = min(arcs) * min(max(arcs) / network.edges, 1)  # if they fell at random
        return float((sum(counts) + len(others)) / 4 + min(arcs) / 25 + edges)

    def partial(
        self, counts: Sequence[int], others: Vertices, dropped: Vertices, forced: Vertices
    ) -> Node:
        """Take in so many of each layer's heaviest vertices, and some others."""
        space = self.space
        heavy = [layer.first(count) for layer, count in zip(space.layers, counts, strict=True)]
        taken = np.concatenate([*heavy, others, forced])
        node = self._node(taken[~self._subgraphs.among(taken, dropped)], forced, partial=True)
        measure_from(node, space.tops, space.bottoms)
        node.dropped = dropped
        for side, layer in enumerate(space.layers):
            inside = (node.uppers, node.size - node.uppers)[side]
            first = layer.first(inside + len(dropped) + 1)[counts[side] :]
            outside = first[~self._subgraphs.among(first, np.concatenate([node.vertices, dropped]))]
            if len(outside):
                leave_outside(node, side, layer.size - inside, space.network.weights[outside[0]])
        return node

    def requiring(self, node: Node, members: Vertices) -> Node:
        """Return a copy of a node in which these vertices are forced."""
        if not node.partial:
            twin = node.copy()
            if not twin.failed:
                twin.require(members)
            return twin
        forced = np.union1d(node.forced(), members)
        twin = self.partial([FIRST_TAKEN] * 2, NO_VERTICES, node.all_dropped(), forced)
        return self.carry_over(node, twin)

    def carry_over(self, old: Node, new: Node) -> Node:
        self._subgraphs.carry_over(old, new)
        return new

    def _narrowed_root(self, goal: Fraction) -> Node | None:
        kept = self.space.narrowed
        return kept[1] if kept is not None and kept[0] <= goal else None

    def _node(self, vertices: Vertices, forced: Vertices, *, partial: bool = False) -> Node:
        space = self.space
        allowed = vertices[gather(space.allowed, vertices, space.stop)]
        ids = self._heaviest_first(self._distinct(allowed))
        subgraph = self._subgraphs.induced(ids)
        node = node_on(space.network, space.task, ids, subgraph, space.stop, partial=partial)
        if len(forced):
            node.require(forced)
        if space.stop.is_set():
            raise Stopped
        return node

    def _distinct(self, vertices: Vertices) -> Vertices:
        """Sort them too. A mask is quicker for many, and a long sort could not be stopped."""
        if 30 * len(vertices) > self.space.network.size:
            mask = np.zeros(self.space.network.size, np.bool_)
            mask[vertices] = True
            return marked(mask)
        vertices = np.sort(vertices)
        return vertices[np.diff(vertices, prepend=np.int32(-1)) > 0]

    def _heaviest_first(self, vertices: Vertices) -> Vertices:
        network, stop, layers = self.space.network, self.space.stop, []
        for layer in network.by_layer(vertices):
            weights = gather(network.weights, layer, stop)
            layers.append(gather(layer, ascending(weights.max(initial=0) - weights, stop), stop))
        return np.concatenate(layers)
