"""List the heavy vertices of a layer, in one pass that can be stopped."""

import cython
import numpy as np
from cython.cimports.bicrest.model._flag import Flag
from cython.cimports.bicrest.model._views import Bytes, Longs
from numpy.typing import NDArray

from bicrest.model.network import Mask, Network, Stopped, Vertices


def eligible(
    network: Network,
    side: int,
    allowed: Mask,
    need: cython.longlong,
    least: cython.longlong,
    stop: Flag,
) -> tuple[Vertices, NDArray[np.int64]]:
    """Return the ids and weights of the allowed vertices that reach `need` and `least`."""
    starts: Longs = network.starts
    weights: Longs = network.weights
    marks: Bytes = allowed.view(np.uint8)
    first: cython.int = network.uppers if side else 0
    end: cython.int = network.size if side else network.uppers
    ids: cython.int[::1] = np.empty(end - first, np.int32)
    kept: cython.longlong[::1] = np.empty(end - first, np.int64)
    count: cython.int = 0
    i: cython.int
    with cython.nogil:
        for i in range(first, end):
            if i & 0xFFFF == 0 and stop.up():
                break
            if weights[i] >= least:
                ids[count], kept[count] = i, weights[i]
                count += marks[i] & (starts[i + 1] - starts[i] >= need)
    if stop.is_set():
        raise Stopped
    return np.asarray(ids)[:count], np.asarray(kept)[:count]
