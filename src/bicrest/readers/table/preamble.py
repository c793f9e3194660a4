"""Rows above a table that look like part of it: a line of sizes, and a pivot's extra titles."""

from bicrest.model.errors import counted, shown
from bicrest.readers.options import Options
from bicrest.readers.table.delimiters import Record, usual_width
from bicrest.readers.table.header import is_plain_header
from bicrest.readers.table.numerals import is_nonzero, is_number
from bicrest.readers.table.table import Origin

Row = list[str]


def without_sizes(
    rows: list[Record], whole: bool, options: Options, origin: Origin
) -> tuple[list[Record], bool]:
    """Drop a first row of sizes, and say if they are a matrix's. `whole`: these are all rows."""
    if len(rows) > 3 and not any(field for row in rows[:2] for field in row.fields[1:]):
        joined = rows[1]._replace(fields=[rows[0].fields[0], rows[1].fields[0]])
        rest, matrix = without_sizes([joined, *rows[2:]], whole, options, origin)
        return (rest, matrix) if rest[0] is not joined else (rows, False)  # a size on each line
    top = [field for field in rows[0].fields if field]
    numbers = all(field.isdecimal() and len(field) < 12 and field[0] != "0" for field in top)
    if not numbers or not 2 <= len(top) <= 3 or len(rows) < 3 or rows[0].fields[: len(top)] != top:
        return rows, False
    if options.header is not None or options.known:
        return rows, False
    sizes, below = [int(field) for field in top], [row.fields for row in rows[1:]]
    width = usual_width(rows[1:])[0]
    matrix = _sizes_a_matrix(sizes, below, width, whole, rows[0].line + 1, options, origin)
    if not matrix and not _sizes_edges(sizes, below, width, whole):
        return rows, False
    origin.note(
        f"skipped the first row, {shown(' '.join(top))}, which gives the sizes; "
        "--no-header keeps it."
    )
    return rows[1:], matrix


def _sizes_a_matrix(
    sizes: list[int],
    below: list[Row],
    width: int,
    whole: bool,
    line: int,
    options: Options,
    origin: Origin,
) -> bool:
    """The rows and columns may come in either order, and beside labels."""
    labelled = not is_number(below[-1][0])
    headed = labelled and (not below[0][0] or not all(map(is_number, below[0][1:])))
    cells = [cell for row in below[headed:][:50] for cell in row[labelled:][:200]]
    if width - labelled not in sizes[:2] or not all(is_number(cell) for cell in cells if cell):
        return False
    height, found = sizes[sizes[0] == width - labelled], len(below) - headed
    fits = height == found if whole else height >= found
    if set(cells) <= {"0", "1"} and (width > len(sizes) or (fits and found > 4)):
        if not fits and width > 3:
            raise origin.error(
                line,
                f"it declares a matrix of {counted(height, 'row')}, but {found:,} follow, so the "
                "file seems cut off or changed. Fetch it again, or remove this line.",
            )
        return fits
    if not fits or width <= max(len(sizes), 3 - (options.input_format == "matrix")):
        return False
    gappy = 4 * sum(not is_nonzero(cell) for cell in cells) >= len(cells)
    if not gappy and options.input_format is None:
        raise origin.error(
            line,
            "it gives the numbers of rows and columns below it, as above a matrix. Use "
            "--input-format matrix, or --input-format table if each row is an edge.",
        )
    return True


def _sizes_edges(sizes: list[int], below: list[Row], width: int, whole: bool) -> bool:
    if is_plain_header(below[0], below[1:]):
        return True
    edges = [row for row in below if len(row) > 1]
    if not edges:
        return False
    named = [not any(is_number(row[side]) for row in edges) for side in (0, 1)]
    if all(named) and (len(sizes) != width or not whole):
        return True
    if len(sizes) == width and not any(named):
        return False  # it could be an edge, so only the count of the whole file can tell
    if not whole:
        return named[1] and len(sizes) != width
    uppers, lowers = (len({row[side] for row in edges}) for side in (0, 1))
    if any(named) and sorted(sizes) == sorted([uppers, lowers]):
        return True
    if len(edges) not in sizes:
        return False
    if len(sizes) != width and (len(edges) < 5 or any(len(row) != width for row in edges)):
        return any(named)
    return sum(sizes) - len(edges) >= uppers + lowers


def without_pivot_titles(rows: list[Record], width: int, origin: Origin) -> list[Record]:
    """Make one header of the two or three rows that pandas and Excel put above a pivot."""
    if len(rows) < 4 or width < 3 or len(rows[1].fields) != width:
        return rows
    first, titles, third = (row.fields for row in rows[:3])
    if not all(titles[1:]) or len(set(titles)) < width:
        return rows
    if not first[0] and len(set(first[1:]) - {""}) == 1 and third[0] and not any(third[1:]):
        header = rows[2]._replace(fields=[third[0], *titles[1:]])
        origin.note(f"took the titles from {origin.unit} {rows[1].line + 1}, as in a pivot.")
        return [header, *rows[3:]]
    corner = len(first) == width > 3 and all(first[:2]) and not any(first[2:])
    cells = [cell for row in rows[2:50] for cell in row.fields[1:200] if cell]
    worded = " " in first[0] or sum(not is_number(title) for title in titles[1:]) > 1
    if corner and not is_number(first[1]) and worded and all(map(is_number, cells)):
        origin.note(f"skipped 1 {origin.unit} above the table, from {shown(first[0])}.")
        return rows[1:]
    return rows
