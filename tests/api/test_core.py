import random
from collections import Counter

import pytest
from oracle import Tiny
from samples import shop

import bicrest
from bicrest.model import cores


def peeled(edges, alpha, beta):
    edges = set(edges)
    while True:
        degree = Counter(x for edge in edges for x in edge)
        kept = {(u, v) for u, v in edges if degree[u] >= alpha and degree[v] >= beta}
        if kept == edges:
            return edges
        edges = kept


def test_the_core_agrees_with_plain_peeling():
    for seed in range(200):
        rng = random.Random(seed)
        tiny, alpha, beta = Tiny.random(rng, 9), rng.randint(1, 5), rng.randint(1, 5)
        graph = tiny.graph()
        core = bicrest.core(graph, alpha=alpha, beta=beta)
        assert set(core.edges()) == peeled(tiny.edges, alpha, beta), seed
        assert core.upper_weights().items() <= graph.upper_weights().items()


def test_the_largest_and_the_nearest_parameters_agree_with_trying_each():
    for seed in range(150):
        rng = random.Random(seed)
        tiny, alpha, beta = Tiny.random(rng, 8), rng.randint(1, 9), rng.randint(1, 9)
        network = tiny.graph()._network
        full = {(a, b) for a in range(1, 10) for b in range(1, 10) if peeled(tiny.edges, a, b)}
        assert cores.largest_beta(network, alpha) == sum(a == alpha for a, _ in full)
        assert cores.largest_alpha(network, beta) == sum(b == beta for _, b in full)
        assert cores.largest_equal(network) == sum(a == b for a, b in full)
        if (alpha, beta) not in full:
            nearest = cores.nearby(network, alpha, beta)
            assert nearest, seed
            for a, b in nearest:
                larger = {(x, y) for x, y in full if a <= x <= alpha and b <= y <= beta}
                assert larger == {(a, b)}, seed


def test_an_empty_core_is_a_graph_that_says_what_to_try():
    core = bicrest.core(shop(), alpha=10**30, beta=2)
    assert core.edge_count == 0
    assert "--alpha 3 --beta 2" in core.notes[-1]
    assert bicrest.search(core).communities == ()
    assert bicrest.sweep(core).status == "optimal"


def test_parameters_are_checked():
    with pytest.raises(bicrest.InputError, match="beta must be"):
        bicrest.core(shop(), beta=0)
