"""The greatest β that leaves a core for a given α, in one linear peeling."""

import cython
import numpy as np
from cython.cimports.bicrest.model._flag import Flag
from cython.cimports.bicrest.model._views import Ints, Longs


def greatest_beta(
    starts: Longs, neighbours: Ints, uppers: cython.int, alpha: cython.int, stop: Flag
) -> int:
    """Return that β, or 0 if there is none. The answer means nothing once `stop` is set.

    What is left before each round is a core for the least lower degree, and the round removes what
    the next β would. A lower vertex lasts at most as many rounds as its degree, so the scans are
    linear in all.
    """
    degree: cython.int[::1] = np.diff(starts).astype(np.int32)  # 0 once a lower vertex is doomed
    left: cython.int[::1] = np.arange(uppers, degree.shape[0], dtype=np.int32)
    doomed: cython.int[::1] = np.empty(left.shape[0], np.int32)
    count: cython.int = left.shape[0]
    beta: cython.int = 0
    least: cython.int
    kept: cython.int
    pending: cython.int
    i: cython.int
    j: cython.int
    k: cython.int
    e: cython.longlong
    f: cython.longlong
    with cython.nogil:
        for i in range(uppers):
            if degree[i] < alpha and not stop.up():  # it can never again fall to alpha - 1
                for e in range(starts[i], starts[i + 1]):
                    degree[neighbours[e]] -= 1
        while count and not stop.up():
            kept, least, pending = 0, uppers, 0
            for k in range(count):
                if degree[left[k]] > 0:
                    least = min(least, degree[left[k]])
                    left[kept] = left[k]
                    kept += 1
            count = kept
            beta = least if count else beta
            for k in range(count):
                if degree[left[k]] == beta:
                    degree[left[k]] = 0
                    doomed[pending] = left[k]
                    pending += 1
            while pending and not stop.up():
                pending -= 1
                j = doomed[pending]
                for e in range(starts[j], starts[j + 1]):
                    i = neighbours[e]
                    degree[i] -= 1
                    if degree[i] != alpha - 1:
                        continue
                    for f in range(starts[i], starts[i + 1]):
                        k = neighbours[f]
                        degree[k] -= degree[k] > 0
                        if degree[k] == beta:
                            degree[k] = 0
                            doomed[pending] = k
                            pending += 1
    return beta
