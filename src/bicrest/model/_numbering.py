"""Number distinct texts, and hash them.

A column of texts is a byte array and two arrays of positions: text i is data[starts[i]:ends[i]].
"""

import os

import cython
import numpy as np
from cython.cimports.bicrest.model._prefetch import prefetch
from cython.cimports.bicrest.model._views import Bytes, Longs
from cython.cimports.libc.string import memcmp, memcpy
from numpy.typing import NDArray

GROUP = cython.declare(cython.Py_ssize_t, 128)  # texts whose cache misses overlap
SHORT_NUMBERS = cython.declare(cython.longlong, 10**8)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def mix(value: cython.ulonglong) -> cython.ulonglong:
    """The finaliser of SplitMix64."""
    value = (value ^ (value >> 30)) * cython.cast(cython.ulonglong, 0xBF58476D1CE4E5B9)
    value = (value ^ (value >> 27)) * cython.cast(cython.ulonglong, 0x94D049BB133111EB)
    return value ^ (value >> 31)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def hash_text(
    text: cython.p_const_uchar, size: cython.longlong, key: cython.ulonglong
) -> cython.ulonglong:
    """Mix in the size, then each 8 bytes as a little-endian word. `uniform:SEED` pins this."""
    word: cython.ulonglong
    at: cython.longlong = 0
    k: cython.longlong
    key = mix(key + size)
    while at < size:
        word = 0
        if size - at >= 8:  # a fixed count compiles to one load
            for k in range(8):
                word |= cython.cast(cython.ulonglong, text[at + k]) << (8 * k)
        else:
            for k in range(size - at):
                word |= cython.cast(cython.ulonglong, text[at + k]) << (8 * k)
        key = mix(key ^ word)
        at += 8
    return key


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def short_number(text: cython.p_const_uchar, size: cython.longlong) -> cython.longlong:
    """Return the number below 10**8 whose only plain spelling this is, or -1."""
    value: cython.longlong = 0
    digit: cython.uint
    k: cython.longlong
    if size == 0 or size > 8 or (size > 1 and text[0] == 48):
        return -1
    for k in range(size):
        digit = text[k] - 48
        if digit > 9:
            return -1
        value = 10 * value + digit
    return value


def hashes(data: Bytes, starts: Longs, ends: Longs, key: cython.ulonglong) -> NDArray[np.uint64]:
    result = np.empty(starts.shape[0], np.uint64)
    out: cython.ulonglong[::1] = result
    i: cython.Py_ssize_t
    with cython.nogil:
        for i in range(starts.shape[0]):
            out[i] = hash_text(first(data) + starts[i], ends[i] - starts[i], key)
    return result


def locate(data: Bytes, starts: Longs, ends: Longs, text: bytes) -> int | None:
    """Return the first position of a text, by looking at each."""
    wanted: cython.p_const_char = text
    size: cython.longlong = len(text)
    i: cython.Py_ssize_t
    for i in range(starts.shape[0]):
        if ends[i] - starts[i] == size and memcmp(first(data) + starts[i], wanted, size) == 0:
            return i
    return None


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def first(data: Bytes) -> cython.p_const_uchar:
    return cython.address(data[0]) if data.shape[0] else cython.NULL


def enlarged(array: NDArray[np.generic], used: int, needed: int) -> NDArray[np.generic]:
    """Make room for `needed` items. Pages that are never written cost no memory."""
    if needed <= len(array):
        return array
    larger = np.empty(max(needed, 3 * len(array)), array.dtype)
    larger[:used] = array[:used]
    return larger


