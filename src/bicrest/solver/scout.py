"""Local search: find good sets, and prove nothing."""

import numpy as np
from numpy.typing import NDArray

from bicrest.model._flag import Flag
from bicrest.model.method import Task
from bicrest.model.network import Network, Vertices
from bicrest.solver._climb import Climb
from bicrest.solver._node import Node
from bicrest.solver._order import ascending
from bicrest.solver._peel import Peeling
from bicrest.solver.pool import Pool

_MOST_STARTS = 20


class Scout:
    """The moves of one thread. `work` counts their cost."""

    def __init__(self, network: Network, task: Task, pool: Pool, stop: Flag, seed: int) -> None:
        self.work = 0
        self.network, self.task, self.pool, self.stop = network, task, pool, stop
        self.random = np.random.default_rng([task.seed, seed])

    def peel_by_weight(self, node: Node, balance: float = 1.0) -> None:
        """Delete first what is furthest below the top of its layer. `balance` scales the upper."""
        weights = self.network.weights[node.vertices]
        keys = np.empty(node.size, np.float32)
        keys[: node.uppers] = (weights[: node.uppers] - weights[0]) * balance
        keys[node.uppers :] = weights[node.uppers :] - weights[node.uppers]
        self.peel(node, keys, min(self.task.r, _MOST_STARTS))

    def peel(self, node: Node, keys: NDArray[np.float32], starts: int = 1) -> None:
        """Peel from the least key to the greatest, and climb from the best components."""
        bits = keys.view(np.int32).astype(np.int64) >> 10
        ranks = np.where(bits < 0, ~bits & 0x1FFFFF, bits | 0x200000)
        peeling = Peeling(node, ascending(ranks, self.stop))
        self.work += peeling.work
        for places in peeling.best(starts, -np.inf):
            self.climb(node, places)

    def climb(self, node: Node, places: Vertices) -> None:
        """Improve a connected cohesive set, and offer it with its near copies."""
        climb = Climb(node, places)
        climb.climb()
        top = climb.members()
        if top is None:
            self.pool.offer(node.vertices[places])
        elif self.pool.offer(node.vertices[top]) and self.task.r > 1:
            above = float(self.pool.bar.influence - node.tops) if self.pool.full else -np.inf
            for copy in climb.near_copies(min(self.task.r, 1000), above):
                self.pool.offer(node.vertices[copy])
        self.work += climb.work
