"""The cells of error, the merged cells and the size of a sheet in an .xlsb workbook.

Its parts are rows of records: a type and a length, each in groups of seven bits, and the fields.
"""

import re
import struct
from collections.abc import Iterator

from bicrest.readers.formats.marks import Marks, Place

_ROW, _DIMENSIONS, _SHEET, _MERGED = 0, 148, 156, 176
_VALUES = range(2, 12)  # cells that are not blank; each starts with its column and its style
_ERRORS = (3, 11)  # a constant, and a formula's result
_TEXTS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}
# How those two records and that of a merged cell begin. Other bytes may look the same.
_SIGNS = (
    rb"(?s)\x03\x09.[\0-\x3f]\0\0",
    rb"(?s)\x0b(?:[\x13-\x7f]|[\x80-\xff].).[\0-\x3f]\0\0.{4}[\0\x07\x0f\x17\x1d\x24\x2a\x2b]",
    rb"\xb0\x01\x10",
)


def sheet_keys(book: bytes, sheet: str) -> set[str]:
    """Return the keys of the workbook's links to the sheet of this name."""
    keys = set()
    for kind, at in records(book):
        if kind == _SHEET:
            key, at = _text(book, at + 8)
            if _text(book, at)[0] == sheet:
                keys.add(key)
    return keys


def scan_xlsb(sheet: bytes, marks: Marks, most_cells: int) -> Place:
    """Add the marks, and return bounds on the rows and columns that hold values.

    The walk is slow, so a sheet of a safe size is spared it unless it seems to hold a mark.
    """
    row = rows = columns = 0
    for kind, at in records(sheet):
        if kind in _VALUES:
            (column,) = struct.unpack_from("<I", sheet, at)
            rows, columns = max(rows, row + 1), max(columns, column + 1)
            if kind in _ERRORS:
                marks.errors[row, column] = _TEXTS.get(sheet[at + 8], "#VALUE!")
        elif kind == _ROW:
            (row,) = struct.unpack_from("<I", sheet, at)
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", sheet, at)
            marks.merged.append(((top, left), (bottom, right)))
        elif kind == _DIMENSIONS:
            _, bottom, _, right = struct.unpack_from("<4I", sheet, at)
            small = (bottom + 1) * (right + 1) <= most_cells
            if small and not any(re.search(sign, sheet) for sign in _SIGNS):
                return bottom + 1, right + 1
    return rows, columns


def records(part: bytes) -> Iterator[tuple[int, int]]:
    """Yield each record's type, and where its fields start."""
    at = 0
    while at < len(part):
        kind, at = _number(part, at)
        length, at = _number(part, at)
        yield kind, at
        at += length


def _number(part: bytes, at: int) -> tuple[int, int]:
    number = shift = 0
    while part[at] & 0x80 and shift < 21:
        number |= (part[at] & 0x7F) << shift
        at, shift = at + 1, shift + 7
    return number | part[at] << shift, at + 1


def _text(part: bytes, at: int) -> tuple[str, int]:
    """Return a text, and the place after it. A length of -1 stands for none."""
    end = at + 4 + 2 * max(struct.unpack_from("<i", part, at)[0], 0)
    return part[at + 4 : end].decode("utf-16-le", "replace"), end
