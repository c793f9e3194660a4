"""What a sheet holds beside plain values: merged cells, margins, errors and stray formats."""

import io
import struct
import zipfile

import openpyxl
import pytest
import xlwt
from small_shop import EDGES, ORDERS, ROWS, SPENT, saved

import bicrest


def xlsx(rows, change=lambda book: None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book)
    book.save(file)
    return file.getvalue()


def ods(rows):
    """Each cell is a text, or its attributes and its text."""

    def cell(value):
        attributes, text = value if isinstance(value, tuple) else ("", value)
        kind = 'office:value-type="string"' if text else ""
        return f"<table:table-cell {kind} {attributes}><text:p>{text}</text:p></table:table-cell>"

    spaces = [
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text")
    ]
    spaces.append(
        'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
    )
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def xlsb(rows, merged=(), style=0):
    """Each cell is a text, a number, None, or the type of a record and the code of its error.

    Style 1 is a duration.
    """

    def record(kind, fields=b""):
        return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + (
            bytes([len(fields)]) + fields
        )

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<2I", column, style)
        if isinstance(value, tuple):
            return record(value[0], place + bytes([value[1]]) + bytes(10 * (value[0] == 11)))
        if isinstance(value, str):
            return record(6, place + wide(value))
        return record(1, place) if value is None else record(5, place + struct.pack("<d", value))

    def sheet(rows, merged):
        size = struct.pack("<4I", 0, max(rows), 0, max(map(len, rows.values())) - 1)
        parts = [record(129), record(148, size), record(145)]
        for number, row in rows.items():
            parts += [
                record(0, struct.pack("<I", number) + bytes(13)),
                *map(cell, range(9**9), row),
            ]
        parts += [record(146), *(record(176, struct.pack("<4I", *area)) for area in merged)]
        return b"".join([*parts, record(130)])

    names = b"".join(record(156, bytes(8) + wide(f"rId{k}") + wide(f"S{k}")) for k in (1, 2))
    links = "".join(f'<Relationship Id="rId{k}" Target="worksheets/sheet{k}.bin"/>' for k in (1, 2))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/workbook.bin", record(131) + names + record(144) + record(132))
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")
        styles = [record(47, struct.pack("<2H", 0, form) + bytes(12)) for form in (0, 46)]
        archive.writestr("xl/styles.bin", record(617, struct.pack("<I", 2)) + b"".join(styles))
        archive.writestr("xl/worksheets/sheet1.bin", sheet({0: ["cover"], 1: [(3, 0x17)]}, ()))
        rows = rows if isinstance(rows, dict) else dict(enumerate(rows))
        archive.writestr("xl/worksheets/sheet2.bin", sheet(rows, merged))
    return file.getvalue()


@pytest.mark.parametrize("corner", [0, 2])
def test_merged_cells_hold_for_all_their_rows(read, corner):
    grouped = ORDERS.groupby(["customer", "product"]).sum()
    graph = read(saved(grouped, "excel", startrow=corner, startcol=corner), upper_weights="sum:qty")
    assert set(graph.edges()) == EDGES
    assert graph.upper_weights() == SPENT


def test_a_merged_title_is_no_row(read):
    content = xlsx([["Orders"], [], list(ORDERS), *ROWS], lambda b: b.active.merge_cells("A1:C2"))
    assert set(read(content).edges()) == EDGES


def test_merged_cells_and_errors_in_ods(read, refusal):
    error = ('office:string-value="" calcext:value-type="error"', "#DIV/0!")
    rows = [
        ["user", "item", "n"],
        [('table:number-rows-spanned="2"', "a"), "x", "1"],
        ["", "y", error],
    ]
    assert list(read(ods(rows)).edges()) == [("a", "x"), ("a", "y")]
    assert "row 3" in refusal(ods(rows), upper_weights="sum:n", default_weight=0)


def test_merged_cells_and_errors_in_xls(read, refusal):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("S")
    for place, value in {
        (0, 0): "user",
        (0, 1): "item",
        (0, 2): "n",
        (1, 1): "x",
        (1, 2): 1,
        (2, 1): "y",
    }.items():
        sheet.write(*place, value)
    sheet.write_merge(1, 2, 0, 0, "a")
    sheet.row(2).set_cell_error(2, "#REF!")
    book.save(file)
    assert list(read(file.getvalue()).edges()) == [("a", "x"), ("a", "y")]
    assert "'#REF!'" in refusal(file.getvalue(), upper_weights="sum:n", default_weight=0)


def test_merged_cells_in_xlsb(read):
    content = xlsb([["user", "item"], ["a", "x"], [None, "y"], ["b", "x"]], [(1, 2, 0, 0)])
    assert list(read(content).edges()) == [("a", "x"), ("a", "y"), ("b", "x")]


