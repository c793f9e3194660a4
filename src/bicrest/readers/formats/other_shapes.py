"""Refuse a table whose rows are plainly not edges, and name the flag that reads it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from bicrest.model.errors import InputError, counted, shown
from bicrest.readers.edges import Edges
from bicrest.readers.formats.edge_table import id_columns
from bicrest.readers.formats.matrix_layout import rows_to_sample
from bicrest.readers.formats.neighbours import inner_mark
from bicrest.readers.options import Options
from bicrest.readers.table.header import shape_of
from bicrest.readers.table.numerals import is_number
from bicrest.readers.table.padding import NOTHING, filler_of
from bicrest.readers.table.table import Origin, Table
from bicrest.readers.table.titles import is_series

_PADDING = NOTHING | {""}
_AS_LISTS = "--input-format lists or baskets"
_AS_EDGES = "--input-format table"


def check_rows_are_edges(table: Table, options: Options) -> None:
    """Whoever names the columns has seen the table, and whoever names the format has decided."""
    if options.input_format == "table" or table.width < 2:
        return
    _check_no_group_titles(table)
    if not options.chooses_ids:
        _check_not_neighbours(table)
        _check_not_filled_up(table)
        _check_no_inner_lists(table)
        _check_no_spaced_titles(table)
    _check_no_outline(table, id_columns(replace(table, origin=Origin(table.origin.name)), options))


def _check_not_neighbours(table: Table) -> None:
    """Lists and baskets have rows of many lengths, and the same kind of value in every column."""
    rows = [_unpadded(row) for row in table.sample]
    lengths = {len(row) for row in rows}
    longer = sum(len(row) > 2 for row in rows)
    if longer < max(2, len(rows) // 10) or len(rows) < 3 or any("" in row for row in rows):
        return
    titles = [title for title in table.header or () if title]
    numbered = is_series(titles[1:])
    titled = not numbered and len(titles) >= max(lengths)
    if 10 * sum(len(set(row[1:])) < len(row) - 1 for row in rows) > len(rows):
        return
    later = [value for row in rows for value in row[2:]]
    first = {value for row in rows for value in row[:2]}
    shared = 2 * sum(value in first for value in later) > len(later)
    if any(map(is_number, later[:200])):
        alike = all(value.isdecimal() for row in rows for value in row[1:20])
        shared = shared and _overlaps(rows)
        listed = alike and not titled and len(lengths) >= (3 if shared else 6)
    elif titled:
        listed = shared and len(lengths) > 3
    else:
        listed = shared and (len(lengths) > 1 or max(lengths) > 3 or numbered)
        listed = listed or (len(lengths) >= 6 and len({*map(shape_of, later[:200])}) < 4)
    if listed:
        raise _like_lists(table, f"rows of up to {max(lengths)} values of one kind")


def _check_not_filled_up(table: Table) -> None:
    """Padded with a value such as 0, lists are all of one length.

    Counts beside an edge may also fall to 0. But they repeat in a row, and are fewer than ids.
    """
    titles = [title for title in table.header or () if title]
    if table.width < 3 or (titles and not is_series(titles[1:])):
        return
    sample = table.sample[: rows_to_sample(table.width)]
    filler = filler_of(sample) or filler_of(sample, ids=True)
    if filler is None or (filler in NOTHING and any(row[-1] == filler for row in sample)):
        return  # last fields that are missing are common in edge tables
    rows = [[value for value in row if value != filler] for row in sample]
    if not _hold_ids(rows):
        return
    found = f"rows that {shown(filler)} fills up to one length"
    if 10 * sum(len(set(row[1:])) < len(row) - 1 for row in rows) <= len(rows):
        raise _like_lists(table, found)
    table.origin.note(f"it has {found}. If they list neighbours, use {_AS_LISTS}.")


def check_cells_are_no_lists(table: Table, options: Options) -> None:
    """Under `item1, item2`, padded lists of numbers look like a matrix whose gaps all come last."""
    titles = (table.header or [])[1:]
    if options.input_format or len(table.sample) < 5 or not is_series(titles) or table.index:
        return
    if titles[0].isdecimal() and titles[0] != "0":
        return
    sample = table.sample[: rows_to_sample(table.width)]
    cells = [[cell or "0" for cell in row[1:]] for row in sample]
    if (filler := filler_of(cells)) is None:
        return
    rows = [[cell for cell in row if cell != filler] for row in cells]
    lengths = list(map(len, rows))
    nested = sorted(lengths) in (lengths, lengths[::-1])  # as a sorted matrix may well be
    if not nested and _hold_ids(rows) and all(len(set(row)) == len(row) for row in rows):
        raise _like_lists(
            table,
            "numbers that all stand at one end of their rows",
            "--input-format matrix if the titles are ids",
        )


def _hold_ids(rows: list[list[str]]) -> bool:
    """Whether rows have many lengths, and their later values are like their first ones."""
    seconds = {row[1] for row in rows if len(row) > 1}
    later = {value for row in rows for value in row[2:]}
    if len(set(map(len, rows))) < 3 or 2 * len(later) < len(seconds):
        return False
    fractions = any("." in value.removesuffix(".0") and is_number(value) for value in later)
    return not fractions and not later.isdisjoint(value for row in rows for value in row[:2])


def _like_lists(
    table: Table, found: str, otherwise: str = f"{_AS_EDGES} if its first two values are an edge"
) -> InputError:
    return InputError(
        f"{table.origin.name} has {found}, like lists of neighbours. Use --input-format baskets "
        f"if a row holds only neighbours, --input-format lists if it starts with an id, or "
        f"{otherwise}."
    )


def _check_no_inner_lists(table: Table) -> None:
    plain = table.width == 2 and table.origin.facts.get("format") == "table"
    if plain and (mark := inner_mark(table.sample)):
        raise InputError(
            f"{table.origin.name} has a new id on each row, and beside it values parted by "
            f"{shown(mark)}. Use --input-format lists, or {_AS_EDGES} if each cell is one id."
        )


def _unpadded(row: list[str]) -> list[str]:
    end = len(row)
    while end and row[end - 1] in _PADDING:
        end -= 1
    return row[:end]


def _overlaps(rows: list[list[str]]) -> bool:
    """Ratings are small numbers, as ids may be, but a column of times shares nothing."""
    before = {value for row in rows for value in row[:3]}
    fourth = [row[3] for row in rows if len(row) > 3]
    return 2 * sum(value in before for value in fourth) >= len(fourth)


def _check_no_group_titles(table: Table) -> None:
    """In such a file a line names a film, and the rows below it hold only its raters."""
    rows = [[*table.above], *table.sample] if table.above and not table.header else table.sample
    lone = [k for k, row in enumerate(rows) if len(_unpadded(row)) == 1]
    heads = [k for k in lone if k + 1 < len(rows) and len(_unpadded(rows[k + 1])) > 1]
    if not heads or lone[0]:
        return
    titles = [rows[k][0] for k in heads]
    marked = all(title.endswith(":") for title in titles)
    if marked and (len(titles) > 1 or titles[0][:-1].isdecimal()):
        raise InputError(
            f"{table.origin.name} has lines such as {shown(titles[0])} that name an id for the "
            "rows below them. --input-format lists joins it to the first value of each such row. "
            f"{_AS_EDGES} skips those lines."
        )
    ids = {row[0] for row in rows if len(_unpadded(row)) > 1}
    unlike = {*map(shape_of, titles)}.isdisjoint(map(shape_of, ids))
    untitled = bool(table.above) and not table.header
    regular = len(titles) > 2 and len(heads) >= len(lone) - 1 and ids.isdisjoint(titles)
    if regular and (unlike or untitled):
        raise _like_titles(table, titles[0])


def _check_no_spaced_titles(table: Table) -> None:
    """Between rows of numbers that spaces part, a title such as `Film 7` passes for an edge."""
    if table.origin.facts.get("delimiter") != "space":
        return
    rows = [table.header, *table.sample] if table.header else table.sample
    heads = [k for k, row in enumerate(rows) if not row[0].isdecimal()]
    if len(heads) < 3 or heads[0] or len({rows[k][0] for k in heads}) > 1:
        return
    groups = [[row[0] for row in rows[a + 1 : b]] for a, b in pairwise(heads)]
    distinct = len({tuple(rows[k]) for k in heads}) == len(heads)
    if distinct and all(0 < len(set(ids)) == len(ids) for ids in groups):
        raise _like_titles(table, " ".join(rows[0]))


def _like_titles(table: Table, title: str) -> InputError:
    return InputError(
        f"{table.origin.name} has lines such as {shown(title)} that seem to name the rows below "
        f"them. Put that id on each of those rows, or read the file as it is with {_AS_EDGES}."
    )


def _check_no_outline(table: Table, columns: Sequence[int]) -> None:
    """In an outline, as a pivot table shows it, only the first row of a group has the id."""
    outer, inner = (table.sampled(column) for column in sorted(columns))
    given = [text for text in outer if text]
    blank = sum(not text and bool(other) for text, other in zip(outer, inner, strict=True))
    if blank < 4 or 5 * blank < 2 * len(outer) or not outer[0] or len(given) < 2:
        return
    pairs = list(zip(accumulate(map(bool, outer)), inner, strict=True))
    repeats = len(pairs) - len(set(pairs))  # a group of an outline lists each of its ids once
    if len(set(given)) == len(given) and len(set(inner)) < len(inner) and 20 * repeats <= blank:
        raise InputError(
            f"{table.origin.name}: {shown(table.title(min(columns)))} is empty on {blank:,} of "
            f"the first {len(outer):,} rows and never repeats, as if each id stood for the rows "
            f"below it too. Fill the ids down, or skip those rows with {_AS_EDGES}."
        )


def check_few_skipped(edges: Edges, options: Options) -> None:
    facts, kept = edges.origin.facts, len(edges.rows.ends[0])
    skipped = facts.get("rows_skipped", 0)
    if kept and skipped > max(kept, 4) and not (options.chooses_ids or options.input_format):
        raise InputError(
            f"{edges.origin.name}: {counted(skipped, 'row')} of {skipped + kept:,} have nothing in "
            f"{shown(facts['upper_column'])} or {shown(facts['lower_column'])}, so those may not "
            f"be the ids. Choose them with --upper and --lower, or keep these with {_AS_EDGES}."
        )
