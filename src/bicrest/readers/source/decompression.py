"""Compressed files of several streams, as parallel packers and `cat` make them.

`bz2.open` and `lzma.open` take whatever they cannot read after the first stream for the end of the
file, and say nothing. Here only padding may follow a stream, or another whole stream.
"""

import bz2
import io
import lzma
import zlib
from collections.abc import Callable
from typing import Any

_PIECE = 1 << 16
_PADDING = b"\0\r\n\x1a "


class _Streams(io.RawIOBase):
    def __init__(self, packed: Any, start: Callable[[], Any]) -> None:
        self._packed, self._start = packed, start
        self._decompressor = start()
        self._after = b""  # what has been read beyond the stream that ended

    def read(self, size: int = -1) -> bytes:
        while self._decompressor is not None or self._next_stream():
            data, self._after = self._after, b""
            hungry = self._decompressor.needs_input and not data
            if hungry and not (data := self._packed.read(_PIECE)):
                raise EOFError("the compressed data ends too soon")
            plain = self._decompressor.decompress(data, size)
            if self._decompressor.eof:
                self._after, self._decompressor = self._decompressor.unused_data, None
            if plain:
                return plain
        return b""

    def _next_stream(self) -> bool:
        while not (data := self._after.lstrip(_PADDING)):
            self._after = self._packed.read(_PIECE)
            if not self._after:
                return False
        self._after, self._decompressor = data, self._start()
        return True


class _Inflater:
    """zlib's decompressor, with the interface of the other two. It checks the checksum."""

    def __init__(self) -> None:
        self._zlib = zlib.decompressobj(16 + zlib.MAX_WBITS)
        self.needs_input, self.eof, self.unused_data = True, False, b""

    def decompress(self, data: bytes, size: int) -> bytes:
        plain = self._zlib.decompress(self._zlib.unconsumed_tail + data, size)
        self.needs_input = len(plain) < size
        self.eof, self.unused_data = self._zlib.eof, self._zlib.unused_data
        return plain


def open_gzip(packed: Any) -> io.RawIOBase:
    return _Streams(packed, _Inflater)


def open_bzip2(packed: Any) -> io.RawIOBase:
    return _Streams(packed, bz2.BZ2Decompressor)


def open_xz(packed: Any) -> io.RawIOBase:
    return _Streams(packed, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ))
