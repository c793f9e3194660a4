"""A table of texts from any source, and the choice of its columns."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bicrest.model.errors import InputError, counted, listing, shown
from bicrest.model.texts import Texts
from bicrest.readers.options import Column
from bicrest.readers.table.titles import names_a_measure, names_ids

Lines = NDArray[np.int64]

LIST_MARK = "\x1f"  # parts the values of a cell that holds a list
NOT_CALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its result


@dataclass(frozen=True)
class Batch:
    """Some rows: where each stands in its source, and the columns that were asked for, trimmed."""

    lines: Lines
    columns: list[Texts]

    def pick(self, which: NDArray[Any]) -> "Batch":
        return Batch(self.lines[which], [column.pick(which) for column in self.columns])


@dataclass
class Origin:
    """What messages and `bicrest info` say about a source."""

    name: str
    unit: str = "line"
    decimal: str | None = "."  # the mark that its numbers likely use; "?" if either may surprise
    typed: set[str] = field(default_factory=set)  # columns of true numbers, spelled with a point
    notes: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
    # In a folder of parts the lines count on: each part's name, and the number before its first.
    parts: list[tuple[str, int]] = field(default_factory=list)
    # A sheet's cells of error: the first row of each, by its column and text.
    errors: dict[tuple[int, str], int] = field(default_factory=dict)

    def note(self, text: str) -> None:
        self.notes.append(f"{PurePath(self.name).name}: {text}")

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.name}, {self.place(line)}: {message}")

    def place(self, line: int) -> str:
        if not self.parts:
            return f"{self.unit} {line}"
        name, before = self.parts[bisect_left(self.parts, line, key=lambda part: part[1]) - 1]
        return f"{self.unit} {line - before} of {name}"


@dataclass
class RowCount:
    """Counts the rows that one note is about."""

    count: int = 0
    first: int = 0

    def add(self, lines: Sequence[int] | Lines) -> None:
        if len(lines) and not self.count:
            self.first = int(lines[0])
        self.count += len(lines)

    def report(self, origin: Origin, template: str, advice: str = "") -> None:
        if self.count:
            where = f"{'' if self.count == 1 else 'first at '}{origin.place(self.first)}"
            what = template.format(rows=counted(self.count, "row"))
            origin.note(f"{what} ({where}). {advice}".rstrip())


@dataclass(frozen=True)
class Table:
    """`sample` holds the first rows. `batches` reads the given columns of all rows, once."""

    origin: Origin
    header: list[str] | None
    width: int
    sample: list[list[str]]
    batches: Callable[[Sequence[int]], Iterator[Batch]]
    margin: int = 0  # a sheet's empty columns on the left, which count in a column's number
    index: tuple[int, ...] = ()  # the columns that were a pandas frame's index
    pivoted: bool = False  # whether the source says that its titles are ids
    lists: tuple[int, ...] = ()  # the columns whose cells hold lists
    above: tuple[str, ...] = ()  # the last row that was skipped above the table
    # Columns of numbers or times that a condition can have unspelled: each gives a Polars Series
    # of its values at some ascending lines.
    stored: Mapping[int, Callable[[Lines], Any]] = field(default_factory=dict)
    # Refuses a header whose bytes are in doubt, once its titles are ids or one cannot be found.
    check_titles: Callable[[], None] = lambda: None

    def number(self, column: int) -> int:
        return column + 1 + self.margin

    def title(self, column: int) -> str:
        return (self.header and self.header[column]) or f"column {self.number(column)}"

    def sampled(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.sample]

    def find(self, name: str) -> list[int]:
        """Return the columns of this name, or else those that differ only in case and spacing."""
        header = self.header or []
        same = [k for k, title in enumerate(header) if title == name]
        return same or [k for k, title in enumerate(header) if folded(title) == folded(name)]

    def column(self, wanted: Column) -> int:
        """Return the position of a column, given its name or its number from 1."""
        name = str(wanted)
        found = self.find(name)
        if len(found) == 1:
            return found[0]
        if found:
            numbers = " or ".join(str(self.number(k)) for k in found[:5])
            raise InputError(
                f"{self.origin.name} has several columns named {shown(name)}. "
                f"Give the number instead: {numbers}."
            )
        if re.fullmatch("[0-9]{1,9}", name) and 1 <= int(name) <= self.margin + self.width:
            if int(name) <= self.margin:
                raise InputError(
                    f"{self.origin.name}: column {name} is empty. Numbers count from column A, "
                    f"so the table starts at {self.number(0)}."
                )
            return int(name) - 1 - self.margin
        self.check_titles()
        numbers = f"from {self.number(0)} to {self.number(self.width - 1)}"
        choice = (
            f"Its columns are {listing(self.header, 30)}."
            if self.header
            else f"It has no header, so give a number {numbers}, or use --header."
        )
        raise InputError(f"{self.origin.name} has no column {shown(name)}. {choice}")

    def filled_columns(self) -> list[int]:
        """Leave out a spreadsheet's empty margins, and the row numbers that pandas and R write."""
        if self.index:
            others = replace(self, index=()).filled_columns()
            others = [k for k in others if k not in self.index]
            return [*self.index, *others] if self._index_leads(others) else [*others, *self.index]
        named = self.header or [""] * self.width
        columns = [k for k in range(self.width) if named[k] or any(self.sampled(k))]
        if self.header and len(columns) > 2 and named[columns[0]] in ("", "Unnamed: 0", "#"):
            numbers = self.sampled(columns[0])
            if all(map(str.isdecimal, numbers)) and len(set(numbers)) == len(numbers):
                return columns[1:]
        return columns if len(columns) > 1 else list(range(self.width))

    def _index_leads(self, others: list[int]) -> bool:
        """An index is the first id unless the columns hold both, as beside a row's own key."""
        titles = [self.title(k) for k in others[:2]]
        if len(others) < 2:
            return True
        if len(self.index) > 1:
            return not all(map(names_ids, titles))
        labels = self.sampled(self.index[0])
        is_id = len(set(labels)) < len(labels) or names_ids(self.title(self.index[0]))
        return is_id and names_a_measure(titles[1])


def folded(name: str) -> str:
    return re.sub(r"[\s_]+", "", name).casefold()
