"""Decode a stream into blocks of whole lines of UTF-8, each line ending in a line feed."""

import codecs
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from bicrest.model.errors import InputError
from bicrest.model.texts import Texts
from bicrest.readers.source import _bytes, stray_bytes
from bicrest.readers.source.line_ends import with_line_feeds
from bicrest.readers.source.stray_bytes import BINARY, CHOOSE_ENCODING
from bicrest.readers.source.stream import Stream

BLOCK = 4 << 20
MAX_LINE = 16 << 20
MAX_PREAMBLE = 4 << 20  # of comments and empty lines at the top
_OPENING = 1 << 18  # bytes after those that the guesses about a file may look at
_PREAMBLE = re.compile(rb"(?:[ \t]*+(?:[#%].*+)?\n)*+")

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    rb"(?i)\s*<(\?xml|!doctype|html|table)": "HTML, or XML other than GraphML and GEXF",
    rb"(?i)\s*(strict )?(di)?graph( \w+)?\s*\{": "DOT",
    rb"%PDF-": "PDF",
    rb"version https://git-lfs": "a Git LFS pointer, without the data",
}
_BINARY_FORMATS = {
    b"\x28\xb5\x2f\xfd": ("compressed with Zstandard", "Unpack it"),
    b"\x04\x22\x4d\x18": ("compressed with LZ4", "Unpack it"),
    b"7z\xbc\xaf": ("a 7-Zip archive", "Unpack it"),
    b"Rar!\x1a": ("a RAR archive", "Unpack it"),
    b"ARROW1\0": ("an Arrow or Feather file", "Save it as Parquet or CSV"),
    b"SQLite format 3\0": ("an SQLite database", "Save the edges as CSV"),
}
_JSON_BELOW = rb'((?:(?://|#|```).*\n|\n)+)(\[\s*)?\{\s*"[^"\n]*"\s*:'
_GUARDED = rb'(?<![^,;\t\n])="([\w.-]+)"(?=[,;\t\n])'  # ="007" keeps Excel off zeros


@dataclass(frozen=True)
class Block:
    """`cut` says that the last line had no line end: the file may have been cut off there.

    The values of a `doubtful` block may hold marks for stray bytes, and need `Text.settled`.
    """

    line: int
    data: bytes
    height: int  # in lines
    cut: bool = False
    doubtful: bool = False

    def lines(self) -> list[str]:
        return self.data.decode().split("\n")[:-1]

    def followed_by(self, other: "Block") -> "Block":
        data, height = self.data + other.data, self.height + other.height
        return Block(self.line, data, height, other.cut, self.doubtful or other.doubtful)


def count_byte(data: bytes, character: str) -> int:
    """Several times as fast as `bytes.count`."""
    return _bytes.count(np.frombuffer(data, np.uint8), ord(character))


def decoded_head(stream: Stream) -> str:
    """Enough of the start to tell a format by."""
    encoding = _encoding_of(stream.head, None) or "utf-8"
    return stream.head.decode(encoding, "replace").lstrip("\ufeff")


class Pieces:
    """The text of a format that has no lines to go by, and is UTF-8 unless it says so.

    Stray bytes become marks, so whoever uses a value asks for its `fault`.
    """

    def __init__(self, stream: Stream, given: str | None) -> None:
        self.encoding = _encoding_of(stream.head, given) or "utf-8"
        self.doubtful = False
        self._stream = stream

    def __iter__(self) -> Iterator[str]:
        name, encoding, line = self._stream.name, self.encoding, 1
        try:
            "a".encode(encoding)
        except (LookupError, ValueError):
            raise InputError(f"{name} declares an unknown encoding. {CHOOSE_ENCODING}") from None
        try:
            for text in _decoded(self._stream, "utf-8-sig" if encoding == "utf-8" else encoding):
                if "\0" in text:
                    if (at := stray_bytes.hole_at(data := text.encode())) is not None:
                        line += data.count(b"\n", 0, at)
                        raise InputError(f"{name}, line {line}: {BINARY}")
                    text = text.replace("\0", stray_bytes.NUL)
                self.doubtful |= stray_bytes.NUL in text or stray_bytes.STRAY in text
                line += text.count("\n")
                if text:
                    yield text
        except UnicodeError:
            raise InputError(
                f"{name}, line {line}: it is not {encoding}. {CHOOSE_ENCODING}"
            ) from None

    def fault(self, values: Sequence[str]) -> tuple[int, str] | None:
        """Return the place of the first value with a mark, and what is wrong with it."""
        if not self.doubtful or not stray_bytes.MARK.search("".join(values)):
            return None
        at = next(k for k, value in enumerate(values) if stray_bytes.MARK.search(value))
        return at, stray_bytes.fault_of(values[at], self.encoding)

    def fault_among(self, columns: Sequence[Texts]) -> tuple[int, str] | None:
        """Return the `fault` of the first column that has one. Clean text is not looked at."""
        faults = (self.fault(column.tolist()) for column in columns if self.doubtful)
        return next(filter(None, faults), None)


