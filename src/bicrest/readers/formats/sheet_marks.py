"""What calamine does not tell of a sheet: its cells of error, its size, and some merged cells.

Rows and columns count from 0.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO
from xml.etree import ElementTree

from bicrest.model.errors import InputError
from bicrest.readers.formats.marks import Marks, Place
from bicrest.readers.formats.xlsb_marks import scan_xlsb, sheet_keys
from bicrest.readers.table.table import NOT_CALCULATED

MAX_CELLS = 100_000_000  # in the rectangle round a sheet's values, which is held in memory
_PIECE = 1 << 22
_FILLED = re.compile(rb'r="([A-Z]{1,3})([0-9]{1,9})"[^<>/]*+>(?!\s*+</)')
_ERROR = re.compile(rb't="e"[^<>/]*+>(?:<(?:\w+:)?f\b[^<]*+(?:</[\w:]+>)?)?<(?:\w+:)?v>([^<]*+)')
_FORMULA = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_PLACE = re.compile(rb'\br="([A-Z]{1,3})([0-9]{1,9})"')
# The two records of an .xls file that can hold an error: a constant, and a formula's result.
_XLS_ERROR = re.compile(rb"(?s)\x05\x02\x08\0.{7}\x01|\x06\0.{8}\x02.{5}\xff\xff")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_OFFICE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_ODS_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d{3}")
_NOT_AVAILABLE = ("#NV", "#N/D", "#N/B")  # in German, in Italian or Spanish, and in Dutch


def marks_of(path: Path, name: str, sheet: str) -> Marks:
    """Also refuse a stray far value, before calamine makes room for everything up to it."""
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return _xls_marks(path, sheet)
    with zipfile.ZipFile(path) as archive:
        if "content.xml" in archive.namelist():
            return _ods_marks(archive, sheet)
        marks = Marks()
        for member in _sheet_members(archive, sheet):
            if member.lower().endswith(".bin"):
                rows, columns = scan_xlsb(archive.read(member), marks, MAX_CELLS)
            else:
                rows, columns = _scan_xlsx(archive.open(member), marks)
                if rows * columns > MAX_CELLS:
                    rows, columns = _extent(archive.open(member))
            if rows * columns > MAX_CELLS:
                raise InputError(
                    f"{name} has a sheet of {rows:,} rows by {columns:,} columns, past the "
                    f"limit of {MAX_CELLS:,} cells. Delete stray cells, or save it as CSV."
                )
        return marks


def _sheet_members(archive: zipfile.ZipFile, sheet: str) -> list[str]:
    """Return the file in the archive that holds a sheet."""
    members = {member.lower(): member for member in archive.namelist()}
    form = "xml" if "xl/workbook.xml" in members else "bin"
    book = archive.read(members[f"xl/workbook.{form}"])
    links = ElementTree.fromstring(archive.read(members[f"xl/_rels/workbook.{form}.rels"]))
    if form == "xml":
        entries = ElementTree.fromstring(book).iterfind(".//{*}sheet")
        ours = (entry for entry in entries if entry.get("name") == sheet)
        keys = {value for entry in ours for key, value in entry.items() if key.endswith("}id")}
    else:
        keys = sheet_keys(book, sheet)
    targets = [link.get("Target", "") for link in links if link.get("Id") in keys]
    paths = [posixpath.join("/xl", t.removeprefix("xl/"))[1:].lower() for t in targets]
    found = [members[path] for path in paths if path in members]
    return found or [member for member in members.values() if "worksheets/sheet" in member]


def _scan_xlsx(file: IO[bytes], marks: Marks) -> Place:
    """Add the errors. Return bounds on the rows and columns, from the longest names of cells."""
    letters = digits = 1
    for piece in _whole_rows(file):
        at = 0
        while place := _longer_place(letters, digits).search(piece, at):
            letters, digits = max(letters, len(place[1])), max(digits, len(place[2]))
            at = place.end()
        for error in _ERROR.finditer(piece):
            start = piece.rfind(b"<", 0, error.start())
            _mark(marks, piece[start : error.end()], error[1].decode(errors="replace"))
        for formula in _FORMULA.finditer(piece):
            cell = piece[piece.rfind(b"<c ", 0, formula.start()) : formula.end()]
            if b't="str"' not in cell:  # whose result may be the empty text
                _mark(marks, cell, NOT_CALCULATED)
    return 10**digits, _column_number(b"Z" * letters)


def _longer_place(letters: int, digits: int) -> re.Pattern[bytes]:
    longer = rb"(?=[A-Z]{%d}|[A-Z]++[0-9]{%d})" % (letters + 1, digits + 1)
    return re.compile(rb'r="%s([A-Z]{1,3})([0-9]{1,9})"' % longer)


def _extent(file: IO[bytes]) -> Place:
    """Return the numbers of rows and columns up to the farthest value. This is far slower."""
    rows = columns = 0
    for piece in _whole_rows(file):
        cells = _FILLED.findall(piece)
        rows = max([rows, *map(int, {row for _, row in cells})])
        columns = max([columns, *map(_column_number, {column for column, _ in cells})])
    return rows, columns


def _whole_rows(file: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while piece := file.read(_PIECE):
        piece = rest + piece
        end = max(piece.rfind(b"row>"), len(piece) - _PIECE, 0)
        yield piece[:end]
        rest = piece[end:]
    yield rest


def _mark(marks: Marks, cell: bytes, text: str) -> None:
    if place := _PLACE.search(cell):
        marks.errors[int(place[2]) - 1, _column_number(place[1]) - 1] = text


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters)))


def _xls_marks(path: Path, sheet: str) -> Marks:
    """xlrd knows errors but is slow, so it reads only a file that seems to hold one."""
    marks, content = Marks(), path.read_bytes()
    if not _XLS_ERROR.search(content):
        return marks
    import xlrd

    with xlrd.open_workbook(file_contents=content, on_demand=True, logfile=io.StringIO()) as book:
        cells = book.sheet_by_name(sheet)
        for row in range(cells.nrows):
            for column, kind in enumerate(cells.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    code = cells.cell_value(row, column)
                    marks.errors[row, column] = xlrd.error_text_from_code.get(code, "#VALUE!")
    return marks


def _ods_marks(archive: zipfile.ZipFile, sheet: str) -> Marks:
    marks = Marks()
    signs = re.compile(rb'-spanned="(?!1")|value-type="error"|p>(?:#[A-Z]|Err:)')
    if not any(map(signs.search, _whole_rows(archive.open("content.xml")))):
        return marks
    row, ours = 0, False
    for event, element in ElementTree.iterparse(archive.open("content.xml"), ("start", "end")):
        if event == "start" and element.tag == f"{_TABLE}table":
            row, ours = 0, element.get(f"{_TABLE}name") == sheet
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            height = _count(element, "rows-repeated")
            if ours:
                _mark_ods_row(marks, element, range(row, row + height))
            row += height
            element.clear()
    return marks


def _mark_ods_row(marks: Marks, cells: ElementTree.Element, rows: range) -> None:
    end = 0
    for cell in cells:
        column, end = end, end + _count(cell, "columns-repeated")
        height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if height * width > 1:
            marks.merged.append(((rows[0], column), (rows[0] + height - 1, column + width - 1)))
        if text := _ods_error(cell):
            # A repeat costs the file nothing, and the first thousand are enough to be refused.
            places = ((r, c) for r in rows[:1000] for c in range(column, end)[:1000])
            marks.errors |= dict.fromkeys(places, text)


def _ods_error(cell: ElementTree.Element) -> str | None:
    """OpenOffice shows an error only in a formula's text, and gives the cell the value 0."""
    typed = "error" in (cell.get(_ODS_TYPE), cell.get(_OFFICE_TYPE))
    if not typed and not cell.get(f"{_TABLE}formula"):
        return None
    text = "".join(cell.itertext()).strip()
    if not typed and not _ODS_ERROR.fullmatch(text):
        return None
    if text in _NOT_AVAILABLE:
        return "#N/A"
    return text if text.startswith("#") else "#VALUE!"  # LibreOffice has Err:502 too


def _count(element: ElementTree.Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)
