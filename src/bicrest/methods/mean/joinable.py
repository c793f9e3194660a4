"""The vertices that are heavy enough for a set that reaches a goal within the size limits.

Call the distance of a weight below its layer's top its deficit. Safe: no member's deficit is
negative, so a layer's mean deficit is at least the sum of any of them over the layer's size limit.
The required vertices, and the neighbours that they need, use up some of what the goal leaves.
"""

from fractions import Fraction
from math import floor

import numpy as np

from bicrest.model.incidence import neighbours_of
from bicrest.model.network import Mask, Network, Vertices
from bicrest.model.task import Task

# Any of the required vertices give a true bound, and those with few neighbours the best.
_MOST_ASKED = 20
_MOST_NEIGHBOURS = 100_000


class Joinable:
    """No influence is above `greatest`. Each member is heavy enough, or one of the `others`."""

    def __init__(self, network: Network, task: Task, allowed: Mask, tops: tuple[int, int]) -> None:
        self._network, self._task, self._allowed, self._tops = network, task, allowed, tops
        deficits, others = zip(*(self._needed_in(side) for side in (0, 1)), strict=True)
        self.greatest = sum(tops) - sum(map(Fraction, deficits, task.most), Fraction(0))
        self.others: Vertices = np.concatenate(others)

    def lightest(self, goal: Fraction) -> list[int]:
        """Return the weight in each layer that is heavy enough."""
        left = self.greatest - goal
        layers = zip(self._tops, self._task.most, self._network.weight_ranges, strict=True)
        return [max(top - max(floor(left * most), -1), low) for top, most, (low, _) in layers]

    def _needed_in(self, side: int) -> tuple[int, Vertices]:
        """Return a sum of deficits, and vertices of which the members have at least that sum.

        They are the layer's required vertices, and the neighbours of one opposite.
        """
        network, task, top = self._network, self._task, self._tops[side]
        required = network.by_layer(np.sort(np.array(task.required, np.int32)))
        own, opposite, need = required[side], required[1 - side], (task.beta, task.alpha)[side]
        deficit, chosen = 0, own[:0]
        asked = opposite[np.argsort(network.degrees(opposite), kind="stable")[:_MOST_ASKED]]
        for vertex in asked[network.degrees(asked) <= _MOST_NEIGHBOURS].tolist():
            near = neighbours_of(network, vertex)
            near = near[self._allowed[near]]
            deficits = np.where(np.isin(near, own), 0, np.maximum(top - network.weights[near], 0))
            if (least := sum(np.sort(deficits)[:need].tolist())) > deficit:
                deficit, chosen = least, near
        deficit += sum(top - weight for weight in network.weights[own].tolist())
        return deficit, np.concatenate([own, chosen])
