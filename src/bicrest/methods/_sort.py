"""A radix sort that can be stopped, which NumPy's sorts cannot."""

import cython
import numpy as np
from cython.cimports.bicrest.model._flag import Flag
from cython.cimports.bicrest.model._views import Longs

from bicrest.model.network import Stopped, Vertices


def ascending(keys: Longs, stop: Flag) -> Vertices:
    """Return the positions of keys that are at least 0, in stable ascending order."""
    size: cython.int = keys.shape[0]
    if size < 2000:
        return np.argsort(keys, kind="stable").astype(np.int32)
    order: cython.int[::1] = np.arange(size, dtype=np.int32)
    placed: cython.int[::1] = np.empty(size, np.int32)
    places: cython.int[::1]
    shift: cython.int
    i: cython.int
    for shift in range(0, int(np.max(keys)).bit_length(), 11):
        places = np.zeros(2049, np.int32)
        with cython.nogil:
            for i in range(size):
                places[(keys[i] >> shift & 2047) + 1] += 1
            for i in range(2048):
                places[i + 1] += places[i]
            for i in range(size):
                if i & 4095 == 0 and stop.up():
                    break
                digit: cython.int = keys[order[i]] >> shift & 2047
                placed[places[digit]] = order[i]
                places[digit] += 1
        if stop.is_set():
            raise Stopped
        order, placed = placed, order
    return np.asarray(order)
