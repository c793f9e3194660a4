"""Split a few lines into fields, in plain Python, however oddly they are quoted."""

import csv
import re
from collections.abc import Iterator
from functools import cache

from bicrest.readers.options import SPACES

WIDE_SPACES = "  "  # as a delimiter, a tab or two spaces and more: columns aligned by eye
BLANKS = " \t\n\xa0"
INSIDE = r'(?:[^"]|"")*+'  # the text of a quoted value
_QUOTED = f'"({INSIDE})"'
_ESCAPED = r'"(?:[^"\\]|\\[\s\S])*+"'
_LONGEST_ESCAPED = 200  # lines of one record
_SPACED = {
    SPACES: re.compile(rf"{_QUOTED}(?![^ \t])|([^ \t]+)"),
    WIDE_SPACES: re.compile(rf"{_QUOTED}(?![^ \t])|([^ \t]+(?: [^ \t]+)*)"),
}
_STAND_IN = "\0"  # for a delimiter of several characters; no text holds it


class Unclosed(Exception):
    """A quote opens in the record at this index, and is still open after the last line."""

    def __init__(self, index: int) -> None:
        self.index = index


def is_spaced(delimiter: str) -> bool:
    return delimiter in _SPACED


def records(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the index of each record's first line, and its fields, untrimmed."""
    if is_spaced(delimiter):
        for index, line in enumerate(lines):
            found = _SPACED[delimiter].findall(line)
            yield index, [bare or quoted.replace('""', '"') for quoted, bare in found]
    elif len(delimiter) > 1:
        for index, fields in records([s.replace(delimiter, _STAND_IN) for s in lines], _STAND_IN):
            yield index, [field.replace(_STAND_IN, delimiter) for field in fields]
    else:
        yield from _delimited(lines, delimiter)


def _delimited(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    ended = [(_unescaped(s, delimiter) if '\\"' in s else s) + "\n" for s in lines]
    index = 0
    while index < len(lines):
        first = index
        rest = map(ended.__getitem__, range(first, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            for fields in reader:
                yield index, fields
                index = first + reader.line_num
        except csv.Error as error:
            reread = _long_record if "field limit" in str(error) else _escaped_record
            if record := reread(lines, index, delimiter):
                yield index, record[1]
                index += record[0]
                continue
            if "end of data" in str(error):
                raise Unclosed(index) from None
            # The line that was at fault may itself start a good record, unless it is the first.
            end = max(index + 1, first + reader.line_num - 1)
            yield from ((k, loosely_split(lines[k], delimiter)) for k in range(index, end))
            index = end


def _unescaped(line: str, delimiter: str) -> str:
    """Double the quotes that a backslash escapes, unless the line is well quoted as it stands."""
    if _row(delimiter, _QUOTED).fullmatch(line) or not _row(delimiter, _ESCAPED).fullmatch(line):
        return line
    return re.sub(r"\\.", lambda pair: '""' if pair[0] == '\\"' else pair[0], line)


def _escaped_record(lines: list[str], index: int, delimiter: str) -> tuple[int, list[str]] | None:
    """Return the length and the fields of a record of several lines with escaped quotes."""
    if '"' not in lines[index]:
        return None
    ahead = lines[index : index + _LONGEST_ESCAPED]
    if not any('\\"' in line for line in ahead):
        return None
    found = _row(delimiter, _ESCAPED).match("\n".join(ahead))
    if not found or '\\"' not in found[0] or "\n" not in found[0]:
        return None
    reader = csv.reader([_unescaped(found[0], delimiter)], delimiter=delimiter)
    try:
        return found[0].count("\n") + 1, next(reader)
    except csv.Error:  # a field beyond the module's limit
        return None


def _long_record(lines: list[str], index: int, delimiter: str) -> tuple[int, list[str]] | None:
    """Return the length and the fields of a record with a value beyond the csv module's limit."""
    if lines[index].count('"') % 2 == 0:
        return 1, loosely_split(lines[index], delimiter)
    found = _row(delimiter, _QUOTED).match("\n".join(lines[index:]))
    if not found:
        return None
    return found[0].count("\n") + 1, loosely_split(found[0], delimiter)


@cache
def _row(delimiter: str, quoted: str) -> re.Pattern[str]:
    mark = re.escape(delimiter)
    field = rf'(?: *+{quoted} *+|[^"\n{mark}]*+)'
    return re.compile(rf"{field}(?:{mark}{field})*+(?![^\n])")


def loosely_split(line: str, delimiter: str) -> list[str]:
    """A field is quoted only if quotes enclose all of it. Any other quote is part of the text."""
    found = _loose_field(delimiter).findall(line + delimiter)
    return [bare or quoted.replace('""', '"') for quoted, bare in found]


@cache
def _loose_field(delimiter: str) -> re.Pattern[str]:
    mark = re.escape(delimiter)
    return re.compile(rf"(?: *+{_QUOTED} *+|(.*?)){mark}")
