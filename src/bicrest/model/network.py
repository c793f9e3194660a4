"""A graph as the methods see it: numbered vertices, adjacency arrays and integer weights."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bicrest.model import _core, _exact
from bicrest.model._flag import Flag

Vertices = NDArray[np.int32]
Mask = NDArray[np.bool_]


class Stopped(Exception):
    """A step gave up because its stop flag was set."""


@dataclass(frozen=True, eq=False)
class Network:
    """Upper vertices are numbered from 0 and lower ones from `uppers`.

    The neighbours of vertex i are `neighbours[starts[i]:starts[i + 1]]`, each once, in no promised
    order. Weights count a unit that both layers share, and are at most 10**18 in magnitude.
    """

    uppers: int
    starts: NDArray[np.int64]
    neighbours: Vertices
    weights: NDArray[np.int64]

    def __post_init__(self) -> None:
        for array in (self.starts, self.neighbours, self.weights):
            array.flags.writeable = False

    @property
    def size(self) -> int:
        return len(self.weights)

    @property
    def edges(self) -> int:
        return len(self.neighbours) // 2

    @cached_property
    def weight_ranges(self) -> list[tuple[int, int]]:
        """The least and the greatest weight of each layer."""
        return [(int(w.min()), int(w.max())) for w in np.split(self.weights, [self.uppers])]

    def by_layer(self, vertices: Vertices) -> list[Vertices]:
        """Part vertices, of which the upper ones come first, into the two layers."""
        return np.split(vertices, [np.searchsorted(vertices, np.int32(self.uppers))])

    def degrees(self, vertices: Vertices) -> NDArray[np.int64]:
        return self.starts.take(vertices + 1) - self.starts.take(vertices)

    def arcs_by_layer(self, vertices: Vertices) -> NDArray[np.intp]:
        """Sum the degrees of the upper and of the lower vertices, which may come in any order."""
        return np.bincount(vertices >= self.uppers, self.degrees(vertices), 2).astype(np.intp)

    def influence(self, members: Vertices) -> Fraction:
        return _exact.influence_of(self.weights, self.uppers, members)

    def least_weights(self, members: Vertices) -> tuple[int, int]:
        """Return the least upper and the least lower weight of sorted members."""
        upper, lower = self.by_layer(members)
        return int(self.weights[upper].min()), int(self.weights[lower].min())

    def core(
        self, alpha: int, beta: int, within: Mask | None = None, stop: Flag | None = None
    ) -> Mask:
        """Mark the (α,β)-core of the whole network, or of the part that `within` marks."""
        stop = stop or Flag()
        alive = np.ones(self.size, np.bool_) if within is None else within.copy()
        alpha, beta = min(alpha, self.size), min(beta, self.size)
        _core.peel_to_core(
            self.starts, self.neighbours, self.uppers, alpha, beta, alive.view(np.uint8), stop
        )
        if stop.is_set():
            raise Stopped
        return alive

    def component(self, source: int, within: Mask, stop: Flag | None = None) -> Mask:
        """Mark what is connected to the source inside the part that `within` marks."""
        stop = stop or Flag()
        state = within.astype(np.uint8)
        _core.reach_from(self.starts, self.neighbours, source, state, stop)
        if stop.is_set():
            raise Stopped
        reached: Mask = state == 2
        return reached

    def induced(self, kept: Vertices, stop: Flag | None = None) -> "Network":
        """Return the subgraph whose vertex i is `kept[i]`. Upper vertices must come first."""
        stop = stop or Flag()
        starts, neighbours = _core.induce(self.starts, self.neighbours, kept, stop)
        if stop.is_set():
            raise Stopped
        uppers = int(np.count_nonzero(kept < self.uppers))
        return Network(uppers, starts, neighbours, self.weights[kept])


def marked(mask: Mask) -> Vertices:
    return np.flatnonzero(mask).astype(np.int32)
