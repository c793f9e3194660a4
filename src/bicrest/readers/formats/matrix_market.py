"""Matrix Market files. Rows are the upper layer, columns the lower, and a zero is no edge."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bicrest.model.errors import InputError, counted, shown
from bicrest.model.layer import Layer
from bicrest.model.network import Mask
from bicrest.model.query import LAYERS
from bicrest.model.rows import Rows, check_size
from bicrest.model.texts import Texts
from bicrest.readers.edges import VALUE, Edges, single_values
from bicrest.readers.options import SPACES, Options
from bicrest.readers.source.decoding import Text
from bicrest.readers.table.columns import Cells, gather
from bicrest.readers.table.delimited import Body
from bicrest.readers.table.numerals import read_numerals, whole_numbers
from bicrest.readers.table.table import Origin

_BANNER = re.compile(
    r"%%?\s*matrixmarket\s+matrix\s+(coordinate|array)"
    r"\s+(real|double|integer|unsigned-integer|complex|pattern)"
    r"(?:\s+(general|symmetric|skew-symmetric|hermitian))?"
)
_NUMBERS = {"pattern": 0, "complex": 2}  # in an entry, where not one

Indices = NDArray[np.int64]


def market_edges(text: Text, options: Options, origin: Origin) -> Edges:
    banner = _BANNER.fullmatch(text.opening[0].strip().lower())
    if not banner or banner.group(1, 2) == ("array", "pattern"):
        raise origin.error(
            1, "expected a banner such as '%%MatrixMarket matrix coordinate real general'."
        )
    sparse, symmetry = banner[1] == "coordinate", banner[3] or "general"
    skip, sizes = _sizes(text, origin, sparse, symmetry)
    width = 2 * sparse + _NUMBERS.get(banner[2], 1)
    body = Body(text, origin, skip, SPACES, width, loose=True)
    columns = gather(origin, [VALUE] * width, body.batches(range(width)), lines=True)
    if len(columns[0].codes) != sizes[2]:
        raise InputError(
            f"{origin.name} declares {counted(sizes[2], 'entry', 'entries')} on line {skip} but "
            f"has {len(columns[0].codes):,}, so it is cut off or damaged. Fetch it again."
        )
    numbers = columns[2 * sparse :]
    stored = np.full(sizes[2], not numbers)
    for cells in numbers:
        stored |= _nonzero(cells)
    entries = np.flatnonzero(stored)
    if sparse:
        ends = [_indices(columns[side], sizes[side])[entries] for side in (0, 1)]
    else:
        ends = _places(entries, sizes[0], symmetry)
    values = numbers[0].pick(entries) if len(numbers) == 1 else None
    if symmetry != "general":
        ends, values = _mirrored(ends, values, symmetry == "skew-symmetric")
    if sparse and (zeros := sizes[2] - len(entries)):
        origin.note(f"skipped {counted(zeros, 'stored zero')}.")
    return Edges(origin, numbered_rows(ends), single_values(origin, options, values))


def numbered_rows(ends: list[Indices]) -> Rows:
    """Make rows whose ids are these numbers, as text."""
    rows = Rows([], [])
    for side, numbers in zip(LAYERS, ends, strict=True):
        ids, positions = np.unique(numbers, return_inverse=True)
        rows.ends.append(positions.astype(np.int32))
        rows.layers.append(Layer(side, Texts.of(map(str, ids.tolist()))))
    return rows


def _sizes(text: Text, origin: Origin, sparse: bool, symmetry: str) -> tuple[int, list[int]]:
    """Return the number of the size line, and the numbers of rows, columns and entries."""
    lines = text.opening
    index = next((k for k, line in enumerate(lines) if line.strip()[:1] not in "%"), len(lines) - 1)
    words = lines[index].split()
    if len(words) != 2 + sparse or not all(re.fullmatch("[0-9]{1,30}", word) for word in words):
        expected = "rows, columns and entries" if sparse else "rows and columns"
        raise origin.error(index + 1, f"expected the numbers of {expected}. Is the file cut off?")
    sizes = [int(word) for word in words]
    if symmetry != "general" and sizes[0] != sizes[1]:
        raise origin.error(index + 1, f"a {symmetry} matrix must be square. Correct the banner.")
    if not sparse:
        triangle = sizes[0] * (sizes[0] + (-1 if symmetry == "skew-symmetric" else 1)) // 2
        sizes.append(sizes[0] * sizes[1] if symmetry == "general" else triangle)
    check_size(max(sizes[:2]), sizes[2], origin.name)
    return index + 1, sizes


def _refuse_any(cells: Cells, wrong: Mask, expected: str) -> None:
    if wrong.any():
        row = int(wrong[cells.codes].argmax())
        found = shown(cells.text(row)) if cells.text(row) else "nothing"
        raise cells.origin.error(cells.lines[row], f"expected {expected}, found {found}. Mend it.")


def _nonzero(cells: Cells) -> Mask:
    numerals = read_numerals(cells.distinct, ".")
    _refuse_any(cells, ~numerals.valid, "a finite number")
    return (numerals.digits != 0)[cells.codes]


def _indices(cells: Cells, size: int) -> Indices:
    numbers = whole_numbers(cells.distinct)
    _refuse_any(cells, (numbers < 1) | (numbers > size), f"an index from 1 to {size}")
    return numbers[cells.codes]


def _places(entries: Indices, height: int, symmetry: str) -> list[Indices]:
    """An array is listed column by column, from the diagonal down if it has a symmetry."""
    if symmetry == "general":
        return [entries % max(height, 1) + 1, entries // max(height, 1) + 1]
    below = int(symmetry == "skew-symmetric")
    lengths = np.arange(height - below, 0, -1)
    starts = np.cumsum(lengths) - lengths
    column = np.searchsorted(starts, entries, "right")
    return [entries - starts[column - 1] + column + below, column]


def _mirrored(
    ends: list[Indices], values: Cells | None, skew: bool
) -> tuple[list[Indices], Cells | None]:
    off = np.flatnonzero(ends[0] != ends[1])
    if values is not None:
        count = len(values.codes)
        values = values.pick(np.concatenate([np.arange(count), off]))
        if skew:
            texts = values.distinct.tolist()
            values.codes[count:] += len(texts)
            texts += [text[1:] if text[0] == "-" else "-" + text.lstrip("+") for text in texts]
            values = replace(values, distinct=Texts.of(texts))
    return [np.concatenate([ends[side], ends[1 - side][off]]) for side in (0, 1)], values
