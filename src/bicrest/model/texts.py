"""Many texts in three arrays, so that millions of ids cost no Python objects."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bicrest.model import _numbering
from bicrest.model.network import Vertices

LARGE = 50_000  # texts from which a table of all short numerals pays
_AT_ONCE = 1 << 20  # texts between two chances for Ctrl-C
_SCANS = 16  # look-ups that cost about as much as building an index


class Texts:
    """Text i is the UTF-8 in `data[starts[i]:ends[i]]`. As labels, an empty text is None."""

    def __init__(
        self, data: NDArray[np.uint8], starts: NDArray[np.int64], ends: NDArray[np.int64]
    ) -> None:
        self.data, self.starts, self.ends = data, starts, ends
        self._finds = 0
        self._index: _numbering.Numbering | None = None

    @classmethod
    def of(cls, values: Iterable[str]) -> "Texts":
        encoded = [value.encode(errors="surrogatepass") for value in values]
        return cls.packed(b"".join(encoded), np.fromiter(map(len, encoded), np.int64, len(encoded)))

    @classmethod
    def packed(cls, data: bytes, sizes: NDArray[np.integer[Any]]) -> "Texts":
        ends = np.cumsum(sizes, dtype=np.int64)
        return cls(np.frombuffer(data, np.uint8), ends - sizes, ends)

    @classmethod
    def joined(cls, parts: Sequence["Texts"]) -> "Texts":
        """Put texts one after another. Bytes that several parts share are copied once."""
        buffers = {id(part.data): part.data for part in parts}
        shifts = dict(zip(buffers, accumulate(map(len, buffers.values()), initial=0), strict=False))
        shift = np.repeat([shifts[id(part.data)] for part in parts], list(map(len, parts)))
        return cls(
            np.concatenate(list(buffers.values())),
            np.concatenate([part.starts for part in parts]) + shift,
            np.concatenate([part.ends for part in parts]) + shift,
        )

    @classmethod
    def numbered_by(cls, numbering: _numbering.Numbering) -> "Texts":
        data, offsets = numbering.distinct()
        return cls(data, offsets[:-1], offsets[1:])

    def __reduce__(self) -> tuple[type["Texts"], tuple[object, ...]]:
        return Texts, self.arrays

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, position: int) -> str:
        text = self.data[self.starts[position] : self.ends[position]]
        return text.tobytes().decode(errors="surrogatepass")

    @property
    def arrays(self) -> tuple[NDArray[np.uint8], NDArray[np.int64], NDArray[np.int64]]:
        return self.data, self.starts, self.ends

    @property
    def empty(self) -> NDArray[np.bool_]:
        return self.starts == self.ends

    def pick(self, which: NDArray[Any] | slice) -> "Texts":
        return Texts(self.data, self.starts[which], self.ends[which])

    def replaced(self, positions: NDArray[Any], others: "Texts") -> "Texts":
        order = np.arange(len(self))
        order[positions] = len(self) + np.arange(len(others))
        return Texts.joined([self, others]).pick(order)

    def beyond_ascii(self) -> NDArray[np.intp]:
        """Return the positions of the texts that are not plain ASCII."""
        high = np.flatnonzero(self.data >= 0x80)
        if not len(high):
            return high
        return np.flatnonzero(np.searchsorted(high, self.starts) < np.searchsorted(high, self.ends))

    def tolist(self) -> list[str]:
        data = self.data.data
        spans = zip(self.starts.tolist(), self.ends.tolist(), strict=True)
        return [str(data[start:end], "utf-8", "surrogatepass") for start, end in spans]

    def take(self, positions: Vertices) -> list[Hashable]:
        return [text or None for text in self.pick(positions).tolist()]

    def find(self, label: Hashable) -> int | None:
        """Find one of distinct texts. The first few look-ups do without an index."""
        if not isinstance(label, str):
            return None
        self._finds += 1
        if self._finds <= _SCANS:
            return _numbering.locate(*self.arrays, label.encode(errors="surrogatepass"))
        if self._index is None:
            self._index = self._indexed()
        position = int(Texts.of([label])._numbers(self._index, add=False)[0])
        return None if position < 0 else position

    def positions_in(self, distinct: "Texts") -> Vertices:
        """Return where each of these texts stands in `distinct`, or -1."""
        return self._numbers(distinct._indexed(), add=False)

    def _indexed(self) -> _numbering.Numbering:
        index = _numbering.Numbering(len(self) >= LARGE)
        self._numbers(index, add=True)
        return index

    def _numbers(self, numbering: _numbering.Numbering, *, add: bool) -> Vertices:
        numbers = np.empty(len(self), np.int32)
        for start in range(0, len(self), _AT_ONCE):
            part = slice(start, start + _AT_ONCE)
            numbering.number(*self.pick(part).arrays, numbers[part], add)
        return numbers
