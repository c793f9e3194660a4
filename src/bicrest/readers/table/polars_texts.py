"""Polars columns as texts, and blocks of regular rows through Polars' CSV reader."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from bicrest.model.errors import InputError, shown
from bicrest.model.texts import Texts
from bicrest.readers.source.decoding import count_byte
from bicrest.readers.table import _fields
from bicrest.readers.table.polars_types import POLARS_FAILURES, Unspellable, is_list, spelled

_NARROW_INTEGERS = (pl.Int8, pl.Int16, pl.Int32, pl.Int64, pl.UInt8, pl.UInt16, pl.UInt32)


def texts_of(column: pl.Series, *, lists: bool = False) -> Texts:
    """Spell each value as a table file would. A missing value is empty."""
    if column.dtype in _NARROW_INTEGERS and not column.has_nulls():
        return Texts(*_fields.spell_integers(column.cast(pl.Int64).to_numpy()))
    try:
        strings = spelled(column, lists=lists)
    except (Unspellable, *POLARS_FAILURES):
        remedy = "put one value on each row"
        if is_list(column) and not lists:
            remedy = "read lists of neighbours with --input-format lists or baskets"
        raise InputError(
            f"Column {shown(column.name)} holds {column.dtype} values that are neither ids nor "
            f"numbers. Choose another column, or {remedy}."
        ) from None
    strings = strings.fill_null("") if strings.has_nulls() else strings
    data = strings.str.join("").cast(pl.Binary).item()
    return Texts.packed(data, strings.str.len_bytes().to_numpy())


def parsed(
    data: bytes, delimiter: str, shape: tuple[int, int], columns: Sequence[int]
) -> list[Texts] | None:
    """Return some columns of a block, or None unless each line is one full, well-quoted row.

    Left to itself Polars would pad a short row, and a stray quote can make it join lines.
    """
    height, width = shape
    mark = f"\\x{ord(delimiter):02x}"
    field = rf'(?:[^"\n{mark}]*|"(?:[^"\n]|"")*")'
    regular = rf"\A(?:{field}(?:{mark}{field}){{{width - 1}}}\n)*\z"
    quoted = b'"' in data
    if quoted and not _contains(data, regular):
        return None
    if not quoted and count_byte(data, delimiter) != (width - 1) * height:
        return None
    # A header keeps Polars from taking the block's first bytes for those of a compression.
    names = [chr(0x4E00 + k) for k in range(width)]
    try:
        frame = pl.read_csv(
            f"{delimiter.join(names)}\n".encode() + data,
            separator=delimiter,
            columns=sorted({*columns, width - 1}),
            infer_schema=False,
        )
    except pl.exceptions.PolarsError:
        return None
    if frame[names[-1]].has_nulls() or quoted:
        # With the right count of delimiters, a long row means a short one, whose end is null.
        blank = rf'(?m)^[ \t\xa0"{mark}]*\n'
        if (not quoted and not _contains(data, regular)) or _contains(data, blank):
            return None
    if not quoted and frame.width == width and (fields := _in_place(data, frame)):
        return [fields[column] for column in columns]
    return [texts_of(frame[names[column]]) for column in columns]


def _in_place(data: bytes, frame: pl.DataFrame) -> list[Texts] | None:
    """Find all the fields of unquoted rows in the block itself by their lengths, with no copy."""
    sizes = [column.str.len_bytes().fill_null(0).to_numpy() for column in frame]
    lengths = np.sum(sizes, axis=0, dtype=np.int64) + len(sizes)
    at = np.cumsum(lengths)
    if not len(at) or at[-1] != len(data):
        return None
    at -= lengths
    fields = []
    for size in sizes:
        fields.append(Texts(np.frombuffer(data, np.uint8), at, at + size))
        at = fields[-1].ends + 1
    return fields


def _contains(data: bytes, pattern: str) -> bool:
    return bool(pl.Series([data], dtype=pl.Binary).cast(pl.String).str.contains(pattern).item())
