"""A huge graph is peeled only once its heaviest vertices turn out to hold nothing cohesive."""

import random

import numpy as np
import pytest
from oracle import Tiny, assert_claims_hold

import bicrest
from bicrest.methods.mean import nodes
from bicrest.methods.mean.bound import _outside
from bicrest.methods.mean.heaviest import HeaviestFirst
from bicrest.methods.mean.nodes import NodeMaker
from bicrest.methods.mean.space import SearchSpace
from bicrest.model._flag import Flag
from bicrest.model.network import Stopped

pytestmark = pytest.mark.usefixtures("peeled_late")


@pytest.fixture
def peelings(monkeypatch):
    spaces, peeled = [], SearchSpace.peeled
    monkeypatch.setattr(SearchSpace, "peeled", lambda self: spaces.append(self) or peeled(self))
    return spaces


def with_block(block_weight):
    """A complete 6 x 6 block, and a long path of middling weight through one of its vertices."""
    edges = [(f"u{i}", f"v{j}") for i in range(6) for j in range(6)]
    edges += [(f"u{i}", f"v{i + step}") for i in range(5, 200) for step in (0, 1)]
    weights = {x: block_weight if int(x[1:]) < 6 else 5 for edge in edges for x in edge}
    return Tiny(sorted(set(edges)), weights).graph()


@pytest.mark.parametrize(("block_weight", "times_peeled"), [(9, 0), (1, 1)])
def test_only_a_light_core_is_peeled(block_weight, times_peeled, peelings):
    result = bicrest.search(with_block(block_weight), alpha=2, beta=3, r=1)
    assert (result.status, result.communities[0].influence) == ("optimal", 2 * block_weight)
    assert len(peelings) == times_peeled


@pytest.mark.parametrize("excluded", [[], ["u5", "u6"]])
def test_a_first_answer_is_found_along_a_path_of_light_vertices(excluded, peelings):
    """The required vertex has a hub on one side, whose heavy leaves hide the path on the other."""
    ring = [(f"u{i}", f"v{(i + step) % 4}") for i in range(4) for step in (0, 1)]
    leaves = [(hub, f"v{j}") for j in range(4, 500) for hub in ("u0", "u4")]
    leaves += [(hub, f"v{j}") for j in (0, *range(4, 600)) for hub in excluded]
    weights = {x: 9 if int(x[1:]) > 3 else 1 for edge in ring + leaves for x in edge}
    graph = Tiny(ring + leaves, weights).graph()
    result = bicrest.search(graph, r=1, with_lower=["v0"], without_upper=excluded)
    assert (result.status, len(result.communities), peelings) == ("optimal", 1, [])


def test_tiny_graphs_agree(peelings):
    for seed in range(150):
        rng = random.Random(seed)
        tiny, query = Tiny.random(rng), {"alpha": rng.randint(1, 3), "beta": rng.randint(1, 3)}
        result = bicrest.search(tiny.graph(), r=3, **query)
        assert result.status == "optimal"
        assert_claims_hold(result, tiny.communities(**query), 3)
    assert len(peelings) > 50


def test_looking_for_vertices_of_high_degree_can_be_stopped():
    network, stop = with_block(1)._network, Flag()
    layer = HeaviestFirst(network, 0, 6, np.ones(network.size, np.bool_), stop)
    stop.set()
    with pytest.raises(Stopped):
        layer.first(6)


@pytest.mark.usefixtures("as_if_huge")
def test_a_light_vertex_beside_the_heaviest_hubs_takes_few_others_in(monkeypatch):
    """Every upper vertex is above its floor here, and only the size limit keeps them outside."""
    monkeypatch.setattr(nodes, "FIRST_TAKEN", 20)
    monkeypatch.setattr(_outside, "HUB", 1000)
    rng = np.random.default_rng(0)
    ends = (np.array([30_000, 10_000]) ** rng.random((150_000, 2)) ** [0.5, 1.3]).astype(int)
    edges = [*ends.tolist(), (0, 1), (0, 900)]
    graph = bicrest.Graph.from_edges(edges, upper_weights="degree", lower_weights="degree")
    make, sizes = NodeMaker.partial, []

    def recorded(*arguments):
        sizes.append((node := make(*arguments)).size)
        return node

    monkeypatch.setattr(NodeMaker, "partial", recorded)
    query = {"with_upper": [0], "max_upper": 6, "max_lower": 10}
    assert bicrest.search(graph, threads=1, time_limit=np.inf, **query).status == "optimal"
    assert max(sizes) < 2000 < graph._network.uppers / 10
