"""Work out a text table's delimiter, and where its header and its rows begin."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from bicrest.io.delimited import Body
from bicrest.io.header import Verdict, is_plain_header, judge, names_a_column
from bicrest.io.numerals import is_number
from bicrest.io.options import DELIMITERS, SPACES, Options
from bicrest.io.records import BLANKS, WIDE_SPACES, Unclosed, is_spaced, loosely_split, records
from bicrest.io.table import Origin, Table
from bicrest.io.text import Text
from bicrest.model.errors import InputError, counted, listing, shown

_MARKS = ("\t", ";", "|", "::", ",")  # on a tie, the first is the least likely to be plain text
_SAMPLE = 1000  # rows
_TITLES = 30  # rows that may stand above a header
_DECIMALS = {",": ".", ";": ","}  # a spreadsheet's delimiter tells its decimal mark
_COMMENT = re.compile(r"\s*([#%]+|//)")
_HINT = re.compile(r'"?sep=(.)"?[;,\t]*', re.IGNORECASE)


class _Record(NamedTuple):
    line: int  # from 0
    end: int
    fields: list[str]


def text_table(text: Text, options: Options, origin: Origin) -> Table:
    lines = list(text.opening)
    delimiter = options.delimiter
    if hint := _HINT.fullmatch(lines[0].rstrip(" ")):
        delimiter, lines[0] = delimiter or hint[1], ""
    delimiter = delimiter or _delimiter_of(lines, options)
    comments = _take_comments(lines, delimiter, options)
    rows = _sampled(lines, delimiter, _SAMPLE)
    if not rows:
        raise InputError(f"{origin.name} is empty but for comments. It needs at least one row.")
    width = _usual_width(rows)[0]
    start = _first_row(rows, width, delimiter, options)
    if start:
        titles = f"{counted(start, origin.unit)} above the table"
        first = next(field for field in rows[0].fields if field)
        origin.note(f"skipped {titles}, starting {shown(first)}.")
    top, *rest = rows[start:]
    sample = [row.fields for row in rest]
    verdict = judge(top.fields, sample, options)
    header: list[str] | None = _aligned(top.fields, sample, width)
    if not verdict.header:
        header, sample = _commented_header(comments, width, options), [top.fields, *sample]
    if not verdict.sure and not options.known:
        origin.note(_doubt(origin, top, verdict))
    width = len(header) if header and not is_spaced(delimiter) else max(width, len(header or ()))
    numeric = is_spaced(delimiter) and all("".join(row[:2]).isdecimal() for row in sample)
    numeric = numeric and (not verdict.header or any(len(row) != width for row in sample))
    if numeric:
        width = max([width, *map(len, sample)])
    header = header and header + [""] * (width - len(header))
    body = Body(text, origin, top.end if verdict.header else top.line, delimiter, width, numeric)
    names = {mark: name for name, mark in DELIMITERS.items()} | {WIDE_SPACES: "wide spaces"}
    origin.decimal = _DECIMALS.get(delimiter)
    origin.facts |= {"delimiter": names.get(delimiter, delimiter), "header": verdict.header}
    return Table(origin, header, width, sample, body.batches)


def _doubt(origin: Origin, top: _Record, verdict: Verdict) -> str:
    guess = "a header; if it is not, use --no-header"
    if not verdict.header:
        guess = "data; if it is a header, use --header"
    return f"took {origin.unit} {top.line + 1} ({listing(top.fields, 3)}) as {guess}."


def _sampled(lines: list[str], delimiter: str, most: int) -> list[_Record]:
    """Return the first records that are not blank, trimmed."""
    rows = []
    try:
        for index, fields in records(lines, delimiter):
            end = index + 1 + sum(field.count("\n") for field in fields)
            if any(fields := [field.strip(BLANKS) for field in fields]):
                rows.append(_Record(index, end, fields))
            if len(rows) == most:
                break
    except Unclosed as unclosed:
        for index in range(unclosed.index, min(len(lines), unclosed.index + most - len(rows))):
            fields = [field.strip(BLANKS) for field in loosely_split(lines[index], delimiter)]
            rows += [_Record(index, index + 1, fields)] if any(fields) else []
    return rows


def _usual_width(rows: Sequence[_Record]) -> tuple[int, int]:
    """Return the most common number of fields above one, and how many rows have it."""
    counts = Counter(len(row.fields) for row in rows if len(row.fields) > 1)
    return counts.most_common(1)[0] if counts else (1, 0)


def _delimiter_of(lines: list[str], options: Options) -> str:
    """Choose the mark that gives most rows the same width. Spaces are plain text in doubt."""
    given = [line for line in lines if line.strip()]
    given = ([line for line in given if not _COMMENT.match(line)] or given)[:200]
    marks = [mark for mark in _MARKS if any(mark in line for line in given)]
    agreeing = {mark: _usual_width(_sampled(given, mark, 200))[1] for mark in marks}
    best = max(agreeing, key=agreeing.__getitem__, default=",")
    spaced = _sampled(given, SPACES, 200)
    by_spaces = _usual_width(spaced)[1]
    if agreeing.get(best) and 2 * agreeing[best] >= by_spaces:
        return SPACES if _are_spaced_numbers(given, spaced, best, options) else best
    aligned = _usual_width(_sampled(given, WIDE_SPACES, 200))[1]
    if aligned > by_spaces and not _all_numbers(spaced[1:]):
        return WIDE_SPACES
    return SPACES if by_spaces else best


def _all_numbers(rows: Sequence[_Record]) -> bool:
    return all(is_number(field) for row in rows for field in row.fields[:20])


def _are_spaced_numbers(
    lines: list[str], spaced: list[_Record], mark: str, options: Options
) -> bool:
    """Whether the tabs are just more space between numbers, or the commas are decimal commas."""
    if any(len(row.fields) < 2 for row in spaced):
        return False
    if mark == "\t":
        mixed = any(re.search(r"\d +\d", line) or "\t" not in line for line in lines[1:])
        grouped = all(is_number(field.strip()) for line in lines[1:] for field in line.split("\t"))
        return _all_numbers(spaced[1:]) and mixed and not grouped
    if mark != "," or _usual_width(spaced)[1] < len(spaced):
        return False
    if any("," in row.fields[0] for row in spaced):
        return False
    if not all(is_number(field) for row in spaced for field in row.fields if "," in field):
        return False
    known = options.known and options.known(spaced[-1].fields[0])
    return bool(known) or _all_numbers(spaced) or "," not in lines[0] or len(spaced[0].fields) > 2


def _take_comments(lines: list[str], delimiter: str, options: Options) -> list[str]:
    """Blank the comments at the top, and return the fields of the last.

    `#7,C` is a row and `#user,item` a header, unless a comment or a plain header follows.
    """
    rows = _sampled([line if not _COMMENT.match(line) else "" for line in lines], delimiter, 50)
    width = _usual_width(rows or _sampled(lines, delimiter, 50))[0]
    below = [row.fields for row in rows[1:]]
    headed = bool(rows) and is_plain_header(rows[0].fields, below)
    last: list[str] = []
    for index, line in enumerate(lines):
        if mark := _COMMENT.match(line):
            fields = _sampled([line], delimiter, 1)[0].fields
            glued = line[mark.end() : mark.end() + 1].strip() and len(mark[1]) == 1
            numbered = is_spaced(delimiter) and _all_numbers(rows)
            if glued and len(fields) == width and not (headed or numbered):
                break
            uncommented = _sampled([line[mark.end() :]], delimiter, 1)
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


def _first_row(rows: list[_Record], width: int, delimiter: str, options: Options) -> int:
    """Pass over the titles above a table."""
    fields = [row.fields for row in rows]
    tops = range(min(_TITLES, len(rows)))
    start = next((k for k in tops if not _is_title(fields, k, width, delimiter)), 0)
    if options.header is False:
        return start
    full = [k for k in tops if k >= start and len(fields[k]) >= width]
    named = [k for k in full if names_a_column(fields[k], options)]
    if named:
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


def _aligned(header: list[str], rows: list[list[str]], width: int) -> list[str]:
    return ["", *header] if _has_row_names(header, rows, width) else header