@cython.final
@cython.cclass
class Numbering:
    """Gives texts the numbers 0, 1, ... in order of first appearance, and keeps one copy of each.

    A slot of the hash table holds 32 bits of hash and 1 + a number. The hash has a random key, so
    no input is slow on purpose. With `large`, short numerals index a plain table instead.
    """

    count = cython.declare(cython.longlong, visibility="readonly")
    data: cython.uchar[::1]
    offsets: cython.longlong[::1]
    slots: cython.ulonglong[::1]
    direct: cython.int[::1]
    hashed: cython.longlong
    shift: cython.int
    key: cython.ulonglong
    large: cython.bint

    def __init__(self, large: bool) -> None:
        self.count = self.hashed = 0
        self.data = np.empty(64, np.uint8)
        self.offsets = np.zeros(64, np.int64)
        self.slots = np.zeros(1 << 10, np.uint64)
        self.shift = 64 - 10
        self.direct = np.zeros(SHORT_NUMBERS if large else 1, np.int32)
        self.key = int.from_bytes(os.urandom(8))
        self.large = large

    def distinct(self) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
        """Return the bytes of the distinct texts, and the offsets that part them."""
        size = self.offsets[self.count]
        return np.asarray(self.data)[:size], np.asarray(self.offsets)[: self.count + 1]

    def number(
        self, data: Bytes, starts: Longs, ends: Longs, out: cython.int[::1], add: cython.bint
    ) -> None:
        """Write each text's number. An unknown text gets a new one if `add`, and otherwise -1."""
        rows: cython.Py_ssize_t = starts.shape[0]
        at: cython.Py_ssize_t = 0
        size: cython.longlong = 0
        if add:
            for at in range(rows):
                size += ends[at] - starts[at]
            used = self.offsets[self.count]
            self.data = enlarged(np.asarray(self.data), used, used + size + 1)
            self.offsets = enlarged(np.asarray(self.offsets), self.count + 1, self.count + rows + 1)
        at = 0
        while at < rows:
            if 2 * (self.hashed + GROUP) > self.slots.shape[0]:
                self.spread()
            with cython.nogil:
                while at < rows and 2 * (self.hashed + GROUP) <= self.slots.shape[0]:
                    self.number_group(
                        first(data),
                        cython.address(starts[at]),
                        cython.address(ends[at]),
                        cython.address(out[at]),
                        min(GROUP, rows - at),
                        add,
                    )
                    at += GROUP

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def number_group(
        self,
        data: cython.p_const_uchar,
        starts: cython.p_const_longlong,
        ends: cython.p_const_longlong,
        out: cython.p_int,
        rows: cython.Py_ssize_t,
        add: cython.bint,
    ) -> cython.void:
        values = cython.declare(cython.longlong[128])
        codes = cython.declare(cython.ulonglong[128])
        any_hashed: cython.bint = False
        i: cython.Py_ssize_t
        size: cython.longlong
        for i in range(rows):
            size = ends[i] - starts[i]
            values[i] = short_number(data + starts[i], size) if self.large else -1
            codes[i] = 0
            if values[i] >= 0:
                prefetch(cython.address(self.direct[values[i]]))
            else:
                codes[i] = hash_text(data + starts[i], size, self.key)
                prefetch(cython.address(self.slots[codes[i] >> self.shift]))
                any_hashed = True
        if any_hashed:
            self.fetch_copies(codes, rows)
        for i in range(rows):
            size = ends[i] - starts[i]
            if values[i] < 0:
                out[i] = self.probe(data + starts[i], size, codes[i], add)
                continue
            if add and self.direct[values[i]] == 0:
                self.direct[values[i]] = self.keep(data + starts[i], size) + 1
            out[i] = self.direct[values[i]] - 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def fetch_copies(self, codes: cython.p_ulonglong, rows: cython.Py_ssize_t) -> cython.void:
        """Ask for the kept copies that these hashes will most likely be compared with."""
        numbers = cython.declare(cython.uint[128])
        i: cython.Py_ssize_t
        for i in range(rows):
            numbers[i] = cython.cast(cython.uint, self.slots[codes[i] >> self.shift])
            numbers[i] -= numbers[i] > 0
            prefetch(cython.address(self.offsets[numbers[i]]))
        for i in range(rows):
            prefetch(cython.address(self.data[0]) + self.offsets[numbers[i]])

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def probe(
        self,
        text: cython.p_const_uchar,
        size: cython.longlong,
        code: cython.ulonglong,
        add: cython.bint,
    ) -> cython.int:
        at: cython.Py_ssize_t = code >> self.shift
        number: cython.int
        start: cython.longlong
        while self.slots[at]:
            if self.slots[at] >> 32 == code >> 32:
                number = cython.cast(cython.uint, self.slots[at]) - 1
                start = self.offsets[number]
                if self.offsets[number + 1] - start == size and not memcmp(
                    cython.address(self.data[start]), text, size
                ):
                    return number
            at = (at + 1) & (self.slots.shape[0] - 1)
        if not add:
            return -1
        number = self.keep(text, size)
        self.slots[at] = (code >> 32 << 32) + number + 1
        self.hashed += 1
        return number

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def keep(self, text: cython.p_const_uchar, size: cython.longlong) -> cython.int:
        memcpy(cython.address(self.data[self.offsets[self.count]]), text, size)
        self.offsets[self.count + 1] = self.offsets[self.count] + size
        self.count += 1
        return cython.cast(cython.int, self.count - 1)

    @cython.cfunc
    def spread(self) -> None:
        """Double the table. A slot's place is the top of its hash, so this runs in order."""
        old: cython.ulonglong[::1] = self.slots
        i: cython.Py_ssize_t
        at: cython.Py_ssize_t
        self.slots = np.zeros(2 * old.shape[0], np.uint64)
        self.shift -= 1
        with cython.nogil:
            for i in range(old.shape[0]):
                if old[i]:
                    at = old[i] >> self.shift
                    while self.slots[at]:
                        at = (at + 1) & (self.slots.shape[0] - 1)
                    self.slots[at] = old[i]
