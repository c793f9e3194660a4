import logging
import os
import random
import re
from itertools import product
from pathlib import Path

import pytest
from oracle import Tiny, assert_claims_hold, members_of, random_options

import bicrest


def search(table, tiny, **options):
    upper, lower = zip(*tiny.edges, strict=True)
    weights = ({x: w for x, w in tiny.weights.items() if x[0] == k} for k in "uv")
    options |= dict(zip(("upper_weights", "lower_weights"), weights, strict=True))
    result = bicrest.spark.search(table(u=upper, v=lower), threads=1, **options)
    verification = bicrest.verify(tiny.graph(), result)
    assert verification, verification
    return result


def influences_of(result):
    return [community.exact_influence for community in result.communities]


def weighted(edges, rest, **weights):
    return Tiny(edges, {x: weights.get(x, rest) for edge in edges for x in edge})


def block(uppers, lowers):
    return [(f"u{u}", f"v{v}") for u, v in product(uppers, lowers)]


def test_search_equals_the_local_one(table, cached):
    rng = random.Random(2)
    rows = [(rng.randrange(60), f"i{rng.randrange(40)}", rng.randint(1, 5)) for _ in range(200)]
    user, item, stars = zip(*rows, strict=True)
    frame = table(user=user, item=item, stars=stars, label=[x.upper() for x in item])
    options = {"upper_weights": "mean:stars", "lower_names": "column:label"}
    graph = bicrest.read(frame.toArrow(), upper_names={k: f"U{k}" for k in range(60)}, **options)
    best = bicrest.search(graph, r=1).communities[0]
    query = {"r": 3, "with_upper": best.upper[0], "without_lower": best.lower[0], "max_lower": 6}
    names = table(id=list(map(str, range(60))), name=[f"U{k}" for k in range(60)])
    before = cached()
    result = bicrest.spark.search(
        frame, upper_names=names, max_edges=graph.edge_count - 12, **options, **query
    )
    local = bicrest.search(graph, **query)
    assert cached() <= before
    assert (result.status, result.query) == ("optimal", local.query)
    assert influences_of(result) == influences_of(local) != []
    for member in result.communities[0].members:
        assert member.name == (f"U{member.id}" if member.layer == "upper" else member.id.upper())
    assert bicrest.verify(graph, result)
    assert bicrest.Result.from_json(result.to_json()).communities == result.communities


@pytest.mark.parametrize("most_sent", [0, 1000])
def test_rows_without_an_id_add_to_no_weight(extra, table, monkeypatch, most_sent):
    """The driver gets the same vertices whether it names them or Spark does."""
    monkeypatch.setattr(extra.remainder, "_MOST_SENT", most_sent)
    gaps = [("u0", None), ("u0", None), ("u9", ""), (None, "v0"), (None, "v9"), (None, None)]
    upper, lower = zip(*block("01", "01"), ("u0", "v0"), ("u2", "v0"), *gaps, strict=True)
    result = bicrest.spark.search(table(u=upper, v=lower), upper_weights="count", max_edges=4)
    assert result._graph.upper_weights() == {"u0": 3, "u1": 2}
    assert result._graph.lower_weights() == {"v0": 3, "v1": 2}
    assert "The table: skipped 6 rows with an empty id." in result.notes


@pytest.mark.parametrize(("uppers", "cap"), [(["a", "b"], 1), ([None, ""], None)])
def test_an_empty_core_is_an_answer(table, uppers, cap):
    result = bicrest.spark.search(table(u=uppers, v=[1, 1]), normalize="rank", max_edges=cap)
    assert (result.status, result.communities, result.upper_bound) == ("optimal", (), None)
    assert "(2,2)-core is empty" in result.notes[-1]


