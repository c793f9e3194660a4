"""Work out a text table's delimiter, and where its header and its rows begin."""

import re
from dataclasses import replace

from bicrest.model.errors import InputError, counted, listing, shown
from bicrest.readers.options import DELIMITERS, Options
from bicrest.readers.source.decoding import Text
from bicrest.readers.table.comment_titles import check_no_comment_titles
from bicrest.readers.table.delimited import Body
from bicrest.readers.table.delimiters import (
    COMMENT,
    Record,
    all_numbers,
    guess_delimiter,
    sampled,
    usual_width,
)
from bicrest.readers.table.header import Verdict, is_plain_header, judge, names_a_column
from bicrest.readers.table.numerals import is_number
from bicrest.readers.table.preamble import without_pivot_titles, without_sizes
from bicrest.readers.table.quoting import WIDE_SPACES, is_spaced
from bicrest.readers.table.table import Origin, Table
from bicrest.readers.table.titles import is_series

MAX_COLUMNS = 1_000_000
_SAMPLE = 1000  # rows
_TITLES = 30  # rows that may stand above a header
_DECIMALS = {",": ".", ";": ","}  # a spreadsheet's delimiter tells its decimal mark
_NAMES = {mark: name for name, mark in DELIMITERS.items()} | {WIDE_SPACES: "wide spaces"}
_HINT = re.compile(r'"?sep=(.)"?[;,\t]*', re.IGNORECASE)


def text_table(text: Text, options: Options, origin: Origin) -> Table:
    _check_width(text)
    rules = {k for k, line in enumerate(text.opening[:_SAMPLE]) if _is_rule(line)}
    lines = text.opening[:]
    for k in rules:
        lines[k] = ""
    delimiter = _delimiter(lines, options, origin)
    if not (options.input_format or options.known or options.chooses_ids):
        check_no_comment_titles(lines, delimiter, origin)
    comment = _take_comments(lines, delimiter, options)
    rows = sampled(lines, delimiter, _SAMPLE)
    if not rows:
        raise InputError(f"{origin.name} is empty but for comments. It needs at least one row.")
    whole = text.is_short and len(rows) < _SAMPLE
    rows, sized = without_sizes(rows, whole, options, origin)
    if options.header is not False:
        rows = without_pivot_titles(rows, usual_width(rows)[0], origin)
    width = usual_width(rows)[0]
    start = _first_row(rows, width, delimiter, options)
    above = tuple(rows[start - 1].fields) if start else ()
    rows = _without_titles(rows, start, origin)
    if start:
        rows, sized = without_sizes(rows, whole, options, origin)
    if sized and all(map(is_number, rows[0].fields)):
        options = replace(options, header=False)
    top, sample = rows[0], [row.fields for row in rows[1:]]
    verdict = judge(top.fields, sample, options)
    if not verdict.sure and not options.known:
        origin.note(_doubt(origin, top, verdict))
    if verdict.header:
        header: list[str] | None = _aligned(top.fields, sample, width, delimiter, options)
        skip = top.end + (top.end in rules)
    else:
        header = _commented_header(comment, width, options)
        sample, skip = [top.fields, *sample], top.line
    loose = is_spaced(delimiter) and _is_edge_list(sample, verdict.header, width, options, origin)
    open_ended = False
    if header and not is_spaced(delimiter):
        titles = header
        if not options.known and _last_title_spans(header, sample, lines[top.line :], delimiter):
            titles = _spread_title(header, max(map(len, sample)), origin)
        open_ended = titles != header and len(set(map(len, sample))) > 1
        header, width = titles, len(titles)
    width = max([width, len(header or ()), *(map(len, sample) if loose else ())])
    header = header and header + [""] * (width - len(header))
    origin.decimal = _DECIMALS.get(delimiter)
    origin.facts |= {"delimiter": delimiter_name(delimiter), "header": verdict.header}
    body = Body(text, origin, skip, delimiter, width, loose, open_ended)
    table = Table(origin, header, width, sample, body.batches, pivoted=sized, above=above)
    return replace(table, check_titles=lambda: text.check_line(top.line)) if header else table


