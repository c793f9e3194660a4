"""Whole columns in memory, each distinct text kept once."""

from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bicrest.model._numbering import Numbering, enlarged
from bicrest.model.network import Vertices
from bicrest.model.rows import check_size
from bicrest.model.texts import LARGE, Texts
from bicrest.readers.table.table import Batch, Lines, Origin


@dataclass(frozen=True)
class Cells:
    """Row i holds the text `distinct[codes[i]]`, and stands at `lines[i]` of its source."""

    origin: Origin
    title: str
    codes: Vertices
    distinct: Texts
    lines: Lines

    @classmethod
    def of(cls, origin: Origin, title: str, texts: Texts) -> "Cells":
        batch = Batch(np.arange(1, len(texts) + 1), [texts])
        return gather(origin, [title], [batch], lines=True)[0]

    def pick(self, which: NDArray[Any] | slice) -> "Cells":
        lines = self.lines[which] if len(self.lines) else self.lines
        return replace(self, codes=self.codes[which], lines=lines)

    def text(self, row: int) -> str:
        return self.distinct[self.codes[row]]

    def holding(self, text: str) -> NDArray[np.bool_] | None:
        """Mark the rows that hold a text, if any does."""
        code = self.distinct.find(text)
        return None if code is None else self.codes == code


def gather(
    origin: Origin, titles: list[str], batches: Iterable[Batch], *, lines: bool
) -> list[Cells]:
    """Collect the batches' columns, and the rows' line numbers if `lines`.

    Large batches are numbered in other threads while this one reads on.
    """
    numberings: list[Numbering] = []
    codes: list[Any] = [np.empty(0, np.int32) for _ in titles]
    numbers: Any = np.empty(0, np.int64)
    size = 0
    running: list[Future[None]] = []
    with ThreadPoolExecutor(2, "bicrest") as pool:
        for batch in batches:
            _finish(running)
            end = size + len(batch.lines)
            check_size(max((n.count for n in numberings), default=0), end, origin.name)
            numberings = numberings or [Numbering(end >= LARGE) for _ in titles]
            for k, column in enumerate(batch.columns):
                codes[k] = enlarged(codes[k], size, end)
                arguments = (*column.arrays, codes[k][size:end], True)
                if end < LARGE:
                    numberings[k].number(*arguments)
                else:
                    running.append(pool.submit(numberings[k].number, *arguments))
            if lines:
                numbers = enlarged(numbers, size, end)
                numbers[size:end] = batch.lines
            size = end
        _finish(running)
    distinct = [Texts.numbered_by(n) for n in numberings or [Numbering(False) for _ in titles]]
    return [
        Cells(origin, title, codes[k][:size], distinct[k], numbers[:size])
        for k, title in enumerate(titles)
    ]


def _finish(running: list[Future[None]]) -> None:
    while running:
        running.pop().result()


def first_rows(vertices: NDArray[np.integer[Any]], size: int) -> NDArray[np.int64]:
    """Return the first row of each vertex, or -1."""
    first = np.full(size, len(vertices), np.int64)
    np.minimum.at(first, vertices, np.arange(len(vertices)))
    first[first == len(vertices)] = -1
    return first
