"""One sheet of a workbook, as CSV, so that it gets all the tolerance of a text table."""

import csv
import datetime
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook

from bicrest.model.errors import InputError, listing, shown
from bicrest.model.jobs import awaited
from bicrest.readers.formats.durations import without_huge_durations
from bicrest.readers.formats.marks import Marks
from bicrest.readers.formats.sheet_marks import marks_of
from bicrest.readers.options import Column, Options
from bicrest.readers.source.decoding import Text
from bicrest.readers.source.stream import Stream, damaged
from bicrest.readers.table.table import Origin, RowCount, folded

_DOUBTFUL = re.compile(r"\s*-?[1-9]\d{0,2}[.,]\d{3}\s*")  # as text, typed in any locale
_TICKS = ("x", "1", "1.0", "yes", "✓", "✔")


@contextmanager
def _workbook(path: Path, name: str, *, mended: bool = False) -> Iterator[Any]:
    try:
        file = io.BytesIO(without_huge_durations(path.read_bytes())) if mended else path.open("rb")
        with file, CalamineWorkbook.from_filelike(file) as book:
            yield book
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise damaged(name, error) from None


def sheet_names(path: Path, name: str) -> list[str]:
    with _workbook(path, name) as book:
        return list(book.sheet_names)


def sheet_text(path: Path, options: Options, origin: Origin) -> tuple[Text, int]:
    """Return the sheet's lines from its first column of values, and the columns before that."""
    stage = f"Reading {Path(origin.name).name}"
    sheet, marks = awaited(lambda: _sheet(path, options.sheet, origin), stage, options.progress)
    text, point, doubtful = io.StringIO(), options.decimal or ".", False
    writer = csv.writer(text)
    for number, row in enumerate(_rows(sheet, _values(sheet, path, origin), marks, origin)):
        writer.writerow([_spelled(cell, point) for cell in row])
        doubtful = doubtful or any(isinstance(c, str) and _DOUBTFUL.fullmatch(c) for c in row)
        if number % 10_000 == 0:
            options.progress(f"{stage}: row {number:,}")
    text.seek(0)
    origin.decimal = "?" if doubtful else "."
    origin.facts["encoding"] = None
    return Text(Stream(origin.name, text), "utf-8"), sheet.start[1]


def _rows(
    sheet: Any, values: Iterator[list[Any]], marks: Marks, origin: Origin
) -> Iterator[list[Any]]:
    """Yield the rows from row 1, so that lines count as rows do, with errors and merged cells."""
    margin = sheet.start[1]
    written: defaultdict[int, dict[int, object]] = defaultdict(dict)
    for (number, column), text in sorted(marks.errors.items()):
        if text == "#N/A" and column >= margin:  # which is a spreadsheet's word for missing
            written[number][column - margin] = ""
        elif column >= margin:
            written[number][column - margin] = text
            origin.errors.setdefault((column - margin, text), number + 1)
    starting: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for (top, left), (bottom, right) in [*marks.merged, *(sheet.merged_cell_ranges or ())]:
        if left >= margin:
            starting[top].append((bottom, left - margin, right - margin))
    merged: dict[int, tuple[int, object]] = {}  # by column: the last row, and the value
    filled = RowCount()
    # calamine leaves out the formulas of an .xlsb that failed, and so rows that hold only those.
    below = range(sheet.end[0], max(written, default=0))
    for number, row in enumerate(chain(values, ([""] * sheet.width for _ in below))):
        if not (merged or number in written or number in starting):
            yield row
            continue
        for column, value in written.pop(number, {}).items():
            row += [""] * (column + 1 - len(row))
            row[column] = value
        for bottom, left, right in starting.pop(number, ()):
            if left < len(row) and row[left] != "":
                # A title that spans columns is still one title, but a tick is one for each.
                last = right if left and str(row[left]).lower() in _TICKS else left
                merged |= dict.fromkeys(range(left, min(last + 1, len(row))), (bottom, row[left]))
        if merged:
            if gaps := [column for column in merged if row[column] == ""]:
                filled.add([number + 1])
            for column in gaps:
                row[column] = merged[column][1]
            merged = {column: cell for column, cell in merged.items() if cell[0] > number}
        yield row
    filled.report(origin, "repeated the value of a merged cell in {rows}")


def _values(sheet: Any, path: Path, origin: Origin) -> Iterator[list[Any]]:
    done = 0
    for mended in (False, True):
        if mended:
            with _workbook(path, origin.name, mended=True) as book:
                sheet = book.get_sheet_by_name(sheet.name)
        with suppress(OverflowError):
            for row in islice(sheet.iter_rows(), done, None):
                done += 1
                yield row
            return
    raise origin.error(
        done + 1, "a number is too large for its format as a time. Format it as a number."
    )


def _sheet(path: Path, wanted: Column | None, origin: Origin) -> tuple[Any, Marks]:
    """By default, take the first sheet that could hold a table, and a visible one if possible."""
    with _workbook(path, origin.name) as book:
        names = list(book.sheet_names)
        hidden = [s.name for s in book.sheets_metadata if not str(s.visible).endswith("Visible")]
        choices = sorted(names, key=hidden.__contains__)
        if wanted is not None:
            choices = [_chosen(names, str(wanted), origin)]
        for name in choices:
            marks, sheet = marks_of(path, origin.name, name), book.get_sheet_by_name(name)
            if sheet.height and (sheet.width > 1 or len(choices) == 1):
                break
        else:
            raise InputError(f"{origin.name}: the sheet is empty, or has but one column.")
        if wanted is None and len(names) > 1:
            origin.note(
                f"read the sheet {shown(sheet.name)} of {listing(names)}; --sheet chooses another."
            )
        origin.facts["sheet"] = sheet.name
        return sheet, marks


def _chosen(names: list[str], wanted: str, origin: Origin) -> str:
    found = [name for name in names if name == wanted]
    found += [name for name in names if folded(name) == folded(wanted)]
    found += [name for number, name in enumerate(names, 1) if str(number) == wanted]
    if not found:
        raise InputError(f"{origin.name} has no sheet {shown(wanted)}. It has {listing(names)}.")
    return found[0]


def _spelled(cell: object, point: str) -> str:
    if isinstance(cell, str):
        return re.sub(r"[\r\n]+", " ", cell) if "\n" in cell or "\r" in cell else cell
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 2**63:
            return str(int(cell))
        return f"{cell:.15g}".replace(".", point)  # a spreadsheet shows 15 digits at most
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return str(cell).upper() if isinstance(cell, bool) else str(cell)