def _check_width(text: Text) -> None:
    for number, line in enumerate(text.opening, 1):
        if len(line) > MAX_COLUMNS and max(map(line.count, ",;\t| ")) >= MAX_COLUMNS:
            raise InputError(
                f"{text.name}, line {number}: it has more than the limit of {MAX_COLUMNS:,} "
                "columns. Put one edge on each row."
            )


def _is_rule(line: str) -> bool:
    """Such as Markdown and database shells draw under a header."""
    return "---" in line and not line.strip("-+|:= ")


def delimiter_name(delimiter: str) -> str:
    return _NAMES.get(delimiter, delimiter)


def separator_hint(lines: list[str]) -> str | None:
    """Return the delimiter that a spreadsheet's first line gives, as `sep=;`, and blank that."""
    if hint := _HINT.fullmatch(lines[0].rstrip(" ")):
        lines[0] = ""
    return hint[1] if hint else None


def _delimiter(lines: list[str], options: Options, origin: Origin) -> str:
    hint = separator_hint(lines)
    if given := options.delimiter or hint:
        return given
    delimiter, rival = guess_delimiter(lines, options)
    if rival and not options.known:
        chosen, other = (_NAMES.get(mark, mark) for mark in (delimiter, rival))
        origin.note(f"split the rows by {chosen}; if {other} is meant, use --delimiter.")
    return delimiter


def _without_titles(rows: list[Record], start: int, origin: Origin) -> list[Record]:
    if start:
        first = next(field for field in rows[0].fields if field)
        origin.note(f"skipped {counted(start, origin.unit)} above the table, from {shown(first)}.")
    return rows[start:]


def _is_edge_list(
    sample: list[list[str]], headed: bool, width: int, options: Options, origin: Origin
) -> bool:
    """Whether rows are two ids and then anything, as KONECT and NetworkX write them."""
    if sample and all(len(row) > 2 and row[2].startswith("{") for row in sample):
        return True
    if not all("".join(row[:2]).isdecimal() for row in sample):
        return False
    widths = {len(row) for row in sample[1:]}
    numbers = all("".join(row).isdecimal() for row in sample)
    if len(widths) > 2 and numbers and options.input_format != "table":
        raise InputError(
            f"{origin.name} has rows of {min(widths)} to {max(widths)} numbers, like lists of "
            "neighbours. Use --input-format lists if a row starts with an id, --input-format "
            "baskets if it holds only neighbours, or --input-format table if its first two "
            "numbers are an edge."
        )
    return not headed or bool(widths - {width})


def _aligned(
    header: list[str], rows: list[list[str]], width: int, delimiter: str, options: Options
) -> list[str]:
    # Between commas, a weight with one field too many more likely has a decimal comma.
    plausible = not (options.known and delimiter == ",")
    return ["", *header] if plausible and _has_row_names(header, rows, width) else header


def _last_title_spans(
    header: list[str], rows: list[list[str]], lines: list[str], delimiter: str
) -> bool:
    """Whether the last title stands over all the fields that follow, as `features` may.

    An unquoted comma in a text also adds fields, but to few rows, and with a space after it.
    """
    last = len(header) - 1
    longer = [row for row in rows if any(row[last + 1 :])]
    if last < 2 or not header[last] or 2 * len(longer) <= len(rows):
        return False
    spaced = f"{delimiter} "
    if spaced not in lines[0] and any(spaced in line for line in lines[1:100]):
        return False
    if re.search(r"(?i)(s|list|vector|embedding)\W*$", header[last]) and not is_series(header[1:]):
        return True
    numbers = all(is_number(field) for row in longer[:50] for field in row[last:][:50] if field)
    if not numbers or len(set(map(len, rows))) > 1:
        return False
    # One more field of digits is more likely the rest of a number with a decimal comma.
    return len(rows[0]) > last + 2 or any("." in row[last] for row in rows)


def _spread_title(header: list[str], width: int, origin: Origin) -> list[str]:
    *titles, last = header
    spread = [f"{last}_{number}" for number in range(1, width - len(titles) + 1)]
    origin.note(
        f"the title {shown(last)} stands over {len(spread):,} columns, "
        f"here called {shown(spread[0])} and so on."
    )
    return [*titles, *spread]


