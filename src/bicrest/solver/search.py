# ruff: noqa
# mypy: ignore-errors
"""The search for the top r communities: find good sets, then prove them in passes."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction
from functools import partial

import numpy as np

from bicrest.model._flag import Flag
from bicrest.model.method import Outcome, Standing, Task
from bicrest.model.network import Mask, Network, Stopped, marked
from bicrest.solver._means import best_influence
from bicrest.solver._node import Node
from bicrest.solver.ladder import Ladder
from bicrest.solver.pool import Bar, Entry, Pool
from bicrest.solver.roots import node_of_core, node_of_part
from bicrest.solver.scout import Scout
from bicrest.solver.tree import Tree
from bicrest.solver.worker import Worker

TRACE = False


class Search:
    """Searches the `allowed` vertices. `best` is the greatest influence there, if it is known.

    Every community that `_proved` admits is in the pool. So every entry that it admits is
    maximal: a larger set of equal influence would have replaced it.
    """

    def __init__(
        self, network: Network, task: Task, allowed: Mask, best: Fraction | None = None
    ) -> None:
        self._network, self._task, self._allowed, self._best = network, task, allowed, best
        self._pool: Pool
        self._proved = self._lowest = Bar(Fraction(0), False)
        self._started = False
        self._workers: list[Worker] = []

    @property
    def may_be_tied(self) -> bool:
        """Say whether a proved search passed over sets as good as its last."""
        return self._proved.strict

    def standing(self) -> Standing:
        if not self._started:
            return Standing(None, None)
        entries, bound = self._pool.entries, self._proved.influence
        best = entries[0].influence if entries else None
        return Standing(best, bound if best is None else max(best, bound))

    def run(self, stop: Flag) -> Outcome:
        if not self._network.size:
            return Outcome([], 0, None, "optimal", 0)
        self._begin(stop)
        with suppress(Stopped), ThreadPoolExecutor(self._task.threads, "bicrest") as self._threads:
            self._find_and_prove()
        count = self._count_proved()
        exhausted = self._proved == self._lowest
        return Outcome(
            [entry.members for entry in self._pool.entries],
            count,
            None if exhausted and not self._pool.full else self._proved.influence,
            "optimal" if exhausted or count == self._task.r else None,
            sum(worker.nodes for worker in self._workers),
        )

    def _begin(self, stop: Flag) -> None:
        layers = np.split(self._network.weights, [self._network.uppers])
        lowest = Fraction(sum(int(layer.min()) for layer in layers))
        highest = Fraction(sum(int(layer.max()) for layer in layers))
        if self._best is not None:
            lowest = highest = self._best
        self._lowest, self._proved = Bar(lowest, False), Bar(highest, True)
        self._pool = Pool(self._network, self._task, self._allowed, self._lowest, stop)
        self._stop = stop
        self._started = True

    def _find_and_prove(self) -> None:
        network, task, stop = self._network, self._task, self._stop
        scouts = [Scout(network, task, self._pool, stop, k) for k in range(task.threads)]
        for hint in task.hints:
            part = np.union1d(hint[self._allowed[hint]], task.required).astype(np.int32)
            if node := node_of_part(network, task, part, stop):
                scouts[0].peel_by_weight(node)
        core = marked(network.core(task.alpha, task.beta, self._allowed, stop))
        top = node_of_core(network, task, core, stop)
        if top is None or (best := best_influence(top)) is None:
            self._proved = self._lowest
            return
        self._proved = min(self._proved, Bar(best, True))
        scouts[0].peel_by_weight(top)
        scouts[0].work = 0
        self._workers = [Worker(top.size, scout) for scout in scouts]
        self._prove(top)

    def _count_proved(self) -> int:
        count = 0
        for entry in self._pool.entries:
            if not (self._proved.admits(entry.influence) or entry.maximal):
                break
            count += 1
        return count

    def _prove(self, top: Node) -> None:
        ladder = Ladder(10 * top.arcs + 300_000)
        while self._proved > self._lowest and (count := self._count_proved()) < self._task.r:
            entries = self._pool.entries
            if count < len(entries) and entries[count].influence == self._proved.influence:
                self._prove_maximal(top, entries[count])
            else:
                self._run_pass(top, ladder)

    def _run_pass(self, top: Node, ladder: Ladder) -> None:
        """Find every community that reaches the ladder's goal and the pool's bar."""
        pool = self._pool
        pool.reopen()
        ladder.start_pass(self._proved, pool.bar)

        def expand(worker: Worker, node: Node) -> list[Node] | None:
            entries = pool.entries
            if len(entries) == self._task.r and entries[-1].influence >= self._proved.influence:
                return None  # only the maximality of some entries is still in doubt
            before = worker.work
            children = worker.expand(node, max(ladder.goal, pool.bar))
            ladder.spend(worker.work - before)
            return children

        if self._explore(top.copy(), expand):
            self._proved = min(self._proved, max(ladder.goal, pool.bar))
        ladder.end_pass()
        if TRACE:
            print(
                f"pass {float(self._proved.influence):.9g} {self._proved.strict} bar {float(pool.bar.influence):.9g} n {len(pool.entries)} work {ladder._work / 1e6:.1f} nodes {sum(w.nodes for w in self._workers)}"
            )  # noqa: E501

    def _prove_maximal(self, top: Node, entry: Entry) -> None:
        """Search the supersets of an entry for one as good, which then takes its place."""

        def expand(worker: Worker, node: Node) -> list[Node] | None:
            if entry not in self._pool.entries:
                return None
            return worker.expand(node, Bar(entry.influence, False))

        node = top.copy()
        node.require(entry.members)
        entry.maximal = self._explore(node, expand)
        if TRACE:
            print(
                f"verify {float(entry.influence):.9g} size {len(entry.members)} {entry.maximal} nodes {sum(w.nodes for w in self._workers)}"
            )  # noqa: E501

    def _explore(self, top: Node, expand: Callable[[Worker, Node], list[Node] | None]) -> bool:
        def unless_stopped(worker: Worker, node: Node) -> list[Node] | None:
            return None if self._stop.is_set() else expand(worker, node)

        expanders = [partial(unless_stopped, worker) for worker in self._workers]
        closed = Tree(top).explore(expanders, self._threads)
        if self._stop.is_set():  # nodes fail when they are stopped, so `closed` means nothing
            raise Stopped
        return closed
