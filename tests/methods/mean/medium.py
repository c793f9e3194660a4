"""Seeded graphs too large to try every subset, and an exact search independent of `auto`."""

import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import inf

import numpy as np
from oracle import Tiny, allows, assert_claims_hold, members_of

import bicrest
from bicrest.api.tasks import query_for, task_for
from bicrest.methods.mean.branch._branch import Brancher
from bicrest.methods.mean.branch.partial import PartialBrancher
from bicrest.methods.mean.nodes import NodeMaker
from bicrest.methods.mean.space import SearchSpace
from bicrest.model._flag import Flag

SPREAD = [
    range(20),
    range(1000),
    range(-50, 50),
    [k**4 for k in range(30)],
    range(10**17, 10**17 + 40),
    range(-(10**18) + 1, 10**18, 10**16 + 1),
    [*range(30), 10**15, 10**15 + 1],
    [*range(30), -(10**17), -(10**17) + 1],
]
TIED = [[7], [0, 1], [1, 2, 3], [1, 2, 3, 4, 5], [0, 1, 2, 10**15]]


def draw(number):
    """Return a graph and a query. A layer of many ties is kept small, for `communities_from`."""
    rng = random.Random(number)
    tied = rng.random() < 0.35
    uppers, lowers = rng.randint(8, 10), rng.randint(12, 15) if tied else rng.randint(15, 36)
    alpha, beta = rng.randint(1, 4), rng.randint(1 if tied else 2, 4)
    density = min(rng.uniform(0.8, 1.7) * max(beta / uppers, alpha / lowers) + 0.08, 0.8)
    pairs = [(f"u{i}", f"v{j}") for i in range(uppers) for j in range(lowers)]
    edges = [pair for pair in pairs if rng.random() < density]
    palette = {"v": rng.choice(TIED[1:] if tied else SPREAD)}
    palette["u"] = rng.choice([palette["v"], palette["v"], rng.choice(SPREAD + TIED)])
    ids = sorted({x for edge in edges for x in edge})
    case = Tiny(edges, {x: rng.choice(palette[x[0]]) for x in ids})
    return case, {"alpha": alpha, "beta": beta} | _draw_options(rng, ids, alpha, beta)


def _draw_options(rng, ids, alpha, beta):
    options = {}
    for layer, fewest in (("upper", beta), ("lower", alpha)):
        if rng.random() < 0.2:
            fewest = options[f"min_{layer}"] = fewest + rng.randint(1, 3)
        if rng.random() < 0.25:
            options[f"max_{layer}"] = fewest + rng.randint(0, 4)
    for word, x in zip(("with", "without"), rng.sample(ids, 2), strict=True):
        if rng.random() < 0.15:
            options[f"{word}_{'upper' if x[0] == 'u' else 'lower'}"] = [x]
    return options


def light_team(seed):
    """Return a graph whose required vertices are far lighter than the rest, and a query.

    The best sets then need as many heavy members as the size limits allow, or nearly.
    """
    rng = random.Random(seed)
    edges = [(f"u{i}", f"v{j}") for i in range(8) for j in range(11) if rng.random() < 0.55]
    spread = rng.choice([4, 30, 400])
    weights = {x: 1000 - rng.randrange(spread) for x in sorted({x for edge in edges for x in edge})}
    upper, lower = rng.choice(edges)
    weights[upper], weights[lower] = rng.randrange(700), rng.randrange(1000)
    query = {"alpha": 2, "beta": rng.randint(1, 2), "with_upper": [upper]}
    query |= {"max_upper": rng.randint(3, 5), "max_lower": rng.randint(3, 5)}
    return Tiny(edges, weights), query | {"with_lower": [lower][: seed % 2]}


def assert_found_at_their_goals(case, r, query):
    result, graph = check(case, r, **query), case.graph()
    assert all(is_found_at_its_goal(graph, found, query) for found in result.communities)


def disjoint_query(number):
    case, query = draw(number)
    return case, {key: value for key, value in query.items() if not key.startswith("with_")}


def solve(case, **query):
    return bicrest.search(case.graph(), **{"time_limit": inf, "threads": 1} | query)


def check(case, r, **query):
    result = solve(case, r=r, **query)
    least = result.communities[-1].exact_influence if len(result.communities) == r else None
    assert result.status == "optimal"
    assert_sound(case, query, r, communities_from(case, least, **query), result)
    return result


def is_found_at_its_goal(graph, community, query):
    """Branch from the root with the community's own influence as the goal, so nothing is spare."""
    network, task = graph._network, task_for(graph, query_for(graph, **query))
    space = SearchSpace(network, task, task.allowed_in(network), Flag())
    brancher, maker = Brancher(), NodeMaker(space)
    partial, stack, found = PartialBrancher(brancher, maker), [maker.root()], []
    brancher.aim(network.influence(community._members), False, space.tops)
    while stack:
        if (node := stack.pop()).failed:
            continue
        if node.partial:
            stack += partial.expand(node, lambda _: None)
        else:
            stack += brancher.dive(node, 10**9, found.append, None)
    return any(np.array_equal(np.sort(members), community._members) for members in found)


