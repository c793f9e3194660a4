"""A layer's vertices in falling order of weight, sorted only as far as they are asked for."""

import threading
from bisect import bisect_right
from operator import neg
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bicrest.methods._sort import ascending
from bicrest.model._flag import Flag
from bicrest.model.network import Mask, Network, Stopped, Vertices

_SAMPLE = 100_000
_BLOCK = 1 << 20
_FEWEST_SORTED = 30_000


class _Sorted(NamedTuple):
    """Every eligible vertex that weighs at least `least`. `arcs[k]` sums the first k degrees."""

    ids: Vertices
    weights: NDArray[np.int64]
    arcs: NDArray[np.int64]
    least: int


class HeaviestFirst:
    """The allowed vertices of one layer that have `need` neighbours. Threads may share it."""

    def __init__(self, network: Network, side: int, need: int, allowed: Mask, stop: Flag) -> None:
        self._first, end = (0, network.uppers, network.size)[side : side + 2]
        self._network, self._need, self._allowed, self._stop = network, need, allowed, stop
        self._weights = network.weights[self._first : end]
        self.size, self.lightest = len(self._weights), int(self._weights.min())
        self._sample = np.sort(self._weights[:: self.size // _SAMPLE + 1])[::-1]
        self._lock = threading.Lock()
        self._asked = max(_FEWEST_SORTED, self.size // 100)
        self._sorted = self._sort()

    def first(self, count: int) -> Vertices:
        """Return so many vertices, or all if there are fewer. A later call only extends them."""
        with self._lock:
            while len(self._sorted.ids) < count and self._sorted.least > self.lightest:
                self._asked = max(2 * self._asked, count + count // 8)
                self._sorted = self._sort()
            return self._sorted.ids[:count]

    def down_to(self, weight: int) -> Vertices:
        """Return every vertex of at least this weight."""
        known = self._sorted
        while weight < known.least > self.lightest:
            self.first(max(len(known.ids) + 1, self.estimate(weight)[0]))
            known = self._sorted
        return known.ids[: _count_from(known.weights, weight)]

    def estimate(self, weight: int) -> tuple[int, int]:
        """Count those vertices and their arcs, from a sample if they are not all sorted yet."""
        known = self._sorted
        count = _count_from(known.weights, weight)
        arcs = int(known.arcs[count])
        if weight < known.least > self.lightest:
            more = _count_from(self._sample, weight) - _count_from(self._sample, known.least)
            share = (more + 1) / len(self._sample)
            return count + int(share * self.size) + 1, arcs + int(share * self._network.edges)
        return count, arcs

    def _sort(self) -> _Sorted:
        place = self._asked * len(self._sample) // self.size
        least = int(self._sample[place]) if 2 * place < len(self._sample) else self.lightest
        blocks = [self._eligible(start, least) for start in range(0, self.size, _BLOCK)]
        ids = np.concatenate(blocks)
        weights = self._network.weights.take(ids)
        order = ascending(weights.max(initial=least) - weights, self._stop)  # it is stable
        arcs = np.concatenate([[0], np.cumsum(self._network.degrees(ids).take(order))])
        return _Sorted(ids.take(order), weights.take(order), arcs, least)

    def _eligible(self, start: int, least: int) -> Vertices:
        """List a block of the layer at a time, so that a search of any size can be stopped."""
        if self._stop.is_set():
            raise Stopped
        heavy = np.flatnonzero(self._weights[start : start + _BLOCK] >= least)
        ids = (heavy + self._first + start).astype(np.int32)
        return ids[self._allowed[ids] & (self._network.degrees(ids) >= self._need)]


def _count_from(falling: NDArray[np.int64], weight: int) -> int:
    return bisect_right(falling, -weight, key=neg)
