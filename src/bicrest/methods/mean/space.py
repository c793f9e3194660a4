"""The vertices that a search may use, which all its threads share."""

from fractions import Fraction
from functools import cached_property
from math import ceil

from bicrest.methods.mean._node import Node
from bicrest.methods.mean.heaviest import HeaviestFirst
from bicrest.methods.mean.joinable import Joinable
from bicrest.model._flag import Flag
from bicrest.model.network import Mask, Network, Stopped
from bicrest.model.task import NO_LIMIT, Task

# With more edges, peeling the whole graph would cost more than the rest of a usual search.
PEELED_EDGES = 4_000_000
# With fewer edges, or many more ties at the top, a partial node would save nothing.
WHOLE_EDGES = 250_000
MOST_TIED = 0.3
_SPLITS = 24  # of the cases around the required vertices


class SearchSpace:
    """`layers` order the allowed vertices. The proof starts from a partial node if `is_large`."""

    def __init__(
        self, network: Network, task: Task, allowed: Mask, stop: Flag, *, peel: bool = False
    ) -> None:
        self.network, self.task, self.stop = network, task, stop
        self.is_peeled = peel or network.edges <= PEELED_EDGES
        self.allowed = (
            network.core(task.alpha, task.beta, allowed, stop) if self.is_peeled else allowed
        )
        self.layers = [
            HeaviestFirst(network, side, need, self.allowed, stop)
            for side, need in enumerate((task.alpha, task.beta))
        ]
        self.fewest = max(task.fewest[0], task.beta), max(task.fewest[1], task.alpha)
        self.is_limited = max(task.most) < NO_LIMIT
        self.root: Node | None = None  # once it is made, to copy
        self.narrowed: tuple[Fraction, Node] | None = None  # a whole root, for this goal and above
        self.narrowed_cost = 0.0

    def peeled(self) -> "SearchSpace":
        return SearchSpace(self.network, self.task, self.allowed, self.stop, peel=True)

    def best_possible(self) -> Fraction | None:
        """Bound every influence, or return None if there is no community.

        Safe: a layer's mean is at most that of as many of its heaviest vertices as it must have.
        """
        total = Fraction(0)
        for layer, fewest in zip(self.layers, self.fewest, strict=True):
            heaviest = self.network.weights[layer.first(fewest)]
            if len(heaviest) < fewest:
                return None
            total += Fraction(sum(heaviest.tolist()), fewest)
        if not self.allowed[list(self.task.required)].all():
            return None
        greatest = self.joinable.greatest
        return None if greatest is None else min(total, Fraction(ceil(greatest)))

    @cached_property
    def joinable(self) -> Joinable:
        joinable = Joinable(self.network, self.task, self.allowed, self.tops)
        for _ in range(_SPLITS if self.is_limited and self.is_large else 0):
            if self.stop.is_set():
                raise Stopped
            joinable.split_best()
        return joinable

    @property
    def tops(self) -> tuple[int, int]:
        upper, lower = (int(self.network.weights[layer.first(1)[0]]) for layer in self.layers)
        return upper, lower

    @property
    def bottoms(self) -> tuple[int, int]:
        return self.layers[0].lightest, self.layers[1].lightest

    @property
    def is_large(self) -> bool:
        edges = min(layer.estimate(layer.lightest)[1] for layer in self.layers)
        if not self.is_peeled or edges > PEELED_EDGES:
            return True
        # Two members that must share neighbours narrow a whole node down far more than prices do.
        for vertex in self.task.required:
            side = int(vertex >= self.network.uppers)
            if self.task.most[1 - side] < 2 * (self.task.alpha, self.task.beta)[side]:
                return False
        tied = max(
            layer.estimate(top)[0] / layer.size
            for layer, top in zip(self.layers, self.tops, strict=True)
        )
        return edges > WHOLE_EDGES and tied <= MOST_TIED
