"""What no table library does: split at runs of spaces, trim in place, and convert exact numbers."""

import cython
import numpy as np
from cython.cimports.bicrest.model._views import Bytes, Ints, Longs
from numpy.typing import NDArray


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_space(byte: cython.uchar) -> cython.bint:
    return byte == 32 or byte == 9


def split_at_spaces(
    data: Bytes, lines: cython.Py_ssize_t, slots: Ints, wanted: cython.int, wide: cython.bint
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int32]]:
    """Return the starts and ends of some fields of each line, and each line's number of fields.

    `data` is `lines` lines, each with its line feed. Field k goes to row `slots[k]` of the results
    unless that is negative. With `wide`, a single space parts nothing.
    """
    all_starts = np.zeros((wanted, lines), np.int64)
    all_ends = np.zeros((wanted, lines), np.int64)
    all_widths = np.empty(lines, np.int32)
    starts: cython.longlong[:, ::1] = all_starts
    ends: cython.longlong[:, ::1] = all_ends
    widths: cython.int[::1] = all_widths
    at: cython.Py_ssize_t = 0
    start: cython.Py_ssize_t
    line: cython.Py_ssize_t
    field: cython.int
    with cython.nogil:
        for line in range(lines):
            field = 0
            while True:
                while is_space(data[at]):
                    at += 1
                if data[at] == 10:
                    break
                start = at
                while True:
                    while data[at] > 32:
                        at += 1
                    if data[at] == 10 or data[at] == 9:
                        break
                    if data[at] == 32 and (not wide or data[at + 1] <= 32):
                        break
                    at += 1
                if field < slots.shape[0] and slots[field] >= 0:
                    starts[slots[field], line] = start
                    ends[slots[field], line] = at
                field += 1
            widths[line] = field
            at += 1
    return all_starts, all_ends, all_widths


def trim(data: Bytes, starts: cython.longlong[::1], ends: cython.longlong[::1]) -> None:
    """Take spaces, tabs, line ends and no-break spaces off both ends of each text."""
    i: cython.Py_ssize_t
    start: cython.longlong
    end: cython.longlong
    with cython.nogil:
        for i in range(starts.shape[0]):
            start, end = starts[i], ends[i]
            while start < end:
                if is_space(data[start]) or data[start] == 10:
                    start += 1
                elif is_space(data[end - 1]) or data[end - 1] == 10:
                    end -= 1
                elif end - start > 1 and data[start] == 0xC2 and data[start + 1] == 0xA0:
                    start += 2
                elif end - start > 1 and data[end - 2] == 0xC2 and data[end - 1] == 0xA0:
                    end -= 2
                else:
                    break
            starts[i], ends[i] = start, end


def spell_integers(values: Longs) -> tuple[NDArray[np.uint8], NDArray[np.int64], NDArray[np.int64]]:
    """Return the bytes, starts and ends of the numerals. Polars takes several times as long."""
    given = np.asarray(values)
    longest = max(len(str(given.min(initial=0))), len(str(given.max(initial=0))))
    all_data = np.zeros(longest * len(given), np.uint8)
    all_starts = np.empty(len(given), np.int64)
    all_ends = np.empty(len(given), np.int64)
    data: cython.uchar[::1] = all_data
    starts: cython.longlong[::1] = all_starts
    ends: cython.longlong[::1] = all_ends
    width: cython.longlong = longest
    i: cython.Py_ssize_t
    at: cython.longlong
    rest: cython.ulonglong
    with cython.nogil:
        for i in range(values.shape[0]):
            at = ends[i] = (i + 1) * width
            rest = cython.cast(cython.ulonglong, values[i])
            if values[i] < 0:
                rest = ~rest + 1
            while rest or at == ends[i]:
                at -= 1
                data[at] = 48 + rest % 10
                rest //= 10
            if values[i] < 0:
                at -= 1
                data[at] = 45
            starts[i] = at
    return all_data, all_starts, all_ends


def plain_decimals(
    data: Bytes, starts: Longs, ends: Longs, point: cython.uchar
) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
    """Read texts like -12.50 as their digits, -1250, and their places after the point, 2.

    Places are -1 for a text of any other form, or with more than 18 significant digits.
    """
    all_digits = np.zeros(starts.shape[0], np.int64)
    all_places = np.full(starts.shape[0], -1, np.int32)
    digits: cython.longlong[::1] = all_digits
    places: cython.int[::1] = all_places
    i: cython.Py_ssize_t
    at: cython.longlong
    begin: cython.longlong
    mark: cython.longlong
    value: cython.longlong
    full: cython.longlong = 10**17
    with cython.nogil:
        for i in range(starts.shape[0]):
            begin = starts[i] + (starts[i] < ends[i] and data[starts[i]] == 45)
            at, mark, value = begin, -1, 0
            while at < ends[i] and at - begin < 40:
                if 48 <= data[at] <= 57 and value < full:
                    value = 10 * value + data[at] - 48
                elif data[at] == point and mark < 0:
                    mark = at
                else:
                    break
                at += 1
            if at == ends[i] and at - begin > (mark >= 0):
                digits[i] = -value if begin > starts[i] else value
                places[i] = 0 if mark < 0 else at - mark - 1
    return all_digits, all_places
