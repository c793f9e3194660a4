"""Choose the goal of each pass, so that it costs a few times the dearest before it."""

import threading
from collections.abc import Callable
from fractions import Fraction
from math import inf, log

from bicrest.methods.mean.pool import Threshold

GROWTH = 4.0
# A step is shortened to no less than these shares: of the longest that a pass has made, or else
# of the first, which is a guess from a list that may still be empty.
_SHORTEST = 1 / 8
_SHORTEST_FIRST = 1 / 1024
_ROOT_ALLOWANCE = 6
_GRAIN = 2**20  # goals are multiples of its inverse, so that the kernels can hold them exactly


class GoalSchedule:
    """Work is counted in steps of the kernels, not in seconds, so a run can be repeated."""

    def __init__(self, least_work: int) -> None:
        self.goal = Threshold(Fraction(0), False)
        self.spent = 0  # by the pass in hand
        self._top = Fraction(0)
        self._step = self._longest = 0.0
        self._lock = threading.Lock()
        self._most_work = least_work
        self._allowance = 0.0
        self._decay = inf  # the fall of the goal that last made a pass e times as dear

    def start_pass(self, proved: Threshold, last: Threshold) -> bool:
        """Step down from what is proved. Say whether a pass is worth making before the last."""
        gap = float(proved.influence - last.influence)
        self._step = min(self._step or gap / 4, gap / 2)
        self._top = proved.influence
        self.goal = self._below_top(self._step)
        self.spent, self._allowance = 0, 1.5 * GROWTH * self._most_work
        return self.goal > last

    def afford(self, work_of_root: Callable[[Threshold], float]) -> None:
        """Shorten the step of a new pass until it can pay for a whole root, if it ever could.

        The pass then gets more work, as a dear root would be wasted on a raised goal.
        """
        shortest = min(_SHORTEST * self._longest or _SHORTEST_FIRST * self._step, self._step)
        most = max(self._allowance, 2 * work_of_root(self._below_top(shortest)))
        while most < inf and self._step > shortest and work_of_root(self.goal) > most:
            self._step = max(self._step / 2, shortest)
            self.goal = self._below_top(self._step)
        if (root := work_of_root(self.goal)) < inf:
            self._allowance += _ROOT_ALLOWANCE * root

    def spend(self, work: int) -> None:
        """Raise the goal halfway if the pass has cost far more than planned.

        Safe: a node that was closed for a lower goal is closed for this one too.
        """
        with self._lock:  # or a slow thread could put a lower goal back
            self.spent = max(self.spent, work)
            if work > self._allowance:
                self._allowance *= 1.6
                self._step = float(self._top - self.goal.influence) / 2
                self.goal = max(self.goal, self._below_top(self._step))

    def end_pass(self) -> None:
        growth = max(self.spent / self._most_work, 1.0001)
        self._longest = max(self._longest, self._step)
        self._decay = self._step / log(growth)
        self._step *= min(max(log(GROWTH) / log(growth), 0.7), 1.5)
        self._most_work = max(self._most_work, self.spent)

    def is_within_reach(self, last: Threshold) -> bool:
        """Say whether a pass with this goal would cost at most 150 times the dearest yet."""
        return float(self.goal.influence - last.influence) <= 5 * self._decay

    def _below_top(self, step: float) -> Threshold:
        grains = round((self._top - Fraction(step)) * _GRAIN)
        return Threshold(Fraction(grains - 1, _GRAIN), False)
