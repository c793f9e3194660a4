import numpy as np
import pytest

from bicrest.methods._closure import Closure
from bicrest.model._flag import Flag
from bicrest.model.network import Network
from bicrest.model.task import Task


@pytest.mark.parametrize("base", [0, -7, 2**18, -(10**17), 10**17])
def test_the_vertices_at_the_mean_join_before_and_after_the_weights_are_hashed(base):
    """Two upper vertices share 40 lower ones, which weigh 0, 2, 4 and so on above the base."""
    starts = np.concatenate([[0, 40], 80 + 2 * np.arange(41)])
    neighbours = np.concatenate([np.tile(2 + np.arange(40), 2), np.tile([0, 1], 40)])
    weights = base + np.concatenate([[1, 1], 2 * np.arange(40)])
    network = Network(2, starts, neighbours.astype(np.int32), weights)
    closure = Closure(network, Task(2, 2, 1), np.ones(network.size, np.bool_), Flag())
    for last in range(4, 42):
        joined = closure.of(np.array([0, 1, 2, last], np.int32))[4:]
        assert joined.tolist() == ([] if last % 2 else [1 + last // 2])
