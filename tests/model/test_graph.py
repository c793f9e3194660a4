import pickle
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from oracle import Tiny

import bicrest
from bicrest import Graph, InputError
from bicrest.model._flag import Flag
from bicrest.model.layer import listed
from bicrest.model.network import marked
from bicrest.model.summary import frontier
from bicrest.model.texts import LARGE, Texts

PAIR = [("a", "x"), ("b", "x")]


@pytest.mark.parametrize("seed", range(20))
def test_adjacency_holds_each_edge_once_in_both_directions(seed):
    rng = random.Random(seed)
    edges = [(rng.randrange(30), rng.randrange(20)) for _ in range(rng.randint(0, 400))]
    graph = Graph.from_edges(iter(edges), upper_weights="count")
    assert sorted(graph.edges()) == sorted(set(edges))
    assert graph.upper_weights() == Counter(upper for upper, _ in edges)
    assert graph.lower_weights() == Counter(lower for _, lower in set(edges))
    network = graph._network
    sources = np.repeat(np.arange(network.size), np.diff(network.starts)).tolist()
    arcs = set(zip(sources, network.neighbours.tolist(), strict=True))
    assert arcs == {(v, u) for u, v in arcs}


@pytest.mark.parametrize(
    "tenth", [0.1, np.float32(0.1), np.float64(0.1), Decimal("0.10"), Fraction(1, 10), "1e-1"]
)
def test_a_weight_is_the_number_that_was_written(tenth):
    graph = Graph.from_edges(PAIR, upper_weights={"a": tenth, "b": np.int8(-3)})
    assert graph.upper_weights() == {"a": Fraction(1, 10), "b": -3}


@pytest.mark.parametrize(
    ("edges", "options", "words"),
    [
        (PAIR, {"upper_weights": {"a": 1}}, "'b' is missing"),
        (PAIR, {"upper_weights": {"a": 1, "b": float("nan")}}, "not a finite number"),
        (PAIR, {"upper_weights": {"a": 1, "b": "heavy"}}, "not a number"),
        (PAIR, {"upper_weights": {"a": 1, "b": 10**5000}}, "limit"),
        (PAIR, {"upper_weights": [1, 2]}, "mapping"),
        (PAIR, {"upper_weights": "sum:price"}, "bicrest.read"),
        (PAIR, {"normalize": "z"}, "minmax"),
        ([("a", "x", 1)], {}, "Edge 1"),
        ([("a", "x"), "bx"], {}, "Edge 2"),
        ([([], "x")], {}, "hashable"),
        ("edges.csv", {}, "bicrest.read"),
    ],
)
def test_refusals(edges, options, words):
    with pytest.raises(InputError, match=words):
        Graph.from_edges(edges, **options)


def test_missing_ids_and_weights():
    graph = Graph.from_edges([*PAIR, (None, "y")], upper_weights={"a": 1}, default_weight=0.5)
    assert graph.upper_weights() == {"a": 1, "b": 0.5}
    assert graph.notes == ("Skipped 1 edge with a missing id.",)
    assert repr(graph) == "<Graph: 2 upper and 1 lower vertices, 2 edges>"


def test_uniform_weights_depend_on_the_seed_the_layer_and_the_id_alone(tmp_path):
    edges = [(k, k) for k in range(2000)]
    graph = Graph.from_edges(edges, upper_weights="uniform:1", lower_weights="uniform:1")
    upper, lower = graph.upper_weights(), graph.lower_weights()
    assert (upper[7], lower[7]) == (Fraction("0.744885"), Fraction("0.127024"))  # in every version
    assert Graph.from_edges(edges[:5:-1], upper_weights="uniform:1").upper_weights()[7] == upper[7]
    assert Graph.from_edges(edges, upper_weights="uniform:2").upper_weights()[7] != upper[7]
    (tmp_path / "edges").write_text("7 9\n")
    assert (
        bicrest.read(tmp_path / "edges", upper_weights="uniform:1").upper_weights()["7"] == upper[7]
    )
    assert min(np.histogram(list(map(float, upper.values())), 10, (0, 1))[0]) > 150


def test_a_layer_that_drowns_the_other_is_told():
    edges = [("a", "x"), ("b", "y")]
    weights = {"upper_weights": {"a": 0, "b": 5000}, "lower_weights": {"x": 1, "y": 5}}
    assert "--normalize" in Graph.from_edges(edges, **weights).notes[0]
    assert Graph.from_edges(edges, **weights, normalize="rank").notes == ()


def test_a_subgraph_keeps_ids_names_and_weights(tmp_path):
    (tmp_path / "edges").write_text("user,item\nc,z\na,x\na,y\nb,x\nb,y\nb,z\n")
    graph = bicrest.read(tmp_path / "edges", lower_names={"y": "Why"})
    core = pickle.loads(pickle.dumps(graph._induced(marked(graph._network.core(2, 2)))))
    assert core.upper_weights() == {"a": 2, "b": 3}
    assert listed(core._layers[1].names) == [None, "Why"]
    assert core._layers[0].ids.find("b") == 1


@pytest.mark.parametrize("size", [100, LARGE])
def test_texts_are_numbered_as_a_dict_would(size):
    rng = random.Random(size)
    forms = ["{}", "0{}", "{}0000", "a rather long prefix {}", "é{}"]
    known = list(dict.fromkeys(rng.choice(forms).format(k) for k in range(size + 99)))
    asked = [rng.choice(forms).format(rng.randrange(size)) for _ in range(1000)]
    texts, positions = Texts.of(known), {text: k for k, text in enumerate(known)}
    assert Texts.of(asked).positions_in(texts).tolist() == [positions.get(t, -1) for t in asked]
    assert [texts.find(text) for text in asked[:50]] == list(map(positions.get, asked[:50]))


@pytest.mark.parametrize("seed", range(40))
def test_the_frontier_parts_the_empty_cores_from_the_others(seed):
    network = Tiny.random(random.Random(seed), 25).graph()._network
    pairs = list(frontier(network, Flag()))
    for alpha, beta in pairs:
        assert network.core(alpha, beta).any()
        assert not network.core(alpha, beta + 1).any()
    assert not network.core(pairs[-1][0] + 1, 1).any()
    assert len(dict(pairs)) == len(pairs)
