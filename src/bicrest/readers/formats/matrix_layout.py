"""Tell an incidence table from an edge table, and its columns of labels from those of cells."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from bicrest.model.errors import InputError
from bicrest.readers.options import Options
from bicrest.readers.table.numerals import is_missing_word, is_nonzero, is_number
from bicrest.readers.table.table import Table, folded
from bicrest.readers.table.titles import (
    is_familiar,
    is_series,
    names_a_measure,
    names_ids,
    surely_names_ids,
)

_SAMPLED_CELLS = 20_000
_YES = frozenset(["x", "yes", "y", "true", "✓", "✔", "+", "*"])
_NO = frozenset(["no", "n", "false", "."])
_TICKS = {"", "0", "1", "0.0", "1.0", "x", "X", "True", "False", "TRUE", "FALSE"}
_ERROR = re.compile(r"#[A-Z/0]+[!?]")  # a spreadsheet's, such as #DIV/0!


@lru_cache(1024)
def presence(text: str) -> bool | None:
    """Say whether a cell stands for an edge, or None if it is no cell of a matrix."""
    if is_number(text):
        return is_nonzero(text)
    if text.lower() in _YES:
        return True
    return False if text.lower() in _NO or is_missing_word(text) else None


def _kinds(table: Table, column: int) -> list[bool | None]:
    """An error is in the place of a number, and is refused when the cells are read."""
    texts = table.sampled(column)
    return [presence("1" if text[:1] == "#" and _ERROR.match(text) else text) for text in texts]


def is_text(table: Table, column: int) -> bool:
    table = replace(table, sample=table.sample[:: 1 + len(table.sample) // 200])
    return 2 * _kinds(table, column).count(None) > len(table.sample)


def labels_and_cells(table: Table) -> tuple[list[int], list[int]]:
    """Return the columns of labels, the row ids first, and the columns of cells."""
    header = table.header or [""] * table.width
    used = [k for k in range(table.width) if header[k] or any(table.sampled(k))]
    labels = [*table.index, *(k for k in used if k not in table.index and is_text(table, k))]
    if table.header and used:
        labels = with_numbered_ids(table, labels, [k for k in used if k not in labels])
    if table.header and used and used[0] not in labels and _first_holds_ids(table, used[0], labels):
        labels.insert(0, used[0])
    counted = len(labels) > 1 and not header[labels[0]] and not is_text(table, labels[0])
    if counted and (surely_names_ids(header[labels[1]]) or not is_text(table, labels[1])):
        labels = [*labels[1:], labels[0]]  # the row numbers that pandas writes are not the ids
    return labels, sorted(set(used) - set(labels))


def _first_holds_ids(table: Table, first: int, labels: list[int]) -> bool:
    """Row ids may be numbers too, unless they repeat or have gaps as cells do."""
    title, ids = (table.header or [])[first], table.sampled(first)
    if table.index or (title and labels and surely_names_ids(table.title(labels[0]))):
        return not table.index and names_ids(title) and len(set(ids)) == len(ids) and "0" not in ids
    like_cells = set(ids) <= {"0", "1"} or "" in ids or "0" in ids[1:]
    return not title or not (like_cells or (bool(labels) and len(set(ids)) < len(ids)))


def with_numbered_ids(table: Table, labels: list[int], others: list[int]) -> list[int]:
    """Add the columns of numbers that are ids by their title, or stand out among ticks."""

    def distinct(column: int) -> bool:
        values = table.sampled(column)
        return len(set(values)) == len(values) and "" not in values and set(values) != {"0", "1"}

    found = [k for k in others if surely_names_ids(table.title(k)) and distinct(k)]
    if not found and not labels and len(table.sample) > 2:
        others = [k for k in others if (table.header or [])[k]]
        odd = (k for k in others if not set(table.sampled(k)) <= _TICKS)
        first, second = next(odd, None), next(odd, None)
        if first is not None and second is None and len(others) > 2 and distinct(first):
            large = all(len(value) > 1 for value in table.sampled(first))
            found = [first] if large and not _counts_ticks(table, first, others) else []
    if table.index:
        return [*labels, *found]
    return sorted([*labels, *found])


def _counts_ticks(table: Table, column: int, columns: list[int]) -> bool:
    rows = (row + [""] * table.width for row in table.sample[:20])
    return all(row[column] == str(sum(bool(presence(row[k])) for k in columns) - 1) for row in rows)


def is_matrix(table: Table, options: Options, repeats: Callable[[int], bool] | None = None) -> bool:
    """Follow the flags. Without any, judge by the first rows, and note a matrix.

    A source that is all in memory can also tell whether a whole column `repeats` a value.
    """
    if options.input_format == "matrix":
        return True
    chosen = options.lower is not None or (options.upper is not None and not table.pivoted)
    if options.input_format == "table" or chosen:
        return False
    if not _has_numbered_titles(table) and not _looks_like_matrix(table):
        if options.upper is None and _may_be_matrix(table):
            table.origin.note(
                "each row has a new id and numbers of one size. If the titles are ids too, use "
                "--input-format matrix."
            )
        return False
    if repeats:
        labels, columns = labels_and_cells(table)
        if labels and not _all_ticks(table, columns) and repeats(labels[0]):
            return False
    table.origin.note(
        "read as a matrix of upper rows and lower columns; "
        "--input-format table reads one edge from each row."
    )
    return True


def rows_to_sample(width: int) -> int:
    """Return fewer rows for a wider table, so that a look at all their cells stays quick."""
    return 2 + _SAMPLED_CELLS // max(width, 1)


def _beside_new_ids(table: Table) -> list[int]:
    """Return the other columns, if the first has a new id on each row and they hold numbers."""
    if not table.header or table.width < 3 or len(table.sample) < 2 or len(table.index) > 1:
        return []
    label = (*table.index, 0)[0]
    ids, columns = table.sampled(label), [k for k in range(table.width) if k != label]
    if len(set(ids)) < len(ids) or is_number(table.header[label]):
        return []
    if any(not table.header[k] or is_familiar(table.header[k]) for k in columns):
        return []
    table = replace(table, sample=table.sample[: rows_to_sample(table.width)])
    cells = (text for k in columns for text in table.sampled(k))
    return columns if all(not text or is_number(text) for text in cells) else []


def _has_numbered_titles(table: Table) -> bool:
    """No edge table has numbers for titles, unless pandas counted them and its rows from 0."""
    header, label = table.header or [], (*table.index, 0)[0]
    titles = [title for k, title in enumerate(header) if k != label]
    if not all(map(str.isdecimal, titles)) or not _beside_new_ids(table):
        return False
    return "0" not in (titles[0], "" if header[label] else table.sampled(label)[0])


def _may_be_matrix(table: Table) -> bool:
    columns = _beside_new_ids(table)[:20]
    greatest = [max(map(_size, table.sampled(k)[:100])) for k in columns]
    return bool(columns) and max(greatest) <= 5 * min(greatest)


def _looks_like_matrix(table: Table) -> bool:
    """Distinct labels, and cells with many gaps. An edge table's columns of numbers have few."""
    if table.pivoted and not table.header:
        return True
    if table.width < 3 or not table.sample:
        return False
    if not table.header:
        return _is_binary(table)
    filled = table.filled_columns()
    if _starts_with_two_ids(table, [k for k in filled if k not in table.index]):
        return False
    corner = table.header[(table.index or filled)[0]]
    corner_is_empty = table.pivoted or not corner or corner == "__index_level_0__"
    table = replace(table, sample=table.sample[: rows_to_sample(table.width)])
    labels, columns = labels_and_cells(table)
    if not labels:
        return _is_binary(table)
    if len(columns) < max(2, len(labels)) or len(table.index) > 1:
        return False
    ids = table.sampled(labels[0])
    if len(labels) == 1 and len(ids) > 4 and _all_ticks(table, columns):
        return True  # even if ids repeat, as in the dummies of an edge table
    cells = [kind for column in columns for kind in _kinds(table, column)]
    if len(set(ids)) < 0.9 * len(ids) or cells.count(None) > 1 + len(cells) // 20:
        return False
    if len(columns) >= 8 and 2 * cells.count(False) > len(cells):
        return corner_is_empty or not folded(table.title(columns[0])).endswith("id")
    if labels[0] + 1 in labels or (table.index and len(labels) > 1):
        return False  # as in an edge table, whose ids they could be
    if corner_is_empty:
        return True
    if _are_attributes(table, labels, columns):
        return False
    if 4 * cells.count(False) >= len(cells) and _is_no_id(table, columns[0]):
        return True
    plain = len(labels) == 1 and len(set(ids)) == len(ids)
    return plain and _is_full_matrix(table, labels[0], columns, cells)


