"""Array arithmetic on weights, against plain fractions."""

import random
from fractions import Fraction

import numpy as np
import pytest

from bicrest.model.weights import LARGEST, Weights, in_common_unit


def random_values(rng, size):
    top = 10 ** rng.choice([0, 1, 9, 18, 19, 40])
    bottom = rng.choice([1, 1, 10, 10**6, 10**20])
    scale = Fraction(10) ** rng.choice([0, 0, -200, 200])
    return [Fraction(rng.randint(-top, top), rng.randint(1, bottom)) * scale for _ in range(size)]


def normalized(values, how):
    low, high = min(values), max(values)
    if how == "none":
        return values
    if low == high:
        return [Fraction(1, 2)] * len(values)
    if how == "minmax":
        return [(value - low) / (high - low) for value in values]
    ranks = [
        sum(v < value for v in values) + Fraction(values.count(value) - 1, 2) for value in values
    ]
    return [rank / (len(values) - 1) for rank in ranks]


@pytest.mark.parametrize("how", ["none", "minmax", "rank"])
def test_weights_are_exact_or_said_to_be_rounded(how):
    rounded = 0
    for seed in range(300):
        rng = random.Random(seed)
        layers, expected = [], []
        for _ in range(2):
            size = rng.randint(1, 6)
            vertices = np.array([*range(size), *rng.choices(range(size), k=9)], np.int32)
            values = random_values(rng, len(vertices))
            groups = [[values[k] for k in np.flatnonzero(vertices == v)] for v in range(size)]
            weights, plain = rng.choice(
                [
                    (Weights.of(values), values),
                    (Weights.of(values).sums(vertices, size), [sum(g) for g in groups]),
                    (Weights.of(values).means(vertices, size), [sum(g) / len(g) for g in groups]),
                ]
            )
            layers.append(weights.normalized(how))
            expected += normalized(plain, how)
        counts, unit, rounding = in_common_unit(layers)
        errors = [abs(c * unit - value) for c, value in zip(counts.tolist(), expected, strict=True)]
        assert unit > 0 and abs(counts).max() <= LARGEST
        assert (rounding is None) == (max(errors) == 0), seed
        assert max(errors) <= max(map(abs, expected)) / 10**17, seed
        rounded += rounding is not None
    assert rounded < 300
    assert (rounded == 0) == (how == "rank")


def test_thirds_and_huge_round_numbers_need_no_rounding():
    for values in ([Fraction(1, 3), Fraction(2, 7)], [Fraction(10**40), Fraction(3 * 10**30)]):
        counts, unit, rounding = in_common_unit([Weights.of(values), Weights.of(values[:1])])
        assert ([count * unit for count in counts.tolist()[:2]], rounding) == (values, None)