@pytest.mark.parametrize("kind", [3, 11], ids=["constant", "formula"])
def test_errors_in_xlsb(read, refusal, kind):
    rows = [["user", "item", "n"], ["a", "x", 2], ["b", "x", (kind, 0x07)]]
    assert read(xlsb(rows)).edge_count == 2
    assert "'#DIV/0!'" in refusal(xlsb(rows), upper_weights="sum:n", default_weight=0)
    assert "row 4: a cell holds the error #REF!" in refusal(xlsb([*rows, [(kind, 0x17)] * 2]))
    rows[2][2] = (kind, 0x2A)
    weights = read(xlsb(rows), upper_weights="sum:n", default_weight=5).upper_weights()
    assert weights == {"a": 2, "b": 5}


def test_the_limit_on_cells_holds_for_xlsb(refusal):
    assert "past the limit" in refusal(xlsb({0: ["a", "x"], 999_999: [None] * 200 + [1]}))


@pytest.mark.parametrize(
    "error",
    [('table:formula="of:=1/0"', "#DIV/0!"), ('calcext:value-type="error"', "#BEZUG!")],
)
def test_other_ways_in_which_ods_holds_an_error(refusal, error):
    assert "row 3: a cell holds the error" in refusal(ods([["user", "item"], "ax", [error, "y"]]))


# Doubles, and numbers that fit half of one, alone and side by side.
TIMES = [["user", "item", "t", "u"], ["a", "x", 0.5, 1], ["b", "x", 1e12, 0.25]]
TIMES += [["c", "x", 2**40, 2**31], ["d", "x", 2**32, "?"], ["e", "x", -1_700_000_001, 2]]


def timed_xlsx():
    def as_time(book):
        for row in book.active["C2:D6"]:
            for cell in row:
                cell.number_format = "[h]:mm"

    return xlsx(TIMES, as_time)


def timed_xls():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet, style = book.add_sheet("S"), xlwt.easyxf(num_format_str="[h]:mm")
    for number, row in enumerate(TIMES):
        for column, value in enumerate(row):
            sheet.write(number, column, value, style)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("content", [timed_xlsx, timed_xls, lambda: xlsb(TIMES, style=1)])
def test_a_number_too_large_for_a_duration_is_a_number(read, content):
    assert read(content()).edge_count == 5
    assert list(read(content(), lower="t").edges()) == [
        ("a", "12:00:00"),
        ("b", "1000000000000"),
        ("c", str(2**40)),
        ("d", str(2**32)),
        ("e", "-1700000001"),
    ]
    assert {("b", "6:00:00"), ("c", str(2**31))} < set(read(content(), lower="u").edges())


def test_columns_are_numbered_from_a(write, read, refusal):
    content = xlsx([None, None, *row] for row in [list(ORDERS), *ROWS])
    assert read(content, upper=3, lower=4, upper_weights="sum:5").upper_weights() == SPENT
    assert set(read(content).edges()) == EDGES
    assert "starts at 3" in refusal(content, upper=1)
    path = write(xlsx([None, user, 0, spent] for user, spent in SPENT.items()), "w.xlsx")
    assert bicrest.read(ORDERS, upper_weights=f"{path}:2:4").upper_weights() == SPENT


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!", "#VALUE!", "=1+1"])
def test_an_error_is_refused_where_it_is_used(read, refusal, error):
    rows = [["user", "item", "n"], ["a", "x", 1], ["b", "x", error]]
    assert read(xlsx(rows)).edge_count == 2
    assert "row 3" in refusal(xlsx(rows), upper_weights="sum:n", default_weight=0)
    assert "row 3: a cell holds the error" in refusal(xlsx(rows), upper="n")
    assert "row 4: a cell holds the error" in refusal(xlsx([*rows, [error, "y", 1]])).replace(
        "3", "4"
    )
    matrix = [[None, "x", "y", "z"], ["a", 1, error, 1], ["b", 1, error, 0], ["c", 0, error, 1]]
    assert "row 2: '#" in refusal(xlsx(matrix))


def test_not_available_is_missing(read):
    content = xlsx([["user", "item", "n"], ["a", "x", "#N/A"], ["#N/A", "x", 1]])
    assert read(content, upper_weights="sum:n", default_weight=3).upper_weights() == {"a": 3}


@pytest.mark.parametrize("where", ["same sheet", "other sheet"])
def test_a_far_cell_that_is_not_read_blocks_nothing(read, where):
    def colour(book):
        sheet = book.active if where == "same sheet" else book.create_sheet()
        sheet["XFD1048576"].fill = openpyxl.styles.PatternFill("solid", "FFFF00")
        book.create_sheet()["XFD1048576"] = 1

    assert set(read(xlsx([list(ORDERS), *ROWS], colour)).edges()) == EDGES