def _all_ticks(table: Table, columns: list[int]) -> bool:
    if len(columns) < 3 or names_ids(table.title(columns[0])):
        return False
    return all(set(table.sampled(column)) <= _TICKS for column in columns)


def _are_attributes(table: Table, labels: list[int], columns: list[int]) -> bool:
    """Whether a few columns of numbers are an id and its measures, rather than of one kind."""
    measures = [k for k in columns if names_a_measure(table.title(k))]
    if any(k != columns[-1] and not set(table.sampled(k)) <= _TICKS for k in measures):
        return True
    if table.origin.facts.get("format") != "data frame":
        return False
    # Whoever builds a frame of edges has its columns of numbers, and a pivot says what it is.
    ticks = [set(table.sampled(column)) <= _TICKS for column in columns]
    if all(ticks[:-1]) and (ticks[-1] or len(ticks) > 2):
        return False
    sizes = [size for k in columns if (size := max(map(_size, table.sampled(k))))] or [1]
    return len(columns) < 3 or len(labels) > 1 or bool(measures) or max(sizes) > 100 * min(sizes)


def _is_binary(table: Table) -> bool:
    """As edges, zeros and ones could fill only a graph of four."""
    binary = all(set(row) <= {"0", "1"} for row in table.sample)
    return binary and (table.width > 4 or len(table.sample) > 4)