def _doubt(origin: Origin, top: Record, verdict: Verdict) -> str:
    guess = "a header; if it is not, use --no-header"
    if not verdict.header:
        guess = "data; if it is a header, use --header"
    return f"took {origin.unit} {top.line + 1} ({listing(top.fields, 3)}) as {guess}."


def _take_comments(lines: list[str], delimiter: str, options: Options) -> list[str]:
    """Blank the comments at the top, and return the fields of the last.

    `#7,C` is a row and `#user,item` a header, unless a comment or a plain header follows.
    """
    rows = sampled([line if not COMMENT.match(line) else "" for line in lines], delimiter, 50)
    width = usual_width(rows or sampled(lines, delimiter, 50))[0]
    below = [row.fields for row in rows[1:]]
    headed = bool(rows) and is_plain_header(rows[0].fields, below)
    last: list[str] = []
    for index, line in enumerate(lines):
        if mark := COMMENT.match(line):
            fields = sampled([line], delimiter, 1)[0].fields
            glued = line[mark.end() : mark.end() + 1].strip() and len(mark[1]) == 1
            numbered = is_spaced(delimiter) and rows and all_numbers(rows)
            if glued and len(fields) == width and not (headed or numbered):
                break
            uncommented = sampled([line[mark.end() :]], delimiter, 1)
            last = uncommented[0].fields if uncommented else last
            lines[index] = ""
        elif line.strip():
            break
    return last


def _commented_header(fields: list[str], width: int, options: Options) -> list[str] | None:
    fits = len(fields) == width and options.header is None
    return (
        fields
        if fits and (names_a_column(fields, options) or is_plain_header(fields, []))
        else None
    )


def _first_row(rows: list[Record], width: int, delimiter: str, options: Options) -> int:
    """Pass over the titles above a table."""
    fields = [row.fields for row in rows]
    tops = range(min(_TITLES, len(rows)))
    start = next((k for k in tops if not _is_title(fields, k, width, delimiter)), 0)
    if options.header is False:
        return start
    full = [k for k in tops if k >= start and len(fields[k]) >= width]
    named = [k for k in full if names_a_column(fields[k], options)]
    # Split at spaces, a header with one title for several columns would pass for a line of prose.
    short = (k for k in range(start) if len(fields[k]) > 2 and is_spaced(delimiter))
    if named := named or [k for k in short if names_a_column(fields[k], options)][-1:]:
        return named[0]
    if judge(fields[start], fields[start + 1 :], options) == Verdict(False, True) and start in full:
        return start
    for k in full:
        if is_plain_header(fields[k], fields[k + 1 :]):
            return k
    for k in full[:5]:  # a gap, and then a header
        gap = k > start and rows[k].line > rows[k - 1].end and k + 1 < len(rows)
        if gap and judge(fields[k], fields[k + 1 :], options) == Verdict(True, True):
            return k
    return start


def _is_title(rows: list[list[str]], k: int, width: int, delimiter: str) -> bool:
    row, last = rows[k], rows[-1]
    if sum(map(bool, row)) == 1 and width > 1:
        return bool(row[0]) or not last[0] or width > 2  # ",weight" is a header
    if is_spaced(delimiter) and len(row) != width and not all(map(is_number, row[:2])):
        below = rows[k + 1 :]
        if _has_row_names(row, below, width) and not is_plain_header(below[0], below[1:]):
            return False
        return all(len(other) == width for other in below[_TITLES:]) and _is_prose(row, below)
    return False


def _is_prose(row: list[str], below: list[list[str]]) -> bool:
    """A line of words is no row with a space in an id, if other rows start or end as it does."""
    return not any(other[0] == row[0] or other[-1] == row[-1] for other in below)


def _has_row_names(header: list[str], rows: list[list[str]], width: int) -> bool:
    """R writes no title above its row names."""
    names = {row[0] for row in rows if len(row) == width}
    return len(header) == width - 1 > 1 and len(names) == len(rows) > 0 and any(r[-1] for r in rows)
