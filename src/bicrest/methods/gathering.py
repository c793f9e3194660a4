"""Scattered reads that can be stopped. Millions of them take NumPy a good part of a second."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from bicrest.model._flag import Flag
from bicrest.model.network import Network, Stopped, Vertices

BLOCK = 1 << 19
_Item = TypeVar("_Item", bound=np.generic)


def gather(array: NDArray[_Item], places: Vertices, stop: Flag) -> NDArray[_Item]:
    items = np.empty(len(places), array.dtype)
    for first in range(0, len(places), BLOCK):
        if stop.is_set():
            raise Stopped
        items[first : first + BLOCK] = array.take(places[first : first + BLOCK])
    return items


def gather_degrees(network: Network, vertices: Vertices, stop: Flag) -> NDArray[np.int64]:
    return gather(network.starts[1:], vertices, stop) - gather(network.starts, vertices, stop)
