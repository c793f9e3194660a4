"""One sheet of a workbook, as CSV, so that it gets all the tolerance of a text table."""

import csv
import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook

from bicrest.io.options import Column
from bicrest.io.streams import Stream, damaged
from bicrest.io.table import Origin, folded
from bicrest.model.errors import InputError, listing, shown
from bicrest.model.layer import spelled

MAX_CELLS = 100_000_000  # in the rectangle round a sheet's values, which is held in memory
_CELL = re.compile(rb'\br="([A-Z]{1,3})([0-9]{1,9})"')


@contextmanager
def _workbook(path: Path, name: str) -> Iterator[Any]:
    try:
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            yield book
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise damaged(name, error) from None


def sheet_names(path: Path, name: str) -> list[str]:
    with _workbook(path, name) as book:
        return list(book.sheet_names)


def sheet_as_csv(path: Path, wanted: Column | None, origin: Origin) -> Stream:
    with _workbook(path, origin.name) as book:
        _check_extent(path, origin.name)
        names = list(book.sheet_names)
        hidden = [s.name for s in book.sheets_metadata if not str(s.visible).endswith("Visible")]
        choices = sorted(names, key=hidden.__contains__)
        if wanted is not None:
            choices = [_chosen(names, str(wanted), origin)]
        sheets = (book.get_sheet_by_name(name) for name in choices)
        sheet = next((s for s in sheets if s.width > 1 or len(choices) == 1), None)
        if sheet is None or not sheet.height:
            raise InputError(f"{origin.name}: the sheet is empty, or has but one column.")
        if wanted is None and len(names) > 1:
            origin.notes.append(
                f"{origin.name}: read the sheet {shown(sheet.name)} of {listing(names)}; "
                "--sheet chooses another."
            )
        origin.facts["sheet"] = sheet.name
        rows = sheet.to_python()
        text = io.StringIO("\n" * sheet.start[0])  # so that lines count as the sheet's rows do
    text.seek(0, io.SEEK_END)
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([_spelled(cell) for cell in row] for row in rows)
    text.seek(0)
    return Stream(origin.name, text)


def _chosen(names: list[str], wanted: str, origin: Origin) -> str:
    found = [name for name in names if name == wanted]
    found += [name for name in names if folded(name) == folded(wanted)]
    found += [name for number, name in enumerate(names, 1) if str(number) == wanted]
    if not found:
        raise InputError(f"{origin.name} has no sheet {shown(wanted)}. It has {listing(names)}.")
    return found[0]


def _spelled(cell: object) -> str:
    if isinstance(cell, str):
        return re.sub(r"[\r\n]+", " ", cell)
    if isinstance(cell, float):  # a spreadsheet shows 15 digits; the rest is left from arithmetic
        return spelled(cell) if cell.is_integer() and abs(cell) < 2**63 else f"{cell:.15g}"
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return str(cell).upper() if isinstance(cell, bool) else str(cell)


def _check_extent(path: Path, name: str) -> None:
    """Refuse a stray far cell before the reader makes room for everything up to it."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        for member in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                rows, columns = _extent(archive.open(member))
                if rows * columns > MAX_CELLS:
                    raise InputError(
                        f"{name} has a sheet of {rows:,} rows by {columns:,} columns, past the "
                        f"limit of {MAX_CELLS:,} cells. Delete stray cells, or save it as CSV."
                    )


def _extent(file: Any) -> tuple[int, int]:
    rows, letters, tail = 0, b"", b""
    while piece := file.read(1 << 22):
        cells = _CELL.findall(tail + piece)
        rows = max([rows, *map(int, {row for _, row in cells})])
        letters = max([letters, *{column for column, _ in cells}], key=lambda c: (len(c), c))
        tail = piece[-20:]
    return rows, sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters)))
