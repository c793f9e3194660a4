import math
import threading
from fractions import Fraction
from types import SimpleNamespace

import pytest

from bicrest.methods.mean.pool import Threshold
from bicrest.methods.mean.proof.passes import Proof
from bicrest.methods.mean.proof.schedule import GoalSchedule


def test_a_slow_thread_cannot_lower_the_goal(monkeypatch):
    """Nodes that were closed for the higher goal would then be claimed for the lower."""
    schedule, goals = GoalSchedule(1), []
    schedule.start_pass(Threshold(Fraction(100), True), Threshold(Fraction(0), False))
    below_top = schedule._below_top

    def spend_twice():
        for _ in range(2):
            schedule.spend(10**9)
            goals.append(schedule.goal)

    other = threading.Thread(target=spend_twice)

    def slowly(step):
        goal = below_top(step)
        if threading.current_thread() is not other:
            other.start()
            other.join(0.2)
        return goal

    monkeypatch.setattr(schedule, "_below_top", slowly)
    schedule.spend(10**9)
    other.join()
    assert schedule.goal == max(goals) > Threshold(Fraction(90), False)


@pytest.mark.parametrize(
    ("least_goal", "goal"), [(0, 750), (900, 937.5), (999, 1000 - 250 / 256), (999.9, 750)]
)
def test_a_step_is_shortened_for_a_whole_root(least_goal, goal):
    schedule = GoalSchedule(100)
    schedule.start_pass(Threshold(Fraction(1000), True), Threshold(Fraction(0), False))
    schedule.afford(lambda goal: 10**6 if goal.influence >= least_goal else math.inf)
    assert float(schedule.goal.influence) == pytest.approx(goal)


def test_the_passes_do_not_creep_up_to_the_last_whole_root():
    schedule, proved, passes = GoalSchedule(100), Threshold(Fraction(1000), True), 0
    while proved.influence >= 700:
        schedule.start_pass(proved, Threshold(Fraction(0), False))
        schedule.afford(lambda goal: 10 if goal.influence >= 700 else math.inf)
        schedule.spend(100)
        schedule.end_pass()
        proved, passes = schedule.goal, passes + 1
    assert passes == 3


@pytest.mark.parametrize(("root", "is_raised"), [(0, True), (math.inf, True), (500, False)])
def test_a_pass_keeps_its_goal_for_longer_after_a_dear_root(root, is_raised):
    schedule = GoalSchedule(100)
    schedule.start_pass(Threshold(Fraction(1000), True), Threshold(Fraction(0), False))
    schedule.afford(lambda _: root)
    goal = schedule.goal
    schedule.spend(2000)
    assert (schedule.goal > goal) == is_raised


@pytest.mark.parametrize(
    ("threshold", "bound", "restarts"),
    [(900, 1000, False), (920, 1000, False), (921, 1000, True), (910, 911, False)],
)
def test_the_last_pass_restarts_for_a_risen_threshold_and_not_for_a_fallen_bound(
    threshold, bound, restarts
):
    trees = []
    pool = SimpleNamespace(threshold=Threshold(Fraction(900), False), reopen=lambda: False)
    threads = SimpleNamespace(work=0, aim=lambda _: None, explore=lambda t, _: trees.append(t))
    proof = Proof(pool, Threshold(Fraction(1000), True))
    proof._continue_last_pass(threads)
    pool.threshold = Threshold(Fraction(threshold), False)
    proof.threshold = Threshold(Fraction(bound), True)
    proof._continue_last_pass(threads)
    assert (trees[1] is not trees[0]) == restarts
