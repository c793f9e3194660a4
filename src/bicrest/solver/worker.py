"""What one thread owns: the space to expand nodes, and a local search."""

from bicrest.solver._branch import Brancher
from bicrest.solver._node import Node
from bicrest.solver.pool import Bar
from bicrest.solver.scout import Scout

SHARE = 0.15


class Worker:
    def __init__(self, size: int, scout: Scout) -> None:
        self.brancher = Brancher(size)
        self.scout = scout
        self.work = self.nodes = 0
        self._aim: tuple[Bar, int] | None = None

    def expand(self, node: Node, goal: Bar) -> list[Node]:
        if (goal, node.tops) != self._aim:
            self._aim = goal, node.tops
            self.brancher.aim(*goal, node.tops)
        before = node.work
        children = self.brancher.expand(node, self.scout.pool.offer, self._round_off)
        self.work += node.work - before + 2000
        self.nodes += 1
        return children

    def _round_off(self, node: Node) -> None:
        if self.scout.work < SHARE * self.work:
            self.scout.work += 20000
            self.scout.peel(node, self.brancher.values(node))
