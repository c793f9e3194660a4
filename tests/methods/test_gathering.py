import numpy as np
import pytest

import bicrest
from bicrest.methods import gathering
from bicrest.model._flag import Flag
from bicrest.model.network import Stopped


@pytest.mark.parametrize("count", [0, 4, 8, 11])
def test_blocks_give_the_degrees_in_order(count, monkeypatch):
    monkeypatch.setattr(gathering, "BLOCK", 4)
    network = bicrest.Graph.from_edges([(i, j) for i in range(6) for j in range(i + 1)])._network
    vertices = np.random.default_rng(0).integers(network.size, size=count, dtype=np.int32)
    degrees = gathering.gather_degrees(network, vertices, Flag())
    assert degrees.tolist() == np.diff(network.starts)[vertices].tolist()


def test_no_block_is_read_after_the_stop(monkeypatch):
    monkeypatch.setattr(gathering, "BLOCK", 4)
    stop, reads = Flag(), []

    class Stopping(np.ndarray):
        def take(self, places):
            reads.append(len(places))
            stop.set()
            return super().take(places)

    with pytest.raises(Stopped):
        gathering.gather(np.arange(20).view(Stopping), np.arange(20, dtype=np.int32), stop)
    assert reads == [4]
