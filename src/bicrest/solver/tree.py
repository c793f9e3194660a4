"""Explore the tree below a node, depth first, on an explicit stack that threads share."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Executor

from bicrest.solver._node import Node

# Turns a node into its children, or into None when the tree is no longer wanted.
Expand = Callable[[Node], list[Node] | None]


class Tree:
    def __init__(self, top: Node) -> None:
        self._stack = [top]
        self._busy = 0
        self._abandoned = False
        self._change = threading.Condition()

    def explore(self, expanders: Sequence[Expand], threads: Executor) -> bool:
        """Give each expander a thread, the first this one. Say whether every node was closed."""
        helpers = [threads.submit(self._work, expand) for expand in expanders[1:]]
        try:
            self._work(expanders[0])
        finally:
            for helper in helpers:
                helper.result()
        return not self._abandoned

    def _work(self, expand: Expand) -> None:
        while (node := self._take()) is not None:
            children = None
            try:
                children = expand(node)
            finally:
                self._give(children)

    def _take(self) -> Node | None:
        with self._change:
            while not self._stack and self._busy and not self._abandoned:
                self._change.wait()
            if self._abandoned or not self._stack:
                return None
            self._busy += 1
            return self._stack.pop()

    def _give(self, children: list[Node] | None) -> None:
        with self._change:
            self._busy -= 1
            self._abandoned |= children is None
            self._stack += children or []
            self._change.notify_all()
