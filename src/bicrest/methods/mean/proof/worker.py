"""What one thread owns, and how it shares its time between branching and local search."""

from collections.abc import Callable

from bicrest.methods.mean._node import Node
from bicrest.methods.mean.branch._branch import Brancher
from bicrest.methods.mean.branch.partial import PartialBrancher
from bicrest.methods.mean.branch.tree import Waiting
from bicrest.methods.mean.local.candidates import candidates_by_value
from bicrest.methods.mean.local.moves import LocalSearch
from bicrest.methods.mean.nodes import NodeMaker
from bicrest.methods.mean.pool import Pool, Threshold

# Local search earns this much work for each step of branching: more while it may still find
# something, which is until the work since the last find is well past the work before it.
_EAGER_SHARE = 0.3
_IDLE_SHARE = 0.12
_PATIENCE = 30_000_000
_DIVE = 200_000  # the work between two looks at the goal and the shared stack


class LocalBudget:
    """What local search may still spend. Threads share it, and a lost update does no harm."""

    def __init__(self, pool: Pool) -> None:
        self.left = 0.0
        self._pool = pool
        self._work = self._gains = self._work_at_gain = 0

    def earn(self, work: int) -> None:
        self._work += work
        if self._gains != self._pool.gains:
            self._gains, self._work_at_gain = self._pool.gains, self._work
        eager = self._work < 2 * self._work_at_gain + _PATIENCE
        self.left += work * (_EAGER_SHARE if eager else _IDLE_SHARE)


class Worker:
    """`work` counts the cost of branching. `goal` is asked anew for each node."""

    def __init__(self, pool: Pool, local: LocalSearch, budget: LocalBudget) -> None:
        self.goal: Callable[[], Threshold] = lambda: pool.threshold
        self.local, self.maker = local, NodeMaker(local.maker.space)
        self._pool, self._budget = pool, budget
        self._brancher = Brancher()
        self._partial = PartialBrancher(self._brancher, self.maker)
        self.dearest = 0  # the most work on one partial node
        self._aim: Threshold | None = None

    @property
    def work(self) -> int:
        return self._brancher.work + self._partial.work + self.maker.work

    @property
    def nodes(self) -> int:
        return self._brancher.nodes

    def expand(self, waiting: Waiting) -> list[Node]:
        before = self.work
        node = waiting if isinstance(waiting, Node) else waiting(self.maker)
        if node.failed or (node.purpose is not None and not node.purpose.is_listed):
            return []
        self._take_aim()
        if is_partial := node.partial:
            children = self._partial.expand(node, self._look_around)
        else:
            children = self._brancher.dive(node, _DIVE, self._pool.offer, self._look_around)
        self._budget.earn(self.work - before)
        if is_partial:
            self.dearest = max(self.dearest, self.work - before)
        return children

    def idle(self) -> None:
        before = self.local.work
        self.local.explore_briefly()
        self._budget.left -= self.local.work - before

    def tightened_root(self) -> Node:
        """Return the root without what the goal rules out by the weights alone."""
        root = self.maker.root()
        self._take_aim()
        return root.copy() if self._brancher.tighten(root) else self.maker.root()

    def _take_aim(self) -> None:
        if (goal := self.goal()) != self._aim:
            self._aim = goal
            self._brancher.aim(*goal, self.maker.space.tops)

    def _look_around(self, node: Node) -> None:
        """Spend what local search has earned, from a node whose prices have just been tuned."""
        local, values = self.local, self._brancher.values(node)
        if node.decisions == 0 and self.work > 10 * node.size:
            local.candidate_lists.append(candidates_by_value(node, values))
        while self._budget.left > 0 and not node.stopped:
            before = local.work
            local.follow_prices(node, values)
            self._budget.left -= local.work - before
