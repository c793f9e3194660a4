"""The files in a tar or zip archive, copied out under names that owe nothing to it."""

import shutil
import tarfile
import tempfile
import zipfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from bicrest.model.errors import InputError
from bicrest.readers.source.folders import MAX_MEMBERS
from bicrest.readers.source.stream import DAMAGE, Stream, check_unpacked, damaged

_PIECE = 1 << 20
_DAMAGE = (*DAMAGE, zipfile.BadZipFile, tarfile.TarError)
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def tar_members(stream: Stream, stack: ExitStack) -> dict[str, Path]:
    members: dict[str, Path] = {}
    try:
        with tarfile.open(fileobj=stream, mode="r|") as archive:  # type: ignore[call-overload]
            for count, member in enumerate(archive):
                _check_members(stream.name, count)
                if member.isfile() and not member.issparse():
                    members[member.name] = saved(archive.extractfile(member), stack)
            # tarfile takes a damaged later header for the end. Reading on also reaches the
            # checksum of a compression.
            while rest := archive.fileobj.read(_PIECE):
                if rest.strip(b"\0\r\n"):
                    raise tarfile.ReadError("data follows the last file that can be read")
    except _DAMAGE as error:
        raise damaged(stream.name, error) from None
    return members


def zip_members(name: str, path: Path, stack: ExitStack) -> dict[str, Path] | None:
    """Return None for a workbook."""
    try:
        with zipfile.ZipFile(path) as archive:
            files = [member for member in archive.infolist() if not member.is_dir()]
            _check_members(name, len(files))
            check_unpacked(name, sum(member.file_size for member in files), path.stat().st_size)
            if _WORKBOOK_PARTS.intersection(archive.namelist()):
                return None
            return {file.filename: saved(archive.open(file), stack) for file in files}
    except InputError:
        raise
    except (*_DAMAGE, RuntimeError, ValueError) as error:  # a password, or a garbled name
        raise damaged(name, error) from None


def saved(file: Any, stack: ExitStack) -> Path:
    """Copy to a temporary file that lasts as long as the stack."""
    path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "member"
    with path.open("wb") as copy:
        shutil.copyfileobj(file, copy, _PIECE)
    return path


def _check_members(name: str, count: int) -> None:
    if count > MAX_MEMBERS:
        raise InputError(f"{name} holds over {MAX_MEMBERS:,} files. Unpack it and name one file.")