def test_prices_prove_an_answer_that_promises_cannot(table, caplog):
    rng = random.Random(0)
    edges = [edge for edge in block(range(30), range(60)) if rng.random() < 0.2]
    tiny = Tiny(edges, {x: rng.randrange(1000) for edge in edges for x in edge})
    with caplog.at_level(logging.INFO, "bicrest.spark"):
        result = search(table, tiny, alpha=3, beta=3, r=2, max_edges=len(edges) // 2)
    assert any("Pricing" in message for message in caplog.messages)
    assert (result.status, "most promise" in result.notes[-1]) == ("optimal", True)
    local = bicrest.search(tiny.graph(), alpha=3, beta=3, r=2)
    assert influences_of(result) == influences_of(local)


@pytest.fixture
def cut_only(extra, monkeypatch):
    """Choose the part by promise alone."""
    monkeypatch.setattr(extra.narrowing.Narrower, "_by_goals", extra.narrowing.Narrower._cut)


@pytest.mark.usefixtures("cut_only")
@pytest.mark.parametrize(("room", "disjoint"), [(8, False), (10, "upper")])
def test_a_set_takes_in_a_vertex_that_was_cut_or_is_dropped(table, monkeypatch, room, disjoint):
    """v2 is cut. It can join the sets that hold u2 and u3, if there is room for its edges."""
    maximiser = bicrest.spark.driver_search.Maximiser
    monkeypatch.setattr(
        bicrest.spark.driver_search, "Maximiser", lambda *given: maximiser(*given[:2], room)
    )
    tiny = weighted(block("0123", "01") + block("23", "2"), 5, u0=9, u1=9, u2=7, u3=7)
    result = search(table, tiny, r=20, max_edges=9, disjoint=disjoint)
    listed, truth = list(map(members_of, result.communities)), tiny.communities(2, 2)
    if disjoint:
        assert listed == [{"u0", "u1", "v0", "v1"}, {"u2", "u3", "v0", "v1", "v2"}]
    else:
        assert_claims_hold(result, truth, 20)
        assert set(listed) == {members for members in truth if "v2" not in members}


def test_under_the_minimum_a_set_below_the_bound_is_completed_in_the_whole_graph(table):
    """Two blocks tie and do not fit together with the best. The cut goes through one of them."""
    edges = block("01", "01") + block("234", "23") + block("56", "45")
    weights = {"u0": 9, "u1": 9, "v0": 9, "v1": 9, "u5": 1, "u6": 1, "v4": 8, "v5": 8, "v3": 6}
    tiny = weighted(edges, 5, **weights)
    result = search(table, tiny, influence="min", disjoint="lower", r=3, max_edges=10)
    truth = tiny.communities(2, 2, influence="min")
    assert_claims_hold(result, truth, 3)
    assert all(members_of(community) in truth for community in result.communities)
    assert result.communities[0].proved and result.status == "heuristic"


@pytest.mark.parametrize("seed", range(int(os.environ.get("BICREST_SPARK_GRAPHS", 2))))
def test_claims_hold_under_a_tiny_cap(table, seed):
    rng = random.Random(seed)
    influence = ["mean", "min"][seed % 2]
    while True:
        tiny, alpha, beta = Tiny.random(rng), rng.randint(1, 2), rng.randint(1, 2)
        options = random_options(rng, tiny, influence) | {"influence": influence}
        truth = tiny.communities(alpha, beta, **options)
        if truth and (edges := bicrest.core(tiny.graph(), alpha=alpha, beta=beta).edge_count) > 8:
            break
    r, cap = rng.randint(1, 4), rng.randint(edges // 2, edges - 1)
    result = search(table, tiny, alpha=alpha, beta=beta, r=r, max_edges=cap, **options)
    assert_claims_hold(result, truth, r)
    assert influence == "mean" or all(members_of(c) in truth for c in result.communities)
    assert result._graph.edge_count <= cap


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"delimiter": ";"}, "describes a file"),
        ({"max_edges": 0}, "max_edges must be a whole number"),
        ({"upper": "usr"}, "no column 'usr'"),
        ({"lower": "tags"}, "are not ids"),
        ({"method": "greedy", "disjoint": True}, "cannot honour --disjoint"),
        ({"with_lower": "1"}, "no lower vertex with the id '1'.* holds bigint"),
    ],
)
def test_what_cannot_be_honoured_is_refused(table, options, message):
    with pytest.raises(bicrest.InputError, match=message):
        bicrest.spark.search(table(user=["a"], item=[1], tags=[["x"]]), **options)


def test_the_manual_runs(session):
    page = (Path(__file__).parents[2] / "docs/reference/spark.md").read_text(encoding="utf-8")
    namespace = {}
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0], namespace)
    assert namespace["result"].status == "optimal"
