"""Prove the entries of the pool.

The last pass searches down to the pool's threshold, and ends the proof. It may never end, so it
takes turns with cheaper passes at higher goals, each of which lowers the bound.
"""

from collections.abc import Callable
from concurrent.futures import Executor
from fractions import Fraction
from functools import partial
from math import inf

import numpy as np

from bicrest.methods.mean._node import Node
from bicrest.methods.mean.branch.tree import Tree
from bicrest.methods.mean.nodes import NodeMaker
from bicrest.methods.mean.pool import Entry, Pool, Threshold
from bicrest.methods.mean.proof.schedule import GoalSchedule
from bicrest.methods.mean.proof.worker import Worker
from bicrest.model.network import Stopped

# The last pass gets this much work for each step of the others. It gets less if it still grows
# after some work, and least if it has no prospect.
_LAST_SHARE = 6.0
_GROWING_SHARE = 0.7
_WORK_TO_GROW = 20_000_000
_HOPELESS_SHARE = 0.25
_WIDEST_LIST = 0.5  # in what the best entry falls short of the first bound
_RISE_TO_RESTART = Fraction(1, 5)  # of the gap with which the last pass began
_ROOT_WORK = 20  # for each unit of a new root's cost
_TURN = 6  # partial nodes
_LEAST_WORK = 1_000_000
_AT_ONCE = 64  # entries whose maximality one tree proves, at least


class WorkerThreads:
    def __init__(self, workers: list[Worker], executor: Executor) -> None:
        self.workers, self._executor = workers, executor
        self.space = workers[0].maker.space

    @property
    def work(self) -> int:
        return sum(worker.work for worker in self.workers)

    @property
    def shortest_turn(self) -> int:
        """The work of several nodes: at the end of a turn, each thread waits for the others."""
        return _TURN * max(worker.dearest for worker in self.workers)

    def work_of_root(self, goal: Threshold) -> float:
        return _ROOT_WORK * self.workers[0].maker.cost_of_root(goal.influence)

    def aim(self, goal: Callable[[], Threshold]) -> None:
        for worker in self.workers:
            worker.goal = goal

    def explore(self, tree: Tree, until: Callable[[], bool]) -> bool:
        """Say whether every node of the tree was closed."""
        stop = self.space.stop
        closed = tree.explore(self.workers, self._executor, lambda: stop.is_set() or until())
        if stop.is_set():  # nodes fail when they are stopped, so `closed` means nothing
            raise Stopped
        return closed