def _decoded(stream: Stream, encoding: str) -> Iterator[str]:
    """Mark what cannot be decoded, but raise if the last character is cut off."""
    decoder = codecs.getincrementaldecoder(encoding)(stray_bytes.MARKING)
    while piece := stream.read(BLOCK):
        yield decoder.decode(piece)
    decoder.errors = "strict"
    yield decoder.decode(b"", final=True)


class Text:
    """`opening` holds the first lines, and `blocks` gives all of them, once.

    Only what is used can settle an unknown encoding, or be refused for its bytes.
    """

    def __init__(self, stream: Stream, encoding: str | None) -> None:
        self.name = stream.name
        self.notes: list[str] = []
        self.encoding = _encoding_of(stream.head, encoding)
        self._stated = self.encoding is not None
        self._western_used = False  # whether a value beyond ASCII was taken as Windows-1252
        self._stream = stream
        self._line = 1
        for magic, (kind, remedy) in _BINARY_FORMATS.items():
            if stream.head.startswith(magic):
                raise InputError(f"{self.name} is {kind}. {remedy} first.")
        if self.encoding in (None, "utf-8") and stray_bytes.is_binary(stream.head):
            raise self._error(1 + stream.head.count(b"\n", 0, stream.head.index(0)), BINARY)
        self._rest = self._read()
        self._first: list[Block] = []
        data, preamble = b"", 0
        for block in self._rest:
            self._first.append(block)
            data += block.data
            preamble = _preamble_end(data, preamble)
            if len(data) >= preamble + _OPENING or preamble > MAX_PREAMBLE:
                break
        if preamble > MAX_PREAMBLE and not data[:preamble].strip():
            raise InputError(f"{self.name} starts with megabytes of empty lines. Remove them.")
        end = data.find(b"\n", min(preamble, MAX_PREAMBLE) + _OPENING) + 1 or len(data)
        for _ in range(4):  # a few lines more, in case they are long
            end = data.find(b"\n", end) + 1 or end
        self._top = self.opening = data[:end].decode().split("\n")[:-1]
        if any(block.doubtful for block in self._first):
            page = "ascii" if self._stated else "cp1252"
            self.opening = stray_bytes.legible(data[:end].decode(), page).split("\n")[:-1]
        self.is_short = end == len(data) < preamble + _OPENING  # so `opening` is all of it
        if not data or data.isspace():
            raise InputError(f"{self.name} is empty. It needs at least one row.")
        for pattern, kind in _OTHER_FORMATS.items():
            if re.match(pattern, data[:1000]):
                raise InputError(f"{self.name} is {kind}. Save the edges as a CSV table instead.")
        if below := re.match(_JSON_BELOW, data[:10_000]):
            line = below[1].count(b"\n") + 1
            raise InputError(f"{self.name} is JSON from line {line} on. Remove what is above that.")

    def blocks(self, skip: int = 0, unused: str = "^[#%]+ .*") -> Iterator[Block]:
        """Yield the text after the first `skip` lines, for a reader that uses all but `unused`."""
        for block in self.unsettled_blocks(skip):
            if block.doubtful:
                lines = [re.sub(unused, _in_ascii, line) for line in block.lines()]
                numbers = np.arange(block.line, block.line + len(lines))
                (settled,) = self.settled(block, numbers, [Texts.of(lines)])
                data = "".join(line + "\n" for line in settled.tolist()).encode()
                block = replace(block, data=data, doubtful=False)
            elif self.notes and not block.data.isascii():
                self._western_used = True
            yield block

    def unsettled_blocks(self, skip: int) -> Iterator[Block]:
        """Yield the same for a table, which has the columns that it uses `settled`."""
        first, self._first = self._first, []
        for block in chain(first, self._rest):
            if block.line <= skip:
                *skipped, data = block.data.split(b"\n", skip + 1 - block.line)
                count = len(skipped)
                block = replace(
                    block, line=block.line + count, data=data, height=block.height - count
                )
            if block.data:
                yield block

    def settled(self, block: Block, lines: NDArray[np.int64], columns: list[Texts]) -> list[Texts]:
        """Return columns of a block with their stray bytes decoded, or refuse those."""
        if not block.doubtful:
            if self.notes and not self._western_used:
                self._western_used = any(len(column.beyond_ascii()) for column in columns)
            return columns
        rows = [column.beyond_ascii() for column in columns]
        values = [v for c, r in zip(columns, rows, strict=True) for v in c.pick(r).tolist()]
        if not values:
            return columns
        decoded = iter(self._settled_values(values, np.concatenate([lines[r] for r in rows])))
        return [
            column.replaced(places, Texts.of(islice(decoded, len(places))))
            for column, places in zip(columns, rows, strict=True)
        ]

    def check_line(self, index: int) -> None:
        """Refuse a line of the opening that is used, if its bytes are in doubt."""
        if self._top is not self.opening and not self._top[index].isascii():
            self._settled_values([self._top[index]], np.array([index + 1]))

    def _settled_values(self, values: list[str], lines: NDArray[np.int64]) -> list[str]:
        strays = [k for k, value in enumerate(values) if stray_bytes.MARK.search(value)]
        for k in strays:
            if self._stated or stray_bytes.NUL in values[k]:
                raise self._error(lines[k], stray_bytes.fault_of(values[k], str(self.encoding)))
        if not strays and (self._stated or not self._western_used):
            if not self._stated:
                self.encoding, self.notes = "utf-8", []
            return values
        if self.encoding == "utf-8":
            raise self._undecodable(lines[strays[0]], "it is not UTF-8, as the rest is")
        data = stray_bytes.restored("\n".join(value.replace("\n", "\0") for value in values))
        if fault := _not_western(data):
            raise self._error(lines[data.count(b"\n", 0, fault[0])], fault[1])
        self._take_as_western(int(lines[strays].min()) if strays else 0)
        self._western_used = True
        return [value.replace("\0", "\n") for value in data.decode("cp1252").split("\n")]

    def _read(self) -> Iterator[Block]:
        pending = b""
        for piece in self._pieces():
            if b"\r" in piece or pending.endswith(b"\r"):
                data = pending + piece
                held = len(data[-2:]) - len(data[-2:].rstrip(b"\r"))  # a line feed may follow them
                pending, piece = b"", with_line_feeds(data[: len(data) - held]) + b"\r" * held
            end = piece.rfind(b"\n") + 1
            whole = b"".join((pending, memoryview(piece)[:end])) if end else b""
            pending = piece[end:] if end else pending + piece
            if max(len(pending), whole.find(b"\n")) > MAX_LINE:
                raise InputError(
                    f"{self.name}, line {self._line}: it is longer than the limit of "
                    f"{MAX_LINE >> 20} MiB. A table has one row on each line."
                )
            if end:
                yield self._block(whole, cut=False)
        if last := pending.rstrip(b"\r\x1a"):  # DOS ends a file with 0x1A
            yield self._block(last + b"\n", cut=last == pending)

    def _pieces(self) -> Iterator[bytes]:
        """Yield the bytes, as UTF-8 if the encoding is known from the start."""
        if self.encoding in (None, "utf-8"):
            yield from iter(lambda: self._stream.read(BLOCK), b"")
            return
        try:
            for text in _decoded(self._stream, str(self.encoding)):
                yield text.encode()
        except UnicodeError:
            raise self._undecodable(self._line, f"it is not {self.encoding}") from None

    def _block(self, data: bytes, *, cut: bool) -> Block:
        doubtful = False
        if not data.isascii():
            data, doubtful = self._as_utf8(data)
            data = data.replace(codecs.BOM_UTF8, b"")
        if b"\0" in data:
            if (at := stray_bytes.hole_at(data)) is not None:
                raise self._error(self._line + data.count(b"\n", 0, at), BINARY)
            data, doubtful = data.replace(b"\0", stray_bytes.NUL.encode()), True
        if b"=" in data and b'="' in data:
            data = re.sub(_GUARDED, rb"\1", data)
        block = Block(self._line, data, count_byte(data, "\n"), cut, doubtful)
        self._line += block.height
        return block

    def _as_utf8(self, data: bytes) -> tuple[bytes, bool]:
        """Also say whether the encoding is in doubt, so that the values in use must decide."""
        if self._stated and self.encoding != "utf-8":
            return data, stray_bytes.STRAY.encode() in data
        line = self._line
        if self.encoding != "cp1252":
            try:
                data.decode()
            except UnicodeDecodeError as error:
                line += data.count(b"\n", 0, error.start)
            else:
                self.encoding = "utf-8"
                return data, False
        from bicrest.readers.source.code_pages import is_plainly_western

        if self.encoding == "utf-8" or not is_plainly_western(data):
            return stray_bytes.marked(data), True
        self._take_as_western(line)
        return data.decode("cp1252").encode(), False

    def _take_as_western(self, line: int) -> None:
        if self.encoding != "cp1252":
            self.encoding = "cp1252"
            self.notes.append(
                f"{PurePath(self.name).name}: line {line} is not UTF-8, so the "
                "file was read as Windows-1252. If letters look wrong, use --encoding."
            )

    def _error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {message}")

    def _undecodable(self, line: int, cause: str) -> InputError:
        return self._error(line, f"{cause}. {CHOOSE_ENCODING}")


