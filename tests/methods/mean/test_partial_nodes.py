"""The search for large graphs, forced on small ones where every community can be listed."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from methods.mean.medium import (
    assert_found_at_their_goals,
    assert_sound,
    communities_from,
    draw,
    light_team,
    solve,
    solved,
)
from oracle import Tiny, assert_claims_hold

import bicrest
from bicrest.api.tasks import query_for, task_for
from bicrest.methods.mean import heaviest, nodes, space
from bicrest.methods.mean.bound import _outside
from bicrest.methods.mean.branch import partial
from bicrest.methods.mean.branch._branch import Brancher
from bicrest.methods.mean.branch.intake import Intake
from bicrest.methods.mean.nodes import NodeMaker
from bicrest.methods.mean.proof.passes import WorkerThreads
from bicrest.model._flag import Flag
from bicrest.model.query import LAYERS

pytestmark = pytest.mark.usefixtures("as_if_huge", "no_local_search")


def random_query(rng, tiny):
    query = {"alpha": rng.randint(1, 3), "beta": rng.randint(1, 3)}
    for layer, side in (("upper", 0), ("lower", 1)):
        if rng.random() < 0.2:
            query[f"with_{layer}"] = [rng.choice(tiny.edges)[side]]
        if rng.random() < 0.25:
            query[f"{rng.choice(['min', 'max'])}_{layer}"] = rng.randint(2, 4)
    return query


@pytest.mark.parametrize("ratio", [0, 0.0005])
def test_tiny_graphs_agree_though_vertices_are_never_taken_in(ratio, monkeypatch):
    monkeypatch.setattr(partial, "WHOLE_RATIO", ratio)
    make, taken, spared = NodeMaker._node, set(), 0

    def recorded(maker, vertices, *arguments, **keywords):
        if arguments[0] is not maker._required or keywords:  # not for local search
            taken.update(vertices.tolist())
        return make(maker, vertices, *arguments, **keywords)

    monkeypatch.setattr(NodeMaker, "_node", recorded)
    for seed in range(250):
        rng = random.Random(seed)
        tiny, r = Tiny.random(rng), rng.choice([1, 1, 3, 10])
        graph, query = tiny.graph(), random_query(rng, tiny)
        taken.clear()
        result = bicrest.search(graph, r=r, threads=1 + seed % 2, **query)
        assert result.status == "optimal"
        assert_claims_hold(result, tiny.communities(**query), r)
        core = np.flatnonzero(graph._network.core(query["alpha"], query["beta"]))
        spared += bool(result.communities and set(core.tolist()) - taken)
    assert spared > 10


@pytest.mark.parametrize("number", range(50, 110))
def test_medium_graphs_agree(number, monkeypatch):
    monkeypatch.setattr(partial, "WHOLE_RATIO", [0, 0.001, 0.004][number % 3])
    case, query, r, truth = solved(number)
    result = solve(case, r=r, threads=1 + number % 2, **query)
    assert result.status == "optimal"
    assert_sound(case, query, r, truth, result)


def test_size_limits_leave_a_whole_root_of_the_heavy_enough(monkeypatch):
    monkeypatch.setattr(nodes, "NARROWED_SHARE", np.inf)
    make, spared = NodeMaker.whole_down_to, set()

    def recorded(maker, lightest, *others):
        if any(np.greater(lightest, maker.space.bottoms)):
            spared.add(seed)
        return make(maker, lightest, *others)

    monkeypatch.setattr(NodeMaker, "whole_down_to", recorded)
    for seed in range(120):
        rng = random.Random(seed)
        edges = [(f"u{i}", f"v{j}") for i in range(9) for j in range(14) if rng.random() < 0.5]
        ids = sorted({x for edge in edges for x in edge})
        case, r = Tiny(edges, {x: 1000 - rng.randrange(10) ** 3 for x in ids}), rng.choice([1, 4])
        query = {"alpha": rng.randint(1, 3), "beta": rng.randint(1, 3)}
        for layer, need in (("upper", query["beta"]), ("lower", query["alpha"])):
            own = [x for x in ids if (x[0] == "u") == (layer == "upper")]
            query[f"max_{layer}"] = need + rng.randint(1, 2)
            query[f"with_{layer}"] = rng.sample(own, rng.randint(0, 2))
        result = solve(case, r=r, threads=1 + seed % 2, **query)
        least = result.communities[-1].exact_influence if len(result.communities) == r else None
        assert result.status == "optimal"
        assert_sound(case, query, r, communities_from(case, least, **query), result)
    assert len(spared) > 30


def test_a_whole_root_holds_each_community_that_reaches_its_goal(monkeypatch):
    """The goals come in any order, and each is met exactly."""
    monkeypatch.setattr(nodes, "NARROWED_SHARE", np.inf)
    asked = 0
    for seed in range(150):
        rng = random.Random(seed)
        tiny, query = Tiny.random(rng), {"max_upper": rng.randint(1, 3), "max_lower": 3}
        query |= {"alpha": 1 + seed % 2, "beta": 1, "with_upper": [rng.choice(tiny.edges)[0]]}
        monkeypatch.setattr(space, "_SPLITS", [0, 2, 24][seed % 3])
        graph = tiny.graph()
        network, task = graph._network, task_for(graph, query_for(graph, **query))
        maker = NodeMaker(space.SearchSpace(network, task, task.allowed_in(network), Flag()))
        communities = bicrest.search(graph, r=6, **query).communities
        for community in rng.sample(communities, len(communities)):
            root = maker.root_for(network.influence(community._members))
            assert not root.partial
            assert not root.failed
            assert np.isin(community._members, root.members()).all()
            asked += 1
    assert asked > 300


def test_a_whole_node_gets_every_priced_vertex_that_the_bound_leaves(monkeypatch):
    """A look outside lists only the best at first, and a high bound needs more."""
    monkeypatch.setattr(partial, "WHOLE_RATIO", 0.004)
    others, deeper = Intake.others, 0

    def checked(self, node, bound):
        nonlocal deeper
        deeper += self._outside.depth < bound < np.inf
        listed = others(self, node, bound)
        self._brancher.list_outside(node, self._outside, np.inf)
        assert set(others(self, node, bound).tolist()) <= set(listed.tolist())
        return listed

    monkeypatch.setattr(Intake, "others", checked)
    for number in range(50, 110):
        case, query = draw(number)
        assert solve(case, r=3, **query).status == "optimal"
    assert deeper > 5


def test_a_node_that_loses_vertices_is_tuned_again_without_them(monkeypatch):
    monkeypatch.setattr(partial, "SHRINKING", 0)
    is_shrinking, verdicts = partial.PartialBrancher._is_shrinking, []

    def recorded(*arguments):
        verdicts.append(is_shrinking(*arguments))
        return verdicts[-1]

    monkeypatch.setattr(partial.PartialBrancher, "_is_shrinking", recorded)
    for number in range(50, 130):
        case, query, r, truth = solved(number)
        result = solve(case, r=r, **query)
        assert result.status == "optimal"
        assert_sound(case, query, r, truth, result)
    assert 50 < sum(verdicts) < len(verdicts)


def small_team(seed):
    """Return a graph with a few hubs of great weight, and a query with tight size limits."""
    rng = random.Random(seed)
    upper, lower = ([rng.random() ** 2 + 0.35 for _ in range(size)] for size in (9, 14))
    pairs = [(f"u{i}", f"v{j}", x * y) for i, x in enumerate(upper) for j, y in enumerate(lower)]
    edges = [(u, v) for u, v, chance in pairs if rng.random() < chance]
    degrees = Counter(x for edge in edges for x in edge)
    weights = {x: degrees[x] ** (seed % 4) * rng.randrange(50, 100) for x in degrees}
    query = {"alpha": rng.randint(1, 3), "beta": rng.randint(1, 3)}
    query["max_upper"] = query["beta"] + rng.randint(0, 2)
    query["max_lower"] = query["alpha"] + rng.randint(0, 3)
    side = rng.randrange(2)
    return Tiny(edges, weights), query | {f"with_{LAYERS[side]}": [rng.choice(edges)[side]]}


def assert_teams_are_found():
    for seed in range(60):
        case, query = small_team(seed)
        assert_found_at_their_goals(case, 4, query)


@pytest.mark.parametrize(("hub", "ratio"), [(0, 0), (3, 0), (0, 0.001), (99, 0)])
def test_only_so_many_vertices_outside_collect_the_caps_of_hubs(hub, ratio, monkeypatch):
    monkeypatch.setattr(_outside, "HUB", hub)
    monkeypatch.setattr(partial, "WHOLE_RATIO", ratio)
    look_outside, credited = partial.PartialBrancher._look_outside, []

    def recorded(self, *arguments):
        children = look_outside(self, *arguments)
        credited.append(any(self._outside.common))
        return children

    monkeypatch.setattr(partial.PartialBrancher, "_look_outside", recorded)
    assert_teams_are_found()
    assert sum(credited) > 20 if hub < 99 else not any(credited)


def test_the_neighbours_of_a_full_layer_make_a_whole_node(monkeypatch):
    beside, made = Intake.whole_beside_full_layer, []

    def at_any_cost(self, node, _):
        made.append(beside(self, node, np.inf))
        return made[-1]

    monkeypatch.setattr(Intake, "whole_beside_full_layer", at_any_cost)
    assert_teams_are_found()
    assert sum(node is not None for node in made) > 100


@pytest.mark.parametrize("taken", [1, 3])
def test_light_members_leave_only_the_heaviest_outside_a_place(taken, monkeypatch):
    monkeypatch.setattr(nodes, "FIRST_TAKEN", taken)
    for seed in range(40):
        case, query = light_team(seed)
        assert_found_at_their_goals(case, 6, query)


def test_each_whole_root_may_cost_a_few_times_the_last(monkeypatch):
    monkeypatch.setattr(heaviest, "_FEWEST_SORTED", 30)
    monkeypatch.setattr(nodes, "NARROWED_SHARE", 0.5)
    edges = [(f"u{i}", f"v{j}") for i in range(30) for j in range(30)]
    graph = Tiny(edges, {x: int(x[1:]) for edge in edges for x in edge}).graph()
    network, task = graph._network, task_for(graph, query_for(graph, max_upper=2, max_lower=2))
    maker = NodeMaker(space.SearchSpace(network, task, task.allowed_in(network), Flag()))
    assert maker.root_for(Fraction(46)).partial
    assert not any(maker.root_for(Fraction(goal)).partial for goal in range(57, 45, -1))


def test_a_layer_that_is_full_short_of_the_need_leaves_no_set():
    """The bound can narrow a node's sizes that far, though no query may."""
    edges = [(f"u{i}", f"v{j}") for i in range(4) for j in range(4)]
    graph = bicrest.Graph.from_edges(edges, upper_weights="degree", lower_weights="degree")
    network, task = graph._network, task_for(graph, query_for(graph, with_upper=["u0"]))
    task = replace(task, most=(1, 4))
    maker = NodeMaker(space.SearchSpace(network, task, task.allowed_in(network), Flag()))
    intake = Intake(Brancher(), maker, _outside.Outside(network, maker.space.allowed))
    assert intake.whole_beside_full_layer(maker.root(), 0).failed


def test_fewer_threads_work_where_a_whole_root_may_grow(monkeypatch):
    start, counts = WorkerThreads.__init__, []

    def recorded(self, workers, executor):
        counts.append(len(workers))
        start(self, workers, executor)

    monkeypatch.setattr(WorkerThreads, "__init__", recorded)
    case, query = light_team(0)
    solve(case, threads=40, r=1, **query)
    solve(case, threads=40, r=1)
    assert counts[0] < counts[1] == 40
