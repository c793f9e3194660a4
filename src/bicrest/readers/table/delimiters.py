"""Try delimiters on a table's first lines, and choose one."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

from bicrest.readers.options import SPACES, Options
from bicrest.readers.table.numerals import is_number
from bicrest.readers.table.quoting import (
    BLANKS,
    INSIDE,
    WIDE_SPACES,
    Unclosed,
    loosely_split,
    records,
)

COMMENT = re.compile(r"\s*([#%]+|//(?= ))")
_MARKS = ("\t", ";", "|", "::", ",")  # on a tie, the first is the least likely to be plain text
_TRIED = 200  # lines
_OPENING = re.compile(rf'({"|".join(map(re.escape, _MARKS))}) *"{INSIDE}$')


class Record(NamedTuple):
    line: int  # from 0
    end: int
    fields: list[str]


def sampled(lines: list[str], delimiter: str, most: int) -> list[Record]:
    """Return the first records that are not blank, trimmed."""
    rows = []
    try:
        for index, fields in records(lines, delimiter):
            end = index + 1 + "".join(fields).count("\n")
            if any(fields := [field.strip(BLANKS) for field in fields]):
                rows.append(Record(index, end, fields))
            if len(rows) == most:
                break
    except Unclosed as unclosed:
        for index in range(unclosed.index, min(len(lines), unclosed.index + most - len(rows))):
            fields = [field.strip(BLANKS) for field in loosely_split(lines[index], delimiter)]
            rows += [Record(index, index + 1, fields)] if any(fields) else []
    return rows


def usual_width(rows: Sequence[Record]) -> tuple[int, int]:
    """Return the most common number of fields above one, and how many rows have it."""
    counts = Counter(len(row.fields) for row in rows if len(row.fields) > 1)
    return counts.most_common(1)[0] if counts else (1, 0)


def all_numbers(rows: Sequence[Record]) -> bool:
    return all(is_number(field) for row in rows for field in row.fields[:20])


def guess_delimiter(lines: list[str], options: Options) -> tuple[str, str | None]:
    """Return the mark that gives most rows the same width, and any other that does as well.

    Spaces are plain text in doubt, unless they part nearly all rows alike and many lack the mark.
    """
    filled = (line for line in _without_long_values(lines) if line.strip())
    given = list(islice((line for line in filled if not COMMENT.match(line)), _TRIED))
    given = given or [line for line in lines if line.strip()][:_TRIED]
    marks = [mark for mark in _MARKS if any(mark in line for line in given)]
    agreeing = {mark: _agreeing(sampled(given, mark, _TRIED)) for mark in marks}
    best = max(agreeing, key=agreeing.__getitem__, default=",")
    spaced = sampled(given, SPACES, _TRIED)
    by_spaces = usual_width(spaced)[1]
    marked = max(agreeing.get(best, 0), sum(best in line for line in given))
    is_spotty = by_spaces > 0.9 * len(given) > 1.3 * marked
    if not agreeing.get(best) or 2 * agreeing[best] < by_spaces or is_spotty:
        aligned = usual_width(sampled(given, WIDE_SPACES, _TRIED))[1]
        if aligned > by_spaces and not all_numbers(spaced[1:]):
            return WIDE_SPACES, None
        return SPACES if by_spaces else best, None
    if best == "\t" and _mixes_tabs_and_spaces(given, spaced):
        return SPACES, None
    if best == "," and by_spaces == len(spaced) and _has_decimal_commas(spaced):
        if "," not in given[0] or (options.known and options.known(spaced[-1].fields[0])):
            return SPACES, None
        return (SPACES, best) if len(spaced[0].fields) > 2 else (best, SPACES)
    rivals = (mark for mark in marks if mark != best and agreeing[mark] == agreeing[best])
    return best, next(rivals, None)


def _without_long_values(lines: list[str]) -> Iterator[str]:
    """Leave out the inner lines of a quoted value that runs past the lines tried.

    Those that hold the mark before the quote stay: they are rows, if the quote is a stray one.
    """
    index = 0
    while index < len(lines):
        mark = _mark_before_open_quote(lines[index]) if index < _TRIED else None
        inner = list(takewhile(re.compile(INSIDE).fullmatch, lines[index + 1 :])) if mark else []
        end = index + 1 + len(inner)
        if mark and end >= _TRIED and _parts_fields(mark, lines[:index], lines[end : end + 1]):
            inner = [line for line in inner if mark in line]
        closing = lines[end : end + 1] if mark else []
        yield from (lines[index], *inner, *closing)
        index = end + len(closing)


def _mark_before_open_quote(line: str) -> str | None:
    opening = _OPENING.search(line) if line.count('"') % 2 else None
    return opening[1] if opening else None


def _parts_fields(mark: str, above: list[str], closing: list[str]) -> bool:
    """Say whether nothing else could part the first row, or else the value ends as a field does."""
    first = next((line for line in above if line.strip() and not COMMENT.match(line)), "")
    if [other for other in (*_MARKS, " ") if other in first] == [mark]:
        return True
    return any(re.match(rf'{INSIDE}" *({re.escape(mark)}|$)', line) for line in closing)


def _agreeing(rows: list[Record]) -> int:
    """Count the lines in rows of the usual width. A quoted value may have many, with any marks."""
    width = usual_width(rows)[0]
    return sum(row.end - row.line for row in rows if len(row.fields) == width > 1)


def _mixes_tabs_and_spaces(lines: list[str], spaced: list[Record]) -> bool:
    """Between numbers a space parts fields too, unless it parts thousands."""
    cells = (cell.strip() for line in lines[1:] for cell in line.split("\t")[:20])
    if any(len(row.fields) < 2 for row in spaced) or not all_numbers(spaced[1:]):
        return False
    return any(cell and not is_number(cell) for cell in cells)


def _has_decimal_commas(spaced: list[Record]) -> bool:
    later = [field for row in spaced for field in row.fields[1:] if "," in field]
    if any("," in row.fields[0] for row in spaced):
        return False
    return all(is_number(field) and field[0] != "," for field in later)
