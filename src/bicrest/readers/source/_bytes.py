"""Count a byte without the copy that NumPy's comparison makes."""

import cython
from cython.cimports.bicrest.model._views import Bytes


def count(data: Bytes, byte: cython.uchar) -> int:
    total: cython.longlong = 0
    part: cython.uchar  # narrow, so that the compiler compares many bytes at once
    at: cython.Py_ssize_t = 0
    k: cython.Py_ssize_t
    with cython.nogil:
        while at + 128 <= data.shape[0]:
            part = 0
            for k in range(128):
                part += data[at + k] == byte
            total += part
            at += 128
        for k in range(at, data.shape[0]):
            total += data[k] == byte
    return total
