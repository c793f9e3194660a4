import json
import random

import pytest
from oracle import Tiny, allows
from samples import complete, listing, shop

import bicrest
from bicrest.model.query import METHODS


def faults_of(graph, document, tmp_path):
    path = tmp_path / "result.json"
    path.write_text(json.dumps(document))
    return " | ".join(bicrest.verify(graph, path).faults)


@pytest.mark.parametrize("method", METHODS)
def test_what_the_methods_answer_passes(method):
    for seed in range(60):
        rng = random.Random(seed)
        graph = Tiny.random(rng, 5).graph()
        options = {"alpha": rng.randint(1, 3), "beta": rng.randint(1, 2), "method": method}
        if method == "auto":
            options |= {"disjoint": seed % 2, "max_upper": rng.choice([None, 2, 3])}
        else:
            options |= {"as_published": seed % 2}
        assert bicrest.verify(graph, bicrest.search(graph, **options)).faults == (), seed


def test_any_set_is_judged_as_the_definition_judges_it():
    verdicts = []
    for seed in range(150):
        rng = random.Random(seed)
        tiny, alpha, beta = Tiny.random(rng, 4), rng.randint(1, 2), rng.randint(1, 2)
        graph = tiny.graph()
        ids = graph.upper_ids() + graph.lower_ids()
        limits = {"max_upper": rng.randint(2, 5), "without_lower": rng.sample(ids[-1:], seed % 2)}
        valid = {s for s in tiny.cohesive_sets(alpha, beta) if allows(s, **limits)}
        for _ in range(8):
            members = frozenset(x for x in ids if rng.random() < 0.7)
            if {x[0] for x in members} != {"u", "v"}:
                continue
            larger = {members | {x} for x in ids if x not in members} & valid
            due = members in valid and tiny.influence(members) not in map(tiny.influence, larger)
            result = listing(graph, [map(ids.index, members)], alpha=alpha, beta=beta, **limits)
            assert bool(bicrest.verify(graph, result)) == due, seed
            verdicts.append(due)
    assert 100 < sum(verdicts) < len(verdicts) - 100


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        (["communities", 0, "upper"], ["ann", "nobody"], "rank 1: the graph has no upper 'nobody'"),
        (["communities", 0, "upper"], ["ann", "bob", "bob"], "twice"),
        (["communities", 0, "lower"], [], "no lower member"),
        (["communities", 0, "upper"], ["ann"], "has 1 neighbour inside, and needs 2"),
        (["communities", 0, "exact_influence"], "9", "its influence is 35/4, not 9"),
        (["communities", 0, "influence"], 8.76, "its influence is 8.75, not 8.76"),
        (["communities", 0, "upper_mean"], 8, "its upper mean is 8.25, not 8"),
        (["communities", 0, "proved"], False, "a proved community follows an unproved one"),
        (["communities", 2, "proved"], False, "the status is optimal, but"),
        (["communities", 1, "rank"], 7, "the ranks do not count up"),
        (["communities", 2, "exact_influence"], "100", "not in order"),
        (["query", "r"], 2, "longer than r"),
        (["query", "with_upper"], ["di"], "lacks a required vertex"),
        (["query", "without_lower"], ["jam"], "which the query removes"),
        (["query", "min_upper"], 3, "outside the size limits"),
        (["query", "disjoint"], True, "rank 2: it shares"),
        (["subgraph", "upper", "weights", 0], "1", "weighs 9 in the graph and 1 in the result"),
        (["subgraph", "neighbours", 0], [0], "the saved edges of upper 'ann'"),
    ],
)
def test_each_change_to_a_true_result_is_caught(path, value, fault, tmp_path):
    place = document = json.loads(bicrest.search(shop(), r=3).to_json())
    assert faults_of(shop(), document, tmp_path) == ""
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    assert fault in faults_of(shop(), document, tmp_path)


def test_copies_and_tied_subsets_are_caught():
    graph = complete("abcd", "xy", upper_weights={"a": 1, "b": 3, "c": 0, "d": 4})
    small, large = [0, 1, 4, 5], range(6)
    assert bicrest.verify(graph, listing(graph, [small]))
    assert "repeats rank 1" in bicrest.verify(graph, listing(graph, [small, small])).faults[0]
    assert "inside the other" in bicrest.verify(graph, listing(graph, [small, large])).faults[0]


def test_disjoint_maximality_is_judged_in_what_is_left():
    weights = {"upper_weights": "constant", "lower_weights": {"w": 9, "x": 9, "y": 1, "z": 1}}
    edges = [(u, v) for u in "ab" for v in "wxyz"] + [(u, v) for u in "cd" for v in "yz"]
    graph = bicrest.Graph.from_edges(edges, **weights)
    sets = [[0, 1, 4, 5], [2, 3, 6, 7]]
    assert bicrest.verify(graph, listing(graph, sets, disjoint=True))
    assert "rank 2: it is not maximal" in bicrest.verify(graph, listing(graph, sets)).faults[0]


def test_the_fields_that_every_result_has_are_enough(tmp_path):
    community = {"rank": 1, "influence": 2, "exact_influence": "2", "proved": True}
    document = {
        "format": 1,
        "query": {"alpha": 2, "beta": 2, "r": 1, "method": "auto"},
        "status": "optimal",
        "communities": [community | {"upper": ["di", "ed"], "lower": ["saw", "axe"]}],
    }
    assert faults_of(shop(), document, tmp_path) == ""
    with pytest.raises(bicrest.InputError, match="damaged: it lacks 'upper'"):
        faults_of(shop(), document | {"communities": [community]}, tmp_path)


def test_ids_that_are_spelled_alike_are_told_apart():
    graph = complete([1, "1", 2], "xy", upper_weights={1: 5, "1": 3, 2: 0})
    assert bicrest.verify(graph, bicrest.search(graph, with_upper=1))
