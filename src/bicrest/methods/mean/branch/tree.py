"""Explore the tree below some nodes, depth first, on an explicit stack that threads share.

A node of finite `promise` waits below the others, so the best of those subtrees is searched first.
"""

import threading
from bisect import insort
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from operator import attrgetter
from typing import Protocol

from bicrest.methods.mean._node import Node
from bicrest.methods.mean.branch._compact import CompactNode
from bicrest.methods.mean.nodes import NodeMaker

# The waiting nodes keep this many arcs, at 8 bytes each. Past that, the lowest lose their edges.
STACK_ARCS = 50_000_000
_PROMISE = attrgetter("promise")
_PATIENCE = 0.002  # seconds that a thread waits for a node before it does something else

# A node, or the way to make it when its turn comes.
Waiting = Node | Callable[[NodeMaker], Node]


class Explorer(Protocol):
    def expand(self, node: Waiting) -> list[Node]:
        """Return the nodes that take its place, the first to search last."""

    def idle(self) -> None:
        """Do a little other work."""


class Tree:
    def __init__(self, roots: Iterable[Waiting]) -> None:
        self._bottom: list[Waiting] = list(roots)
        self._stack: deque[Node] = deque()
        self._arcs = self._busy = self._expanded = 0
        self._paused = False
        self._change = threading.Condition()

    @property
    def is_growing(self) -> bool:
        """Say whether many of the nodes so far still wait, as in a tree that is far from done."""
        return 4 * (len(self._stack) + len(self._bottom)) > self._expanded

    def explore(
        self, explorers: Sequence[Explorer], threads: Executor, until: Callable[[], bool]
    ) -> bool:
        """Give each explorer a thread, the first this one. Say whether every node was closed.

        Once `until` holds, no further node is taken. A later call goes on from there.
        """
        self._paused = False
        helpers = [threads.submit(self._work, explorer, until) for explorer in explorers[1:]]
        try:
            self._work(explorers[0], until)
        finally:
            for helper in helpers:
                helper.result()
        return not (self._stack or self._bottom)

    def _work(self, explorer: Explorer, until: Callable[[], bool]) -> None:
        while (node := self._take(explorer)) is not None:
            children, pause = [], True
            try:
                children = explorer.expand(node)
                pause = until()
            finally:
                self._give(children, pause)

    def _take(self, explorer: Explorer) -> Waiting | None:
        while True:
            with self._change:
                if self._change.wait_for(self._can_go_on, _PATIENCE):
                    return None if self._paused else self._pop()
            explorer.idle()

    def _can_go_on(self) -> bool:
        return bool(self._stack or self._bottom or self._paused or not self._busy)

    def _pop(self) -> Waiting | None:
        if not (self._stack or self._bottom):
            return None
        self._busy += 1
        if not self._stack:
            return self._bottom.pop()
        self._arcs -= self._stack[-1].arcs
        return self._stack.pop()

    def _give(self, children: list[Node], pause: bool) -> None:
        with self._change:
            self._busy -= 1
            self._expanded += 1
            self._paused |= pause
            self._change.notify_all()
            for child in children:
                insort(self._stack, child, key=_PROMISE)
                self._arcs += child.arcs
            while self._arcs > STACK_ARCS and len(self._stack) > 1:
                lowest = self._stack.popleft()
                self._arcs -= lowest.arcs
                self._bottom.append(lowest if lowest.partial else CompactNode(lowest))
