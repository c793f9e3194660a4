"""Open a file, a pipe or a file object, and undo its compression and archiving."""

import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Any

from bicrest.model.errors import InputError, listing
from bicrest.readers.source.decompression import open_bzip2, open_gzip, open_xz
from bicrest.readers.source.folders import archive_parts, folder_parts
from bicrest.readers.source.stream import Stream

_MAX_NESTING = 3
_COMPRESSIONS: dict[str, tuple[bytes, Callable[[Any], Any]]] = {
    "gzip": (rb"\x1f\x8b", open_gzip),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", open_bzip2),
    "xz": (rb"\xfd7zXZ\0", open_xz),
}
_NOT_DATA = re.compile(r"(^|/)(\.[^/]|__MACOSX/|readme|licen[cs]e)", re.IGNORECASE)


@contextmanager
def opened(source: Any, progress: Callable[[str], None]) -> Iterator[Stream]:
    """Yield the plain bytes of a path, of `-` or of a file object."""
    with ExitStack() as stack:
        opener = _Opener(stack, progress)
        if hasattr(source, "read"):
            stream = Stream(str(getattr(source, "name", "the file object")), source)
        elif source == "-":
            stream = Stream(
                "standard input", getattr(sys.stdin, "buffer", sys.stdin) or io.BytesIO()
            )
        elif os.path.isdir(path := data_file(source)):  # noqa: PTH112
            stream = Stream(os.fspath(source), io.BytesIO())
            stream.parts = folder_parts(path)
        else:
            stream = opener.file(path, str(path) if os.path.isdir(source) else os.fspath(source))  # noqa: PTH112
            stream.source, stream.siblings = path, konect_siblings(path)
        yield opener.unpacked(stream)


def data_file(source: str | os.PathLike[str]) -> Path:
    """Return the file that a path stands for: a KONECT folder stands for its `out.` file."""
    path = Path(os.path.expanduser(source))  # noqa: PTH111, as Path raises for an unknown user
    if not os.path.isdir(path):  # noqa: PTH112, as Path raises for a name that is too long
        return path
    found = list(path.glob("out.*"))
    return found[0] if len(found) == 1 else path


def files_behind(source: str) -> list[Path]:
    """Return every file that reading a path may open, and then the folder if it is one of parts."""
    path = data_file(source)
    if os.path.isdir(path):  # noqa: PTH112
        with suppress(InputError):  # reading it will say what is wrong
            return [*folder_parts(path).values(), path]
    return [path, *konect_siblings(path).values()]


def konect_siblings(path: Path) -> dict[str, Path]:
    """Find the files that KONECT ships beside `out.NAME`."""
    if not path.name.startswith("out."):
        return {}
    network = re.escape(re.sub(r"^out\.|\.(gz|bz2|xz)$", "", path.name))
    beside = sorted([*path.parent.glob("ent.*"), *path.parent.glob("meta.*")])
    return {p.name: p for p in beside if re.fullmatch(rf"\w+\.{network}(\..*)?", p.name)}


class _Opener:
    def __init__(self, stack: ExitStack, progress: Callable[[str], None]) -> None:
        self.stack, self.progress = stack, progress

    def file(self, path: Path, name: str) -> Stream:
        try:
            file = self.stack.enter_context(path.open("rb"))
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            remedy = "Download it first." if "://" in name else "Check the path."
            raise InputError(f"Cannot open {name}: {cause}. {remedy}") from None
        stream = Stream(name, file)
        size = os.fstat(file.fileno()).st_size
        stream.path = path if path.is_file() and size else None
        stage = f"Reading {PurePosixPath(name).name}"
        stream.watch = lambda taken: self.progress(
            f"{stage}: {100 * taken // size}%" if size >= taken else f"{stage}: {taken >> 20} MiB"
        )
        return stream

    def unpacked(self, stream: Stream) -> Stream:
        if stream.path is None:
            stream.watch = lambda taken: self.progress(f"Reading {stream.name}: {taken >> 20} MiB")
        while len(stream.packing) <= _MAX_NESTING:
            inner = self._decompressed(stream) or self._from_tar(stream) or self._from_zip(stream)
            if inner is None:
                return stream
            stream = inner
        raise InputError(f"{stream.name} is packed too many times over. Unpack it first.")

    def _decompressed(self, stream: Stream) -> Stream | None:
        for packing, (magic, unpack) in _COMPRESSIONS.items():
            if re.match(magic, stream.head):
                inner = Stream(stream.name, self.stack.enter_context(unpack(stream)), stream)
                inner.packing.append(packing)
                return inner
        if stream.head.startswith((b"PAR1\x15", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            from bicrest.readers.source.archives import saved

            stream.path = stream.path or saved(stream, self.stack)  # their readers must seek
        return None

    def _from_tar(self, stream: Stream) -> Stream | None:
        if stream.head[257:263] not in (b"ustar\0", b"ustar ") or b"\0" not in stream.head[:512]:
            return None
        from bicrest.readers.source.archives import tar_members

        return self._member(stream, "tar", tar_members(stream, self.stack))

    def _from_zip(self, stream: Stream) -> Stream | None:
        if not stream.head.startswith(b"PK\x03\x04") or stream.path is None:
            return None
        from bicrest.readers.source.archives import zip_members

        members = zip_members(stream.name, stream.path, self.stack)
        return None if members is None else self._member(stream, "zip", members)

    def _member(self, archive: Stream, packing: str, members: dict[str, Path]) -> Stream:
        names = [name for name in members if not _NOT_DATA.search(name)]
        tables = [name for name in names if PurePosixPath(name).name.startswith("out.")] or names
        if len(tables) > 1 and (parts := archive_parts(archive.name, members)):
            folder = Stream(archive.name, io.BytesIO())
            folder.parts, folder.packing = parts, [*archive.packing, packing]
            return folder
        if len(tables) != 1:
            raise InputError(
                f"{archive.name} holds {listing(tables) or 'no data file'}. "
                "Unpack it and name one file."
            )
        stream = self.file(members[tables[0]], f"{archive.name}/{PurePosixPath(tables[0]).name}")
        stream.siblings = {PurePosixPath(name).name: members[name] for name in names}
        stream.packing = [*archive.packing, packing]
        return stream


def is_file_object(source: object) -> bool:
    """A data frame may have a column called `read`."""
    return hasattr(source, "read") and not hasattr(source, "columns")
