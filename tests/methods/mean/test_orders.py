"""The orders that a search works in, on lists too long for the tiny graphs to reach."""

import numpy as np
import pytest

import bicrest
from bicrest.api.tasks import query_for, task_for
from bicrest.methods._sort import ascending
from bicrest.methods.mean._eligible import eligible
from bicrest.methods.mean.local import candidates
from bicrest.model._flag import Flag


@pytest.fixture(scope="module")
def graph():
    edges = np.random.default_rng(0).integers(2500, size=(6000, 2)).tolist()
    return bicrest.Graph.from_edges(edges, upper_weights="uniform:0", lower_weights="degree")


@pytest.mark.parametrize("size", [0, 1999, 2000, 5000])
@pytest.mark.parametrize("most", [1, 50, 2 * 10**18])
def test_keys_ascend_and_ties_keep_their_order(size, most):
    keys = np.random.default_rng(size).integers(most, size=size)
    assert np.array_equal(ascending(keys, Flag()), np.argsort(keys, kind="stable"))


@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("least", [0, 3, 500_000])
def test_every_eligible_vertex_is_listed(graph, side, least):
    network = graph._network
    vertices = np.arange(network.size, dtype=np.int32)
    allowed = vertices % 7 > 0
    fits = allowed & (network.degrees(vertices) >= 2) & (network.weights >= least)
    expected = network.by_layer(vertices[fits])[side]
    ids, weights = eligible(network, side, allowed, 2, least, Flag())
    assert np.array_equal(ids, expected)
    assert np.array_equal(weights, network.weights[expected])


def test_a_short_list_of_candidates_begins_the_long_one(graph, monkeypatch):
    network, task = graph._network, task_for(graph, query_for(graph))
    members = np.arange(0, network.size, 20, dtype=np.int32)
    every = candidates.candidates_around(network, task, members, 0)
    monkeypatch.setattr(candidates, "MOST_CANDIDATES", 100)
    few = candidates.candidates_around(network, task, members, 0)
    assert len(every) > len(few) == len(members) + 100
    assert np.array_equal(few, every[: len(few)])


def test_greed_puts_the_heaviest_neighbour_first(graph):
    """Only one layer is asked, as happens when the other has few of very many members."""
    network, task = graph._network, task_for(graph, query_for(graph))
    members = np.arange(network.uppers, network.uppers + 50, dtype=np.int32)
    near = candidates.candidates_around(network, task, members, 10**6)[len(members) :]
    assert len(near) > 50
    assert (np.diff(network.weights[near]) <= 0).all()
