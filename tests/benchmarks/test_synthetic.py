import numpy as np
import pytest

import bicrest
from benchmarks import synthetic

SMALL = synthetic.SHAPES["wt"].scaled_to(30_000)


@pytest.mark.parametrize("shape", [SMALL, synthetic.Shape(900, 2000, 30_000, 300, 280)])
def test_the_shape_is_met_exactly(shape):
    pairs = synthetic.edges(shape)
    upper, lower = (np.bincount(column) for column in pairs.T)
    distinct = len(np.unique(pairs, axis=0))
    assert (len(upper), len(lower), distinct, upper.max(), lower.max()) == shape
    assert upper.min() >= 1 and lower.min() >= 1


def test_the_file_and_the_graph_in_memory_agree(tmp_path, monkeypatch):
    monkeypatch.setitem(synthetic.SHAPES, "small", SMALL)
    read = bicrest.read(synthetic.write("small", tmp_path, 3), upper_weights="uniform:0")
    built = synthetic.graph("small", 3)
    assert set(read.edges()) == set(built.edges()) != set(synthetic.graph("small", 4).edges())
    assert read.upper_weights() == built.upper_weights()
