"""A layer's vertices in falling order of weight, sorted only as far as they are asked for."""

import threading
from bisect import bisect_right
from operator import neg
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bicrest.methods._sort import ascending
from bicrest.methods.gathering import gather, gather_degrees
from bicrest.methods.mean._eligible import eligible
from bicrest.model._flag import Flag
from bicrest.model.network import Mask, Network, Vertices

_SAMPLE = 100_000
_FEWEST_SORTED = 30_000
_ADVANCE = 4


class _Listed(NamedTuple):
    """Every eligible vertex that weighs at least `least`, by number."""

    ids: Vertices
    weights: NDArray[np.int64]
    least: int


class _Sorted(NamedTuple):
    """The same in falling order of weight. `arcs[k]` sums the first k degrees."""

    ids: Vertices
    weights: NDArray[np.int64]
    arcs: NDArray[np.int64]
    least: int


class HeaviestFirst:
    """The allowed vertices of one layer that have `need` neighbours. Threads may share it."""

    def __init__(self, network: Network, side: int, need: int, allowed: Mask, stop: Flag) -> None:
        self._network, self._side, self._need = network, side, need
        self._allowed, self._stop = allowed, stop
        weights = np.split(network.weights, [network.uppers])[side]
        self.size, self.lightest = len(weights), network.weight_ranges[side][0]
        self._sample = np.sort(weights[:: self.size // _SAMPLE + 1])[::-1]
        self._lock = threading.Lock()
        self._asked = max(_FEWEST_SORTED, self.size // 100)
        self._listed: _Listed | None = None
        self._sorted = self._sort()

    def first(self, count: int) -> Vertices:
        """Return so many vertices, or all if there are fewer. A later call only extends them."""
        with self._lock:
            while len(self._sorted.ids) < count and self._sorted.least > self.lightest:
                self._asked = max(2 * self._asked, count + count // 8)
                self._sorted = self._sort()
            return self._sorted.ids[:count]

    def down_to(self, weight: int) -> Vertices:
        """Return every vertex of at least this weight, in no order: many would be slow to sort."""
        known = self._sorted
        if self._covers(known, weight):
            return known.ids[: _count_from(known.weights, weight)]
        with self._lock:
            return self._list(weight, self.estimate(weight)[0]).ids

    def estimate(self, weight: int) -> tuple[int, int]:
        """Count those vertices and their arcs, from a sample if they are not all sorted yet."""
        known = self._sorted
        count = _count_from(known.weights, weight)
        arcs = int(known.arcs[count])
        if not self._covers(known, weight):
            more = _count_from(self._sample, weight) - _count_from(self._sample, known.least)
            share = (more + 1) / len(self._sample)
            return count + int(share * self.size) + 1, arcs + int(share * self._network.edges)
        return count, arcs

    def _covers(self, known: _Sorted, weight: int) -> bool:
        """Say whether every vertex of at least this weight is among the sorted ones."""
        return known.least <= max(weight, self.lightest)

    def _weight_at(self, count: int) -> int:
        """Estimate the weight that so many vertices reach."""
        place = count * len(self._sample) // self.size
        return int(self._sample[place]) if 2 * place < len(self._sample) else self.lightest

    def _list(self, least: int, count: int) -> _Listed:
        """List about `count` vertices. A pass over the layer is slow, so more are kept ready."""
        if self._listed is None or least < self._listed.least:
            lower = min(least, self._weight_at(_ADVANCE * count))
            found = eligible(
                self._network, self._side, self._allowed, self._need, lower, self._stop
            )
            self._listed = _Listed(*found, lower)
        heavy = self._listed.weights >= least
        return _Listed(self._listed.ids[heavy], self._listed.weights[heavy], least)

    def _sort(self) -> _Sorted:
        ids, weights, least = self._list(self._weight_at(self._asked), self._asked)
        order = ascending(weights.max(initial=least) - weights, self._stop)  # it is stable
        degrees = gather(gather_degrees(self._network, ids, self._stop), order, self._stop)
        ids, weights = gather(ids, order, self._stop), gather(weights, order, self._stop)
        return _Sorted(ids, weights, np.concatenate([[0], np.cumsum(degrees)]), least)


def _count_from(falling: NDArray[np.int64], weight: int) -> int:
    return bisect_right(falling, -weight, key=neg)
