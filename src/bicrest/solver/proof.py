"""Prove the entries of the pool, in passes with falling goals."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial

from bicrest.model._flag import Flag
from bicrest.model.network import Stopped
from bicrest.solver._node import Node
from bicrest.solver.ladder import Ladder
from bicrest.solver.pool import Bar, Entry, Pool
from bicrest.solver.tree import Tree
from bicrest.solver.worker import Worker


class Proof:
    """What is known of the communities of one node.

    Every community that `bar` admits is in the pool. So every entry that it admits is maximal: a
    larger set of equal influence would have replaced it.
    """

    def __init__(self, pool: Pool, bar: Bar) -> None:
        self.bar = bar
        self._pool = pool
        self._maximal: set[Entry] = set()  # entries that tie with a strict bar, once proved

    @property
    def exhausted(self) -> bool:
        return self.bar <= self._pool.lowest

    @property
    def complete(self) -> bool:
        return self.exhausted or self.count_proved() == self._pool.r

    def count_proved(self) -> int:
        count = 0
        for entry in self._pool.entries:
            if not (self.bar.admits(entry.influence) or entry in self._maximal):
                break
            count += 1
        return count

    def advance(self, top: Node, crew: "Crew") -> None:
        """Work until the proof is complete, or raise Stopped."""
        ladder = Ladder(10 * top.arcs + 300_000)
        while not self.complete:
            crew.workers[0].scout.vary_best(top)
            doubtful = self._pool.entries[self.count_proved() :]
            if doubtful and doubtful[0].influence == self.bar.influence:
                self._prove_maximal(top, crew, doubtful[0])
            else:
                self._run_pass(top, crew, ladder)

    def _run_pass(self, top: Node, crew: "Crew", ladder: Ladder) -> None:
        """Find every community that reaches the ladder's goal and the pool's bar."""
        pool = self._pool
        pool.reopen()
        ladder.start_pass(self.bar, pool.bar)

        def expand(worker: Worker, node: Node) -> list[Node] | None:
            entries = pool.entries
            if len(entries) == pool.r and entries[-1].influence >= self.bar.influence:
                return None  # only the maximality of some entries is still in doubt
            before = worker.work
            children = worker.expand(node, max(ladder.goal, pool.bar))
            ladder.spend(worker.work - before)
            return children

        if crew.explore(Tree(top, top.copy()), expand):
            self.bar = min(self.bar, max(ladder.goal, pool.bar))
        ladder.end_pass()

    def _prove_maximal(self, top: Node, crew: "Crew", entry: Entry) -> None:
        """Search the supersets of an entry for one as good, which then takes its place."""

        def expand(worker: Worker, node: Node) -> list[Node] | None:
            if entry not in self._pool.entries:
                return None
            return worker.expand(node, Bar(entry.influence, False))

        node = top.copy()
        node.require(entry.members)
        if crew.explore(Tree(top, node), expand):
            self._maximal.add(entry)


class Crew:
    """The workers, who stop at the flag or once they have done `effort` work between them."""

    def __init__(self, workers: list[Worker], threads: Executor, stop: Flag, effort: float) -> None:
        self.workers = workers
        self._threads, self._stop, self._effort = threads, stop, effort

    def explore(self, tree: Tree, expand: Callable[[Worker, Node], list[Node] | None]) -> bool:
        """Say whether every node of the tree was closed."""

        def unless_stopped(worker: Worker, node: Node) -> list[Node] | None:
            if self._stop.is_set() or worker.work * len(self.workers) > self._effort:
                raise Stopped
            return expand(worker, node)

        expanders = [partial(unless_stopped, worker) for worker in self.workers]
        closed = tree.explore(expanders, self._threads)
        if self._stop.is_set():  # nodes fail when they are stopped, so `closed` means nothing
            raise Stopped
        return closed
