"""For each pruning rule, graphs on which it decides the answer, against exhaustive search."""

import random

import pytest
from methods.mean.medium import (
    assert_found_at_their_goals,
    check,
    is_found_at_its_goal,
    light_team,
    solve,
)
from oracle import Tiny

pytestmark = pytest.mark.usefixtures("no_local_search")


def weighed(edges, weigh):
    edges = sorted(set(edges))
    return Tiny(edges, {x: weigh() for x in sorted({x for edge in edges for x in edge})})


def random_edges(rng, uppers, lowers, density):
    pairs = [(f"u{i}", f"v{j}") for i in range(uppers) for j in range(lowers)]
    return [pair for pair in pairs if rng.random() < density]


def test_edge_counts_under_a_tight_size_limit():
    found = 0
    for seed in range(120):
        rng = random.Random(seed)
        edges = [("u0", "v0"), *random_edges(rng, 9, 11, rng.uniform(0.4, 0.6))]
        case, beta = weighed(edges, lambda rng=rng: rng.randrange(100)), rng.randint(2, 4)
        limits = {"max_upper": beta + rng.randint(0, 2), "with_upper": ["u0"]}
        found += bool(check(case, 5, alpha=rng.randint(2, 4), beta=beta, **limits).communities)
    assert 30 < found < 110


def test_separators_between_required_vertices():
    """A tree with a few more edges has cut vertices, and pairs of vertices that cut."""
    for seed in range(80):
        rng = random.Random(seed)
        edges = [(f"u{i}", f"v{i}") for i in range(8)]
        edges += [(f"u{i}", f"v{rng.randrange(max(i - 3, 0), i)}") for i in range(1, 8)]
        edges += [(f"u{rng.randrange(8)}", f"v{rng.randrange(11)}") for _ in range(seed % 8)]
        case = weighed(edges, lambda rng=rng: rng.randrange(10) ** 2)
        required = ["u0", "u7"][: 1 + seed % 2]
        check(case, rng.choice([1, 4]), alpha=1, beta=1, with_upper=required)


def test_borders_around_heavy_vertices():
    """On a ladder no vertex cuts, and only the ascent makes the far end pay for its way."""
    for seed in range(40):
        rng = random.Random(seed)
        edges = [(f"u{i}", f"v{i + step}") for i in range(7) for step in range(2 + seed % 2)]
        case = weighed(edges, lambda rng=rng: rng.randrange(1000))
        check(case, rng.choice([1, 2, 6]), alpha=1, beta=1, with_upper=["u0", "u6"])


def test_sizes_narrow_the_interval_and_the_bound_narrows_the_sizes():
    for seed in range(150):
        rng = random.Random(seed)
        case = weighed(random_edges(rng, 7, 12, 0.55), lambda rng=rng: rng.randrange(1000))
        limits = {}
        for layer, fewest in (("upper", rng.randint(2, 4)), ("lower", rng.randint(2, 7))):
            limits |= {f"min_{layer}": fewest, f"max_{layer}": fewest + rng.choice([0, 1, 2, 9])}
        check(case, rng.choice([1, 3, 8]), alpha=2, beta=2, **limits)


def test_light_members_need_enough_heavy_ones_beside_them():
    for seed in range(60):
        case, query = light_team(seed)
        assert_found_at_their_goals(case, 6, query)


def test_beside_a_full_layer_the_heaviest_are_tried_first():
    edges = [(f"u{i}", f"v{j}") for i in range(400) for j in range(2)]
    weights = {f"u{i}": 10**6 // (i + 1) for i in range(400)} | {"v0": 0, "v1": 0}
    result = solve(Tiny(edges, weights), r=3, min_upper=4, max_upper=4, max_lower=2)
    assert [c.upper[-1] for c in result.communities] == ["u3", "u4", "u5"]
    assert result.status == "optimal"
    assert result.nodes < 200


def test_the_ratio_of_the_sizes_narrows_the_interval():
    """Long lists hold sets of every ratio, on both sides of each split and on the split itself."""
    for seed in range(100):
        rng = random.Random(seed)
        edges = random_edges(rng, rng.randint(5, 9), 11, rng.uniform(0.3, 0.5))
        case = weighed(edges, lambda rng=rng: rng.randrange(1000))
        required = {"with_upper": [min(x for x, _ in edges)]} if seed % 2 else {}
        check(case, rng.choice([2, 8, 30]), alpha=2, beta=rng.randint(1, 2), **required)


@pytest.mark.parametrize("density", [1, 0.6, 0.35])
def test_the_profit_due_is_least_at_a_corner_of_the_sizes(density):
    for seed in range(25):
        rng = random.Random(seed)
        case = weighed(random_edges(rng, 6, 7, density), lambda rng=rng: rng.randrange(1000))
        least = {"min_upper": rng.randint(2, 5), "min_lower": rng.randint(2, 5)}
        check(case, rng.choice([10, 40]), alpha=1, beta=1, **least)


def test_edge_counts_prove_that_no_sizes_fit():
    """Six lower members of degree 4 have 24 edges, and 13 upper members need 26."""
    rng = random.Random(0)
    ring = [(f"u{i}", f"v{(i + step) % 20}") for i in range(20) for step in range(4)]
    case = weighed(ring, lambda: rng.randrange(100))
    result = solve(case, alpha=2, beta=1, min_upper=13, max_lower=6, time_limit=10)
    assert (result.status, result.communities) == ("optimal", ())
    assert solve(case, alpha=1, beta=1, r=1, min_upper=13, max_lower=6).communities


@pytest.mark.parametrize(("hubs", "leaves", "least"), [(8, 22, 2), (9, 12, 3)])
def test_unearned_prices_and_lost_discounts(hubs, leaves, least):
    """Hubs get prices from many leaves, of which some have little choice and some stay out."""
    for seed in range(100):
        rng = random.Random(seed)
        rows = [rng.sample(range(hubs), least + j % 3) for j in range(leaves)]
        edges = [(f"u{i}", f"v{j}") for j, row in enumerate(rows) for i in row]
        case = weighed(edges, lambda rng=rng: rng.randrange(30) ** 3)
        query = {"alpha": rng.randint(2, 4), "beta": rng.randint(2, least)}
        graph = case.graph()
        for community in check(case, rng.choice([1, 3, 10]), **query).communities:
            assert is_found_at_its_goal(graph, community, query)
