"""Turn every kind of line end into a line feed."""

import re

import numpy as np


def with_line_feeds(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    codes = np.frombuffer(data, np.uint8)
    returns = codes == 13
    if not returns[-1] and not (returns[:-1] & (codes[1:] != 10)).any():
        return data.translate(None, b"\r")
    data = _without_inner_returns(data)
    return re.sub(rb"\r\r?\n?", lambda end: b"\n\n" if end[0] == b"\r\r" else b"\n", data)


def _without_inner_returns(data: bytes) -> bytes:
    """A database may dump a carriage return in a value as it is, and so splinter a row.

    It shows in a line that has the usual number of fields, where none of its pieces has. Such a
    return becomes a NUL, which is harmless unless its column is used.
    """
    lines = data.split(b"\n")
    plain = [line for line in lines[:200] if line.strip() and b"\r" not in line.strip(b"\r")]
    if len(plain) < 2:
        return data
    middle = (len(plain) - 1) // 2
    usual, mark = max((sorted(line.count(m) for line in plain)[middle], m) for m in b",;\t|")
    for k, line in enumerate(lines if usual > 1 else ()):
        row = line.strip(b"\r")
        if b"\r" in row and b'"' not in row and row.count(mark) == usual:
            pieces = row.split(b"\r")
            if all(piece.count(mark) < usual for piece in pieces):
                lines[k] = line.replace(row, b"\0".join(pieces))
    return b"\n".join(lines)
