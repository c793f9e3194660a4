import random
from fractions import Fraction

import numpy as np
import pytest
from oracle import Tiny

from bicrest.model._flag import Flag
from bicrest.model.network import Network, Stopped, marked


@pytest.mark.parametrize("seed", range(50))
def test_core_is_the_union_of_the_cohesive_sets(seed):
    rng = random.Random(seed)
    tiny, alpha, beta = Tiny.random(rng, 5), rng.randint(1, 3), rng.randint(1, 3)
    graph = tiny.graph()
    network = graph._network
    kept = marked(network.core(alpha, beta))
    upper = graph._layers[0].ids.take(kept[kept < network.uppers])
    lower = graph._layers[1].ids.take(kept[kept >= network.uppers] - network.uppers)
    expected = set().union(*tiny.cohesive_sets(alpha, beta))
    assert {*upper, *lower} == expected
    assert network.induced(kept).edges == sum({u, v} <= expected for u, v in tiny.edges)


def test_influence_is_exact_at_the_largest_weights():
    weights = np.random.default_rng(0).choice([-(10**18), 10**18 - 1, 10**18], 100_003)
    network = Network(70_001, np.zeros(100_004, np.int64), np.zeros(0, np.int32), weights)
    upper, lower = weights[:70_001].tolist(), weights[70_001:].tolist()
    expected = Fraction(sum(upper), len(upper)) + Fraction(sum(lower), len(lower))
    assert network.influence(np.arange(100_003, dtype=np.int32)) == expected


def test_a_set_flag_stops_the_core():
    stop = Flag()
    stop.set()
    with pytest.raises(Stopped):
        Tiny.random(random.Random(0)).graph()._network.core(1, 1, stop=Flag(stop))
