"""The bytes of a source, and the limit on what they may unpack to."""

import lzma
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from bicrest.model.errors import InputError

MAX_UNPACKED = 256 << 30
MAX_RATIO = 500  # of unpacked to packed size, once past FREELY_UNPACKED
FREELY_UNPACKED = 256 << 20
DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError)
_HEAD = 4096


class Stream:
    """Bytes that can be read once, and whose `head` can be looked at first.

    A folder of parts has no bytes of its own: its files are in `parts`, by their paths within it.
    """

    def __init__(self, name: str, file: Any, packed: "Stream | None" = None) -> None:
        self.name = name
        self.path: Path | None = None  # where the same bytes lie on disk
        self.source: Path | None = packed.source if packed else None  # the file that was named
        self.siblings: dict[str, Path] = packed.siblings if packed else {}  # KONECT's other files
        self.parts: dict[str, Path] = {}
        self.packing: list[str] = [*packed.packing] if packed else []
        self.watch: Callable[[int], None] = lambda taken: None
        self._file = file
        self._outermost: Stream = packed._outermost if packed else self
        self._taken = 0
        self.head = self._ahead = self._pull(_HEAD)

    def read(self, size: int) -> bytes:
        """Return `size` bytes, or fewer at the end."""
        ahead, self._ahead = self._ahead[:size], self._ahead[size:]
        return ahead + self._pull(size - len(ahead))

    def _pull(self, size: int) -> bytes:
        pieces = []
        while size > 0 and (piece := self._piece(size)):
            pieces.append(piece)
            size -= len(piece)
            self._taken += len(piece)
            self.watch(self._taken)
            if self._outermost is not self:
                check_unpacked(self.name, self._taken, self._outermost._taken)
        return b"".join(pieces)

    def _piece(self, size: int) -> bytes:
        try:
            piece = self._file.read(size)
        except DAMAGE as error:
            raise damaged(self.name, error) from None
        except UnicodeDecodeError as error:
            raise InputError(f"{self.name}: {error}. Open it in binary mode.") from None
        return piece.encode(errors="surrogatepass") if isinstance(piece, str) else piece


def damaged(name: str, error: BaseException) -> InputError:
    cause = (str(error).strip().splitlines() or [type(error).__name__])[0][:120].rstrip(".")
    return InputError(f"{name} is cut off or damaged ({cause}). Fetch or save it again.")


def check_unpacked(name: str, unpacked: int, packed: int) -> None:
    if unpacked > min(MAX_UNPACKED, max(FREELY_UNPACKED, MAX_RATIO * packed)):
        raise InputError(
            f"{name} unpacks past the limit of {MAX_RATIO} times its size, or "
            f"{MAX_UNPACKED >> 30} GiB. If it is real data, unpack it first."
        )
