"""Judge whether a row is a header, from the rows below it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import NamedTuple

from bicrest.readers.options import Options
from bicrest.readers.table.numerals import is_missing_word, is_number
from bicrest.readers.table.padding import filler_of
from bicrest.readers.table.table import folded
from bicrest.readers.table.titles import is_familiar, is_series

Row = Sequence[str]

_COLUMNS = 30  # that are looked at


class Verdict(NamedTuple):
    header: bool
    sure: bool


@dataclass
class _Cell:
    """A cell of the row in question, and the values in its column below."""

    text: str
    below: list[str]

    @cached_property
    def over_numbers(self) -> bool:
        given = [value for value in self.below[:100] if not is_missing_word(value)]
        return sum(map(is_number, given)) >= 0.9 * len(given) > 0

    @property
    def recurs(self) -> bool:
        return self.text in self.below

    @property
    def is_title(self) -> bool:
        """A word that titles are made of, over values that are not."""
        sample = self.below[:20]
        return is_familiar(self.text) and 2 * sum(map(is_familiar, sample)) <= len(sample)

    @property
    def fits(self) -> bool:
        return shape_of(self.text) in map(shape_of, self.below[:200])

    @property
    def novelty(self) -> float:
        """Estimate the chance that a value of this column occurs nowhere else in the sample."""
        once = sum(count == 1 for count in Counter(self.below).values())
        return (once + 1) / (len(self.below) + 1)


def names_a_column(row: Row, options: Options) -> bool:
    """A word in an expression may be a value that lacks its quotes, so all must be in the row."""
    cells = set(map(folded, row))
    if any(folded(name) in cells for name in options.named if name not in options.mentioned):
        return True
    return bool(options.mentioned) and cells.issuperset(map(folded, options.mentioned))


def is_plain_header(row: Row, below: Sequence[Row]) -> bool:
    """Whether the evidence is strong enough to pass over the rows above this one."""
    cells = _cells(row, below)
    if len(cells) < 2 or any(cell.recurs or is_number(cell.text) for cell in cells):
        return False
    return sum(cell.is_title or (cell.over_numbers and _is_word(cell.text)) for cell in cells) > 1


def is_list_header(row: Row, below: Sequence[Row]) -> bool:
    """Above lists, titles are familiar words or are numbered, and none of them is a value."""
    titles = [title for title in row if title]
    values = {value for other in below for value in other}
    if not row[0] and is_series(titles) and all(other[0].isdecimal() for other in below):
        return True
    counting = titles == [str(k) for k in range(len(titles))]
    if counting and filler_of(below) and all(len(r) == len(row) and r[0] != "0" for r in below):
        return True
    if not values or not values.isdisjoint(titles):
        return False
    shapes = {shape_of(value) for other in below for value in other[1:]}
    numbered = is_series(titles[1:]) and shape_of(titles[-1]) not in shapes
    counting = counting and not any(map(is_number, values))
    return numbered or counting or all(map(is_familiar, titles))


def judge(row: Row, below: Sequence[Row], options: Options) -> Verdict:
    """Weigh the kinds of evidence, strongest first."""
    if options.header is not None:
        return Verdict(options.header, True)
    cells = _cells(row, below)
    if names_a_column(row, options) or all(cell.is_title for cell in cells):
        return Verdict(True, True)
    if not options.known and _titles_a_pivot(row, below, cells[0]):
        return Verdict(True, True)
    if options.input_format == "matrix":
        return Verdict(not set(row[1:]) <= {"0", "1"} or not row[0], not is_number(row[0]))
    if options.known and row[0] and options.known(row[0]):
        return Verdict(False, True)
    spills = any(len(other) < len(row) and other[-1] == row[-1] != "" for other in below)
    recurs = spills or any(cell.recurs for cell in cells)
    if _has_empty_corner(row, below, cells) and (len(row) > 2 or options.known):
        return Verdict(True, not recurs)
    if recurs:
        return Verdict(False, True)
    return _by_kinds(row, cells) or _by_shapes(cells, len(below))


def _titles_a_pivot(row: Row, below: Sequence[Row], corner: _Cell) -> bool:
    """A word, and then numbered ids in rising order, perhaps with a total at the end."""
    ids = list(row[1:] if row[-1].isdecimal() else row[1:-1])
    if len(ids) < 3 or not below or not row[0] or not _is_word(row[0]) or corner.recurs:
        return False
    if not all(text.isdecimal() and len(text) < 20 for text in ids):
        return False
    numbers = list(map(int, ids))
    if numbers != sorted(set(numbers)) or len(set(corner.below)) < len(below):
        return False
    cells = [text for other in below[:20] for text in other[1:200]]
    gappy = 4 * sum(text in ("", "0", "0.0") for text in cells) >= len(cells)
    margins = below[-1][0] == row[-1] and not row[-1].isdecimal()
    titled = corner.is_title or (corner.over_numbers and row[0].isalpha())
    return gappy or margins or titled or len(ids) > 5


def _has_empty_corner(row: Row, below: Sequence[Row], cells: list[_Cell]) -> bool:
    """As a matrix has, or a table with row names. Its titles are all numbers, or none is."""
    kinds = {is_number(cell.text) for cell in cells}
    return not row[0] and len(kinds) == 1 and all(other[0] for other in below)


def _by_kinds(row: Row, cells: list[_Cell]) -> Verdict | None:
    """Words over numbers speak for a header, and numbers against one."""
    numbers = sum(is_number(cell.text) for cell in cells)
    titles = [cell.is_title or (cell.over_numbers and _is_word(cell.text)) for cell in cells]
    if any(titles) and numbers:
        return Verdict(cells[0].is_title or sum(titles) > numbers + 1, False)
    if any(titles):
        others = [cell for cell, title in zip(cells, titles, strict=True) if not title]
        return Verdict(True, sum(titles) > 1 or not any(cell.fits for cell in others))
    if list(row) == [str(k) for k in range(len(row))] and not all(c.over_numbers for c in cells):
        return Verdict(True, True)  # as pandas numbers columns that have no names
    return Verdict(False, True) if numbers else None


def _by_shapes(cells: list[_Cell], rows: int) -> Verdict:
    """In doubt the row is kept: an edge too many joins nothing else, but a lost one may matter."""
    if any(cell.fits and "9" in shape_of(cell.text) for cell in cells):
        return Verdict(False, True)
    if rows and not any(cell.fits for cell in cells):
        return Verdict(True, rows > 5)
    unlikely = prod(cell.novelty for cell in cells[:2]) < 0.05
    return Verdict(unlikely or (rows > 5 and not all(cell.fits for cell in cells)), False)


def _cells(row: Row, below: Sequence[Row]) -> list[_Cell]:
    others = [other for other in below if other != row]  # joined files repeat their header
    filled = [k for k, text in enumerate(row) if text][:_COLUMNS]
    return [_Cell(row[k], [r[k] for r in others if k < len(r) and r[k]]) for k in filled]


def _is_word(text: str) -> bool:
    return not is_number(text) and not is_missing_word(text) and text.lower() != "inf"


def shape_of(text: str) -> str:
    """Reduce "Item 42" to "Aa 9"."""
    kinds = (
        "9" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in text[:40]
    )
    return re.sub(r"(.)\1+", r"\1", "".join(kinds))