class Proof:
    """Every community that `threshold` admits is in the pool.

    So each entry that it admits is maximal: a larger set of equal influence would have replaced it.
    """

    def __init__(self, pool: Pool, threshold: Threshold) -> None:
        self.threshold = threshold
        self._pool = pool
        self._pass: Tree | None = None
        self._last: Tree | None = None
        self._restart_above = threshold.influence  # for the pool's threshold
        self._credit = 0.0  # work that the last pass has earned

    @property
    def exhausted(self) -> bool:
        return self.threshold <= self._pool.lowest

    @property
    def complete(self) -> bool:
        return self.exhausted or self.count_proved() == self._pool.r

    def count_proved(self) -> int:
        entries = self._pool.best()
        doubtful = (k for k, entry in enumerate(entries) if not self._is_proved(entry))
        return next(doubtful, len(entries))

    def advance(self, threads: WorkerThreads) -> None:
        """Work until the proof is complete, or raise Stopped."""
        least_work = 5 * threads.workers[0].maker.root().arcs + _LEAST_WORK
        schedule = GoalSchedule(least_work)
        self._first_bound = self.threshold.influence
        self._credit = least_work if self._pool.full else 0
        while not self.complete:
            if threads.space.stop.is_set():
                raise Stopped
            threads.workers[0].local.vary_best(least_work * 4 + threads.work // 2)
            if tied := self._tied_with_threshold():
                self._prove_maximal(threads, tied)
            elif self._credit > self._price_of_last(threads):
                self._continue_last_pass(threads)
            elif self._pass or self._start_pass(threads, schedule):
                self._continue_pass(
                    threads, schedule, threads.work // 8 + least_work + threads.shortest_turn
                )
            else:
                self._credit = threads.work + least_work
                self._continue_last_pass(threads)

    def _start_pass(self, threads: WorkerThreads, schedule: GoalSchedule) -> bool:
        is_worth = schedule.start_pass(self.threshold, self._pool.threshold)
        schedule.afford(threads.work_of_root)
        return is_worth

    def _price_of_last(self, threads: WorkerThreads) -> float:
        """Return the credit that the last pass needs for a turn.

        A dear root must be earned first, as meanwhile the threshold may rise and cheapen it. It
        does without a whole root only once the other passes must too.
        """
        if self._last is not None:
            return threads.shortest_turn / 2
        price = threads.work_of_root(self._pool.threshold)
        if price < inf:
            return _LAST_SHARE * price
        return inf if threads.work_of_root(self.threshold) < inf else 0

    def _is_proved(self, entry: Entry) -> bool:
        return entry.is_maximal or self.threshold.admits(entry.influence)

    def _tied_with_threshold(self) -> list[Entry]:
        """Return entries that nothing unlisted beats, but that a superset may yet absorb."""
        proved = self.count_proved()
        doubtful = self._pool.best(proved + max(_AT_ONCE, proved // 8))[proved:]
        return [e for e in doubtful if e.influence == self.threshold.influence and not e.is_maximal]

    def _needs_no_pass(self) -> bool:
        return self._pool.reaches(self.threshold.influence)

    def _continue_pass(self, threads: WorkerThreads, schedule: GoalSchedule, work: int) -> None:
        """Look for every community that reaches the schedule's goal and the pool's threshold."""
        start, spent, pool = threads.work, schedule.spent, self._pool

        def until() -> bool:
            schedule.spend(spent + threads.work - start)
            return threads.work > start + work or self._needs_no_pass()

        self._pass = self._pass or _tree_for(max(schedule.goal, pool.threshold))
        threads.aim(lambda: max(schedule.goal, pool.threshold))
        if threads.explore(self._pass, until):
            self.threshold = min(self.threshold, max(schedule.goal, pool.threshold))
            self._pass = None
            schedule.end_pass()
        self._credit += (threads.work - start + 1000) * self._share_of_last(schedule, threads.work)

    def _share_of_last(self, schedule: GoalSchedule, work: int) -> float:
        if not self._is_promising(schedule):
            return _HOPELESS_SHARE
        is_growing = self._last is not None and self._last.is_growing
        return _GROWING_SHARE if is_growing and work > _WORK_TO_GROW else _LAST_SHARE

    def _is_promising(self, schedule: GoalSchedule) -> bool:
        """A list that is not full, or is far below its best, fills sooner by falling goals."""
        pool = self._pool
        if not (best := pool.best(1)):
            return True
        span = best[0].influence - pool.threshold.influence
        gap = self.threshold.influence - pool.threshold.influence
        is_far_below = 5 * gap > span > _WIDEST_LIST * (self._first_bound - best[0].influence)
        return pool.full and not is_far_below and schedule.is_within_reach(pool.threshold)

    def _continue_last_pass(self, threads: WorkerThreads) -> None:
        """Spend the credit. Start afresh if the splits were chosen for a far lower threshold."""
        start, pool = threads.work, self._pool
        if self._last is None or pool.threshold.influence > self._restart_above:
            self._last = self._start_last_pass()
        threads.aim(lambda: pool.threshold)
        end = start + self._credit
        if threads.explore(self._last, lambda: threads.work >= end or self._needs_no_pass()):
            self.threshold, self._last = min(self.threshold, pool.threshold), None
        self._credit = end - threads.work

    def _start_last_pass(self) -> Tree:
        """Fix now what rise will restart it: the gap is least when the pass is nearly done."""
        if self._pool.reopen():  # the other pass may have been pruned by the higher threshold
            self._pass = None
        goal = self._pool.threshold
        gap = self.threshold.influence - goal.influence
        self._restart_above = goal.influence + _RISE_TO_RESTART * gap
        return _tree_for(goal)

    def _prove_maximal(self, threads: WorkerThreads, tied: list[Entry]) -> None:
        """Search the supersets of each entry for one as good, which then takes its place."""
        network, most = threads.space.network, threads.space.task.most
        goal = Threshold(tied[0].influence, False)
        threads.aim(lambda: goal)
        # Safe: a set at both size limits has no superset that the query allows.
        sizes = {e: np.bincount(e.members >= network.uppers) for e in tied}
        if growable := [entry for entry in tied if (sizes[entry] < most).any()]:
            root = threads.workers[0].tightened_root()
            roots = [partial(_supersets_of, entry, root) for entry in reversed(growable)]
            threads.explore(Tree(roots), lambda: False)
        for entry in tied:
            entry.is_maximal = True


def _tree_for(goal: Threshold) -> Tree:
    """Begin a pass, whose goal may rise from this one and never falls."""
    return Tree([partial(NodeMaker.root_for, goal=goal.influence)])


def _supersets_of(entry: Entry, root: Node, maker: NodeMaker) -> Node:
    """The node and its children are passed over once the entry has left the pool."""
    node = maker.requiring(root, entry.members)
    node.purpose = entry
    return node
