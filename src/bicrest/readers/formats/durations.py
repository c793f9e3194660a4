"""Copy a workbook so that a number too large to be a duration has no format.

calamine cannot give a row in which such a number is formatted as a duration. In any other format it
is read as a number, so the copy changes no other value.
"""

import io
import re
import struct
import zipfile
from datetime import timedelta

from bicrest.readers.formats.xlsb_marks import records

_STYLED = re.compile(
    rb"""\ss=["']\d++["']([^<>/]*+>\s*+(?:<(?:\w+:)?f\b[^<]*+(?:</[\w:]+>)?\s*+)?"""
    rb"<(?:\w+:)?v>\s*+(-?\d++(?:\.\d*+)?(?:[eE][-+]?\d++)?))"
)
# The records of a cell with a number: a double, a formula's result, and a double's upper half.
_XLSB_DOUBLES, _XLSB_HALF = (5, 9), 2
_XLS_DOUBLES, _XLS_HALF, _XLS_HALVES = (0x203, 0x06), 0x27E, 0xBD


def without_huge_durations(content: bytes) -> bytes:
    if not content.startswith(b"PK"):
        return _plain_xls(content)
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as book, zipfile.ZipFile(copy, "w") as archive:
        for member in book.namelist():
            part = book.read(member)
            if re.search(r"(?i)worksheets/[^/]+$", member):
                part = _plain_xlsb(part) if member.lower().endswith(".bin") else _plain_xlsx(part)
            archive.writestr(member, part)
    return copy.getvalue()


def _is_huge(days: float) -> bool:
    return abs(days) >= timedelta.max.days


def _plain_xlsx(sheet: bytes) -> bytes:
    return _STYLED.sub(lambda cell: cell[1] if _is_huge(float(cell[2])) else cell[0], sheet)


def _plain_xlsb(sheet: bytes) -> bytes:
    """A cell has four bytes for its column, four for its style, and then its value."""
    copy = bytearray(sheet)
    for kind, at in records(sheet):
        is_number = kind in _XLSB_DOUBLES or kind == _XLSB_HALF
        if is_number and _is_huge(_number(sheet, at + 8, half=kind == _XLSB_HALF)):
            copy[at + 4 : at + 8] = bytes(4)
    return bytes(copy)


def _plain_xls(content: bytes) -> bytes:
    """A cell has four bytes for its place, two for its style, and then its value."""
    from xlrd.compdoc import CompDoc

    stream, at, size = CompDoc(content, io.StringIO()).locate_named_stream("Workbook")
    if stream is not content:  # it is scattered over the file
        return content
    copy, end = bytearray(content), at + size
    while at + 4 <= end:
        kind, length = struct.unpack_from("<2H", content, at)
        styles = range(at + 8, at + 9 if kind != _XLS_HALVES else at + length, 6)
        for style in styles if kind in (*_XLS_DOUBLES, _XLS_HALF, _XLS_HALVES) else ():
            if _is_huge(_number(content, style + 2, half=kind not in _XLS_DOUBLES)):
                copy[style : style + 2] = bytes(2)
        at += 4 + length
    return bytes(copy)


def _number(part: bytes, at: int, *, half: bool) -> float:
    """The second bit of a half marks an integer of 30 bits instead, which is never too large."""
    if half and part[at] & 2:
        return 0
    packed = bytes(4) + part[at : at + 4] if half else part[at : at + 8]
    return float(struct.unpack("<d", packed)[0])
