"""The place of each vertex in a list. A table of all vertices would fit no cache."""

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.bicrest.model._flag import Flag
from cython.cimports.bicrest.model._views import Ints

from bicrest.model.network import Stopped

if TYPE_CHECKING:
    from cython.cimports.bicrest.methods.mean._places import slot_of

_GOLDEN = 0x9E3779B1  # 2**32 over the golden ratio, which spreads runs of numbers evenly


@cython.final
@cython.cclass
class Places:
    def __init__(self, vertices: Ints, total: int, stop: Flag) -> None:
        """List distinct vertices, out of so many in all. If they are many, each is its own slot."""
        bits = (2 * len(vertices) + 1).bit_length()
        is_direct = total <= 1 << bits
        self.slots = np.zeros((total if is_direct else 1 << bits, 2), np.int32)
        self.multiplier, self.shift = (1, 0) if is_direct else (_GOLDEN, 32 - bits)
        i: cython.int
        with cython.nogil:
            for i in range(vertices.shape[0]):
                if i & 0xFFFF == 0 and stop.up():
                    break
                slot: cython.uint = slot_of(self, vertices[i])
                self.slots[slot, 0], self.slots[slot, 1] = vertices[i] + 1, i + 1
        if stop.is_set():
            raise Stopped
