"""One community of a result."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from bicrest.model.graph import Graph
from bicrest.model.network import Vertices
from bicrest.output.numbers import nearest_float


@dataclass(frozen=True, eq=False, repr=False)
class Community:
    rank: int
    proved: bool
    _graph: Graph
    _members: Vertices

    @cached_property
    def upper(self) -> tuple[Hashable, ...]:
        return tuple(self._graph._layers[0].ids.take(self._side(0)))

    @cached_property
    def lower(self) -> tuple[Hashable, ...]:
        return tuple(self._graph._layers[1].ids.take(self._side(1) - self._graph._network.uppers))

    @cached_property
    def exact_influence(self) -> Fraction:
        return self._graph._network.influence(self._members) * self._graph._unit

    @property
    def influence(self) -> float:
        return nearest_float(self.exact_influence)

    def _side(self, k: int) -> Vertices:
        cut = np.searchsorted(self._members, np.int32(self._graph._network.uppers))
        return self._members[cut:] if k else self._members[:cut]