def _starts_with_two_ids(table: Table, columns: list[int]) -> bool:
    if len(columns) < 2 or not (table.header or [])[columns[0]]:
        return False
    first, second = map(table.title, columns[:2])
    if table.index and table.pivoted:
        return False
    if surely_names_ids(second) and second.lower().endswith("id"):
        return True
    if not (names_ids(first) and names_ids(second)):
        return False
    kinds = _kinds(table, columns[1])
    like_cells = set(table.sampled(columns[1])) <= _TICKS or 4 * kinds.count(False) >= len(kinds)
    return bool(table.index) or not like_cells


def _is_no_id(table: Table, column: int) -> bool:
    kinds = _kinds(table, column)
    if folded(table.title(column)).endswith("id"):
        return False
    return set(table.sampled(column)) <= {"0", "1", ""} or 4 * kinds.count(False) >= len(kinds)


def _is_full_matrix(table: Table, label: int, columns: list[int], cells: list[bool | None]) -> bool:
    """With few gaps it shows in numbers of one size, under titles that no edge table has.

    As edges, its rows would give each upper vertex a single neighbour.
    """
    titles = [table.title(column) for column in columns]
    if len(titles) < 3 or len(table.sample) < 3 or is_series([table.title(label), *titles]):
        return False
    values = [[_size(text) for text in table.sampled(column)] for column in columns]
    last = [column[-1] for column in values]
    across = all(abs(sum(row) - 2 * row[-1]) < 0.01 < row[-1] for row in zip(*values, strict=True))
    down = all(abs(sum(column) - 2 * column[-1]) < 0.01 for column in values) and all(last)
    if (across or down) and not any(map(is_familiar, titles[:-1])):
        return True
    if titles[-1] == table.sampled(label)[-1] and not is_number(titles[-1]):
        return True  # margins of another kind
    if any(map(is_familiar, titles)) or any(len(t) < 2 and t.isalpha() for t in titles):
        return False
    greatest = [most for column in values if (most := max(column))]
    if not greatest or max(greatest) > 20 * min(greatest):
        return False
    gappy = 10 * cells.count(False) >= len(cells)
    if is_series(titles[:-1]) or len(titles) > 5:
        return True
    if any(set(table.sampled(k)) == {"0", "1"} for k in columns):
        return False  # a flag among other numbers
    if gappy and _has_gap(table, columns[:2]):
        return True
    if len(table.sample) < 4 or not (is_text(table, label) or names_ids(table.title(label))):
        return False
    raise InputError(
        f"{table.origin.name} has a new id on each row and numbers of one kind beside it, as a "
        "matrix has. Use --input-format matrix, or choose the ids of an edge table with --upper "
        "and --lower."
    )


def _has_gap(table: Table, columns: list[int]) -> bool:
    return any(False in _kinds(table, column) for column in columns)


def _size(text: str) -> float:
    try:
        return (
            abs(float(text.replace(",", "."))) if is_number(text) else float(bool(presence(text)))
        )
    except ValueError:
        return 0
