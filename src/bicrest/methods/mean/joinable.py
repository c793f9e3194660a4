"""The vertices that are heavy enough for a set that reaches a goal within the size limits.

Call the distance of a weight below its layer's top its deficit. Safe: no member's deficit is
negative, so a layer's mean deficit is at least the sum of any of them over the layer's size limit.
The required vertices, and the neighbours that they need, use up some of what the goal leaves. Those
need neighbours in turn, so the sets are parted into cases by the neighbours that they hold.
"""

from fractions import Fraction
from math import floor
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bicrest.model.incidence import neighbours_of
from bicrest.model.network import Mask, Network, Vertices
from bicrest.model.task import Task

# Any of the members give a true bound, and those with few neighbours the best.
_MOST_ASKED = 12
_MOST_NEIGHBOURS = 20_000


class _Need(NamedTuple):
    """A member lacks so many of these vertices, which are listed by rising deficit."""

    lacking: int
    vertices: Vertices
    deficits: NDArray[np.int64]

    @property
    def deficit(self) -> int:
        return sum(self.deficits[: self.lacking].tolist())

    def within(self, allowance: int) -> Vertices:
        """List those that would add at most so much, in place of the last that is counted."""
        if not self.lacking:
            return self.vertices
        return self.vertices[self.deficits - self.deficits[self.lacking - 1] <= allowance]


_NO_NEED = _Need(0, np.empty(0, np.int32), np.empty(0, np.int64))


class _Case(NamedTuple):
    """The sets that hold all `members` and none of the `absent`, and each layer's dearest need."""

    greatest: Fraction  # of their influences
    members: Vertices
    absent: Vertices
    needs: list[_Need]


class Joinable:
    def __init__(self, network: Network, task: Task, allowed: Mask, tops: tuple[int, int]) -> None:
        self._network, self._task, self._allowed, self._tops = network, task, allowed, tops
        self._neighbours: dict[int, _Need] = {}
        required = np.sort(np.array(task.required, np.int32))
        self._cases = self._case(required, required[:0])

    @property
    def greatest(self) -> Fraction | None:
        """Bound every influence, or return None if there is no community."""
        return max((case.greatest for case in self._cases), default=None)

    def split_best(self) -> None:
        """Split the case of the greatest bound, on a vertex that its dearest need counts on."""
        if not self._cases:
            return
        self._cases.sort(key=attrgetter("greatest"))
        _, members, absent, needs = self._cases[-1]
        need = needs[needs[0].deficit * self._task.most[1] < needs[1].deficit * self._task.most[0]]
        if need.lacking:
            counted = need.vertices[: need.lacking]
            vertex = counted[np.argmin(self._network.degrees(counted))]
            joined = self._case(np.sort(np.append(members, vertex)), absent)
            self._cases[-1:] = joined + self._case(members, np.append(absent, vertex))

    def part_for(self, goal: Fraction) -> tuple[list[int], Vertices]:
        """Return a weight for each layer, and vertices among which every lighter member is."""
        others, allowances = [_NO_NEED.vertices], [-1, -1]
        for case in (case for case in self._cases if case.greatest >= goal):
            others.append(case.members)
            for side, most in enumerate(self._task.most):
                span = self._tops[side] - self._network.weight_ranges[side][0]
                allowance = min(floor((case.greatest - goal) * most), span)
                others.append(case.needs[side].within(allowance))
                allowances[side] = max(allowances[side], allowance)
        lightest = [top - allowance for top, allowance in zip(self._tops, allowances, strict=True)]
        return lightest, np.unique(np.concatenate(others))

    def _case(self, members: Vertices, absent: Vertices) -> list[_Case]:
        """Return the case, or nothing if it has no set."""
        network, layers = self._network, self._network.by_layer(members)
        greatest, dearest = Fraction(sum(self._tops)), []
        for side, (own, most) in enumerate(zip(layers, self._task.most, strict=True)):
            needs = [self._need_of(x, own, absent) for x in self._asked(layers[1 - side])]
            # Safe: a member cannot have its neighbours, or the layer has no room for them.
            if len(own) > most or any(
                n.lacking > min(len(n.vertices), most - len(own)) for n in needs
            ):
                return []
            dearest.append(max(needs, key=attrgetter("deficit"), default=_NO_NEED))
            deficit = sum(self._tops[side] - weight for weight in network.weights[own].tolist())
            greatest -= Fraction(deficit + dearest[-1].deficit, most)
        return [_Case(greatest, members, absent, dearest)]

    def _asked(self, members: Vertices) -> list[int]:
        degrees = self._network.degrees(members)
        fewest = np.argsort(degrees, kind="stable")[:_MOST_ASKED]
        asked: list[int] = members[fewest[degrees[fewest] <= _MOST_NEIGHBOURS]].tolist()
        return asked

    def _need_of(self, vertex: int, members: Vertices, absent: Vertices) -> _Need:
        if vertex not in self._neighbours:
            self._neighbours[vertex] = self._list_neighbours(vertex)
        lacking, near, deficits = self._neighbours[vertex]
        held = np.isin(near, members, kind="sort")
        free = ~(held | np.isin(near, absent, kind="sort"))
        lacking -= int(held.sum())
        return _Need(lacking, near[free], deficits[free]) if lacking > 0 else _NO_NEED

    def _list_neighbours(self, vertex: int) -> _Need:
        network, side = self._network, int(vertex < self._network.uppers)
        needs = self._task.alpha, self._task.beta
        near = neighbours_of(network, vertex)
        near = near[self._allowed[near] & (network.degrees(near) >= needs[side])]
        deficits = self._tops[side] - network.weights[near]
        order = np.argsort(deficits, kind="stable")
        return _Need(needs[1 - side], near[order], deficits[order])
