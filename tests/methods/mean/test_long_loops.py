"""Each loop that grows with r or with a community ends soon after the stop flag is set.

Steps are counted, not seconds. The flag is set in the middle of a run of steps of one kind.
"""

import random
from fractions import Fraction
from itertools import count

import numpy as np
import pytest

import bicrest
from bicrest.methods.mean import pool
from bicrest.methods.mean.branch._branch import Brancher
from bicrest.methods.mean.local._climb import Climb
from bicrest.methods.mean.nodes import NodeMaker
from bicrest.methods.mean.proof import passes
from bicrest.methods.mean.search import Search
from bicrest.methods.mean.space import SearchSpace
from bicrest.model import jobs
from bicrest.model._flag import Flag
from bicrest.model.task import Task

STOP_AT = 10


def graph_of(edges, weigh):
    upper, lower = ({x: weigh() for x in sorted(set(ends))} for ends in zip(*edges, strict=True))
    return bicrest.Graph.from_edges(edges, upper_weights=upper, lower_weights=lower)


def star():
    """Its best community has a thousand near copies."""
    rng = random.Random(0)
    graph = graph_of([(0, v) for v in range(2000)], lambda: rng.randrange(2))
    return graph, {"alpha": 1, "beta": 1, "r": 5000}


def tied_blocks():
    """Each listed block needs a proof that it is maximal."""
    graph = graph_of([(u, v) for u in range(12) for v in range(12)], lambda: 1)
    return graph, {"r": 500, "max_upper": 3, "max_lower": 3}


def tied_squares():
    """Components of equal influence and two sizes, which the pool compares with each other."""
    edges = [((k, u), (k, v)) for k in range(400) for u in range(2) for v in range(2 + k % 2)]
    return graph_of([(str(u), str(v)) for u, v in edges], lambda: 1), {"r": 400}


def disjoint_squares():
    graph, query = tied_squares()
    return graph, query | {"disjoint": True}


@pytest.mark.parametrize(
    ("make", "owner", "step"),
    [
        (star, pool.Pool, "offer"),
        (tied_blocks, pool.Pool, "offer"),
        (tied_blocks, passes.Proof, "_prove_maximal"),
        (tied_squares, pool.Pool, "offer"),
        (tied_squares, pool, "holds"),
        (tied_squares, NodeMaker, "requiring"),
        (disjoint_squares, Search, "run"),
    ],
)
def test_few_steps_follow_the_stop(make, owner, step, monkeypatch):
    graph, query = make()
    original, stop, calls = getattr(owner, step), Flag(), count(1)

    def counted(*arguments):
        if next(calls) == STOP_AT:
            stop.set()
        return original(*arguments)

    monkeypatch.setattr(jobs, "Flag", lambda parent: Flag(parent) if parent else stop)
    monkeypatch.setattr(owner, step, counted)
    monkeypatch.setattr(passes, "_AT_ONCE", 2)
    result = bicrest.search(graph, threads=1, time_limit=20, **query)
    assert STOP_AT < next(calls) <= STOP_AT + 3
    assert result.status == "time_limit"


def root_of_tight_hubs(need):
    """Each of three hubs has just the neighbours that it needs."""
    rng = random.Random(0)
    graph = graph_of([(u, v) for u in range(3) for v in range(need)], lambda: rng.randrange(1000))
    task = Task(alpha=need, beta=2, r=1)
    allowed = task.allowed_in(graph._network)
    return NodeMaker(SearchSpace(graph._network, task, allowed, Flag())).root()


def test_a_climb_among_hubs_is_not_quadratic():
    node = root_of_tight_hubs(need := 5000)
    climb = Climb(node, np.arange(node.size, dtype=np.int32))
    climb.climb()
    assert len(climb.members()) == need + 2
    assert climb.work < 10 * node.arcs


def test_thousands_of_forced_members_are_not_each_compared_with_their_layer():
    node, brancher = root_of_tight_hubs(need := 5000), Brancher()
    node.require(node.vertices[:1])
    assert len(node.forced()) == need + 1
    brancher.aim(Fraction(0), False, node.tops)
    assert brancher.tighten(node)
    assert node.work < 200 * node.arcs
