"""Bytes that are no text, kept as marks until it is known whether their column is used.

Byte b becomes the private character U+10FF00 + b, so whatever parses the text still gets UTF-8.
"""

import codecs
import re

MARKING = "bicrest.mark"  # as `errors`, for any codec
STRAY = "\U0010ffff"  # the mark that it leaves
NUL = "\U0010ff00"
MARK = re.compile("[\U0010ff00-\U0010ffff]")
BINARY = (
    "it holds binary data, so the file is damaged or in no known format. "
    "Save it as CSV, or name its encoding with --encoding."
)
CHOOSE_ENCODING = "Name its encoding with --encoding, or save it as UTF-8."

# The first two bytes of Python's surrogate for a stray byte, and those of its mark.
_SURROGATES = {b"\xed\xb2": b"\xf4\x8f\xbe", b"\xed\xb3": b"\xf4\x8f\xbf"}
# NULs may pad a value. But where they fill a disk's sector, or the middle of a value, whole rows
# may have stood.
_HOLE = rb"\0{512}|\0{8}[^\0,;|\t\n\r \"<]"
_CONTROLS = bytes([*range(1, 9), *range(14, 27), *range(28, 31)])


def _mark(error: UnicodeError) -> tuple[str, int]:
    return STRAY, getattr(error, "end", 0)


codecs.register_error(MARKING, _mark)


def marked(data: bytes) -> bytes:
    """Mark each byte that is not part of a character of UTF-8."""
    data = data.decode(errors="surrogateescape").encode(errors="surrogatepass")
    for surrogate, mark in _SURROGATES.items():
        data = data.replace(surrogate, mark)
    return data


def restored(text: str) -> bytes:
    """Return the bytes that `marked` made this text of."""
    data = text.encode()
    for surrogate, mark in _SURROGATES.items():
        data = data.replace(mark, surrogate)
    return data.decode(errors="surrogatepass").encode(errors="surrogateescape")


def legible(text: str, encoding: str) -> str:
    """Show each mark as the character that its byte is in a code page, if it is any."""
    return MARK.sub(lambda mark: bytes([ord(mark[0]) & 0xFF]).decode(encoding, "replace"), text)


def hole_at(data: bytes) -> int | None:
    found = re.search(_HOLE, data) if b"\0" * 8 in data else None
    return found.start() if found else None


def is_binary(head: bytes) -> bool:
    """Whether a file starts with more NULs and control characters than any table has."""
    if b"\0" not in head:
        return False
    controls = len(head) - len(head.translate(None, _CONTROLS))
    first = head.partition(b"\n")[0].split(b"\0")
    runs = sum(map(bool, first))  # of other bytes; in UTF-32 each character is one
    in_first = len(first) > 1 and (b"\n" not in head or 2 * runs > max(4, sum(map(len, first))))
    return in_first or controls > 2 + len(head) // 25


def fault_of(value: str, encoding: str) -> str:
    """Say what is wrong with a value that holds a mark."""
    if NUL in value:
        return "it holds binary data in a value that is used. Correct that value."
    return f"it is not {encoding}. {CHOOSE_ENCODING}"