@cache
def solved(number):
    """Return a graph, a query, r, and every community as good as the r-th."""
    case, query = draw(number)
    r = random.Random(-number).choice([1, 2, 5, 12])
    listed = solve(case, r=r, **query).communities
    least = listed[-1].exact_influence if len(listed) == r else None
    return case, query, r, communities_from(case, least, **query)


def communities_from(case, least, alpha, beta, **options):
    """Map each community of at least this influence, or each at all, to its influence."""
    if least is None:
        least = 2 * min(case.weights.values())
    tied = {}
    for members in _cohesive_sets(case, Fraction(least), alpha, beta, options):
        if allows(members, **options) and is_connected(case, members):
            tied.setdefault(case.influence(members), []).append(members)
    found = {}
    for influence, sets in tied.items():
        maximal = []
        for members in sorted(sets, key=len, reverse=True):
            if not any(members < larger for larger in maximal):
                maximal.append(members)
        found |= dict.fromkeys(maximal, influence)
    return found


def _cohesive_sets(case, least, alpha, beta, options):
    """Try every upper subset. It fixes the mean that the lower members must reach."""
    absent = {*options.get("without_upper", ()), *options.get("without_lower", ())}
    ids = sorted(set(case.ids) - absent, key=lambda x: (-case.weights[x], x))
    near = {v: {u for u, x in case.edges if x == v} for v in ids if v[0] == "v"}
    uppers = [x for x in ids if x[0] == "u"]
    for size in range(max(beta, options.get("min_upper", 1)), options.get("max_upper", 99) + 1):
        for chosen in map(set, combinations(uppers, size)):
            if not chosen.issuperset(options.get("with_upper", ())):
                continue
            mean = least - Fraction(sum(case.weights[u] for u in chosen), size)
            rows = [
                (v, case.weights[v] * mean.denominator - mean.numerator, near[v] & chosen)
                for v in near
                if len(near[v] & chosen) >= beta
            ]
            lacks = dict.fromkeys(chosen, alpha)
            for lowers in _covers(rows, lacks, 0, options.get("max_lower", 99)):
                yield frozenset([*chosen, *lowers])


def _covers(rows, lacks, surplus, room):
    """Yield each choice of rows, best gain first, that meets every lack and keeps a surplus."""
    rows = rows if room else []
    hope = surplus + sum(gain for _, gain, _ in rows[:room] if gain > 0)
    if hope < 0:
        return
    for u, lack in lacks.items():
        losses = [min(gain, 0) for _, gain, near in rows if u in near][:lack]
        if min(len(losses), room) < lack or hope + sum(losses) < 0:
            return
    if not lacks and surplus >= 0:
        yield ()
    for k, (v, gain, near) in enumerate(rows):
        if gain < 0 and surplus + gain < 0:
            return
        left = {u: lack - (u in near) for u, lack in lacks.items() if lack > (u in near)}
        for rest in _covers(rows[k + 1 :], left, surplus + gain, room - 1):
            yield (v, *rest)


def is_connected(case, members):
    inside = [edge for edge in case.edges if members.issuperset(edge)]
    reached, before = {min(members)}, 0
    while len(reached) > before:
        before = len(reached)
        reached.update(*(edge for edge in inside if not reached.isdisjoint(edge)))
    return reached == members


def assert_valid(case, community, alpha, beta, **options):
    """Check what holds of every listed set, proved or not."""

    def fits(members):
        degrees = Counter(x for edge in case.edges if members.issuperset(edge) for x in edge)
        cohesive = all(degrees[x] >= (alpha if x[0] == "u" else beta) for x in members)
        return cohesive and allows(members, **options) and is_connected(case, members)

    members = members_of(community)
    assert fits(members)
    assert case.influence(members) == community.exact_influence
    for x in set(case.ids) - members:
        layer = [case.weights[y] for y in members if y[0] == x[0]]
        assert case.weights[x] * len(layer) != sum(layer) or not fits(members | {x})


def assert_sound(case, query, r, truth, result):
    assert_claims_hold(result, truth, r)
    for community in result.communities:
        assert_valid(case, community, **query)


def assert_disjoint_sound(case, query, r, result):
    """Judge each entry in what those before it leave, and the bound in what the proved leave."""
    influences = [c.exact_influence for c in result.communities]
    proved = [c.proved for c in result.communities]
    assert len(influences) <= r
    assert influences == sorted(influences, reverse=True)
    assert proved == sorted(proved, reverse=True)
    queries = [query]
    for community in result.communities:
        assert_valid(case, community, **queries[-1])
        if community.proved:
            truth = communities_from(case, community.exact_influence, **queries[-1])
            assert truth[members_of(community)] == max(truth.values())
        queries.append(_without(queries[-1], community))
    bound = result.upper_bound
    beyond = communities_from(case, bound, **queries[sum(proved)])
    assert all(bound is not None and float(value) <= bound for value in beyond.values())
    if result.status == "optimal":
        assert all(proved)
        assert len(proved) == r or bound is None


def _without(query, community):
    return query | {
        "without_upper": [*query.get("without_upper", ()), *community.upper],
        "without_lower": [*query.get("without_lower", ()), *community.lower],
    }
