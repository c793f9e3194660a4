"""List the heavy vertices of a layer, in one pass that can be stopped."""

import cython
import numpy as np
from cython.cimports.bicrest.model._flag import Flag
from cython.cimports.bicrest.model._views import Bytes, Longs
from numpy.typing import NDArray

from bicrest.model.network import Mask, Network, Stopped, Vertices

BLOCK = cython.declare(cython.int, 1024)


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
    heavy: cython.int[::1] = np.empty(BLOCK, np.int32)
    i: cython.int
    with cython.nogil:
        while first < end and not stop.up():
            # The heavy ones of a block are listed first, so that neither loop needs a branch.
            found: cython.int = 0
            last: cython.int = first + min(end - first, BLOCK)
            for i in range(first, last):
                heavy[found] = i
                found += weights[i] >= least
            for i in range(found):
                j: cython.int = heavy[i]
                ids[count], kept[count] = j, weights[j]
                count += marks[j] & (starts[j + 1] - starts[j] >= need)
            first = last
    if stop.is_set():
        raise Stopped
    return np.asarray(ids)[:count], np.asarray(kept)[:count]
