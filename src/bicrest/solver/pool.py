"""The best r sets so far, and the bar that a new one must clear."""

import threading
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bicrest.model._flag import Flag
from bicrest.model.method import Task
from bicrest.model.network import Mask, Network, Vertices
from bicrest.solver._closure import Closure, holds


class Bar(NamedTuple):
    """The influence to reach, or to exceed if `strict`. A higher bar compares greater."""

    influence: Fraction
    strict: bool

    def admits(self, influence: Fraction) -> bool:
        return influence > self.influence or (influence == self.influence and not self.strict)


@dataclass(frozen=True, eq=False)
class Entry:
    members: Vertices
    influence: Fraction


class Pool:
    """Connected cohesive sets, best first, none inside another of equal influence.

    Of the sets offered since `reopen`, each that `bar` admits is listed, or lies inside a listed
    one of equal influence. The bar counts tied entries separately, though a later superset may
    merge them. It does not fall then, so the pool can be left with fewer than r entries above it.
    """

    def __init__(
        self, network: Network, task: Task, allowed: Mask, lowest: Bar, stop: Flag
    ) -> None:
        self.entries: list[Entry] = []
        self.bar = self.lowest = lowest
        self.gains = 0  # offers that were listed
        self.allowed = allowed
        self._network = network
        self.r = task.r
        self._closure = Closure(network, task, allowed, stop)
        self._lock = threading.Lock()

    @property
    def full(self) -> bool:
        return len(self.entries) == self.r

    def reopen(self) -> None:
        """Lower the bar to what the entries now support."""
        self.bar = self.lowest
        self._raise_bar()

    def offer(self, members: Vertices) -> bool:
        """List a connected cohesive set that the query allows, if it earns a place."""
        influence = self._network.influence(members)
        with self._lock:
            if self.full and influence < self.entries[-1].influence:
                return False
            first = bisect_left(self.entries, -influence, key=_descending)
            end = bisect_right(self.entries, -influence, key=_descending)
            tied = self.entries[first:end]
            members = np.sort(members)
            if any(holds(entry.members, members) for entry in tied):
                return False
            if len(grown := self._closure.of(members)) > len(members):
                members = np.sort(grown)
                if any(holds(entry.members, members) for entry in tied):
                    return False
            tied = [entry for entry in tied if not holds(members, entry.members)]
            tied.append(Entry(members, influence))
            entries = self.entries[:first] + tied + self.entries[end:]
            if len(entries) > self.r:
                self.bar = max(self.bar, Bar(entries.pop().influence, True))
            self.entries = entries
            self._raise_bar()
            listed = first + len(tied) <= self.r
            self.gains += listed
            return listed

    def _raise_bar(self) -> None:
        if self.full:
            self.bar = max(self.bar, Bar(self.entries[-1].influence, False))


def _descending(entry: Entry) -> Fraction:
    return -entry.influence
