"""Peel a part of a graph whose vertices also have neighbours outside it."""

import cython
import numpy as np
from cython.cimports.bicrest.model._views import Ints, Longs


def cascade(starts: Longs, neighbours: Ints, spare: cython.longlong[::1]) -> None:
    """`spare` is each vertex's degree less its need. It ends below 0 for those that must go."""
    weak = np.flatnonzero(np.asarray(spare) < 0)
    doomed: cython.longlong[::1] = np.resize(weak.astype(np.int64), spare.shape[0])
    pending: cython.Py_ssize_t = len(weak)
    i: cython.longlong
    e: cython.longlong
    with cython.nogil:
        while pending:
            pending -= 1
            i = doomed[pending]
            for e in range(starts[i], starts[i + 1]):
                spare[neighbours[e]] -= 1
                if spare[neighbours[e]] == -1:
                    doomed[pending] = neighbours[e]
                    pending += 1