def _in_ascii(unused: re.Match[str]) -> str:
    return unused[0].encode("ascii", "replace").decode()


def _not_western(values: bytes) -> tuple[int, str] | None:
    """Return where and why values, one on each line, cannot be read as Windows-1252."""
    from bicrest.readers.source import code_pages

    foreign = code_pages.foreign_at(values)
    utf8 = code_pages.utf8_at(values)
    # A short Eastern word may happen to be UTF-8, but not most of them.
    if utf8 is not None and (foreign is None or code_pages.is_mostly_utf8(values)):
        return utf8, (
            "it is UTF-8, and other text is not. Save the whole file as UTF-8, or name the "
            "encoding of that text with --encoding."
        )
    if foreign is None:
        return None
    readings = code_pages.readings(values, foreign)
    return foreign, (
        "it is in a code page that seems not to be Windows-1252"
        + (f". It reads {readings}. " if readings else ". ")
        + CHOOSE_ENCODING
    )


def _preamble_end(data: bytes, start: int) -> int:
    found = _PREAMBLE.match(data, start)
    return found.end() if found else start


def _encoding_of(head: bytes, given: str | None) -> str | None:
    """A byte-order mark beats the flag, which also serves the files that have none."""
    if head.startswith(codecs.BOM_UTF8):
        return "utf-8"
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    # A line of UTF-16 has a NUL for its end and one for a delimiter, unlike one that ends in a NUL.
    least = max(len(head) // 16 + 8 * min(even, odd), 3 * head.count(b"\n") // 2)
    if given in (None, "utf-16") and max(even, odd) > least:
        return "utf-16-be" if even > odd else "utf-16-le"
    if given is None and b"\x1b$B" in head and head.isascii():  # its escape to Japanese
        return "iso2022_jp_ext"
    return "utf-8" if given == "utf-8-sig" else given
