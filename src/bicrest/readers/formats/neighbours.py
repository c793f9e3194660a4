"""Lists and baskets: a row holds all the neighbours of one upper vertex."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bicrest.model.errors import InputError, listing, shown
from bicrest.model.query import LAYERS
from bicrest.model.texts import Texts
from bicrest.readers.options import SPACES, Options
from bicrest.readers.source.decoding import Block, Text
from bicrest.readers.table.comment_titles import TITLE, has_comment_titles
from bicrest.readers.table.delimited import trimmed
from bicrest.readers.table.delimiters import sampled
from bicrest.readers.table.header import is_list_header
from bicrest.readers.table.layout import MAX_COLUMNS, delimiter_name, separator_hint
from bicrest.readers.table.padding import filler_of
from bicrest.readers.table.quoting import Unclosed, is_spaced, loosely_split, records
from bicrest.readers.table.table import LIST_MARK, Batch, Origin, RowCount, Table
from bicrest.readers.table.titles import is_familiar

_MARKS = ("\t", ";", "|", ",")
_COMMENT = re.compile(r"[#%]+(\s|$)|```\w*$")
_COMMENTS = re.compile(rb"(?m)^([#%]+([ \t].*)?|```\w*)$")
_TRIED = 200  # lines


def neighbour_table(text: Text, options: Options, origin: Origin) -> Table:
    """Return the edges of a text file of lists or baskets, as a table of two columns."""
    lines = ["" if _COMMENT.match(line) else line for line in text.opening[: 5 * _TRIED]]
    hint = separator_hint(lines)
    given = [line for line in lines if line.strip()][:_TRIED]
    if not given:
        raise InputError(f"{origin.name} is empty but for comments. It needs at least one row.")
    is_lists = options.input_format == "lists"
    after_id = _mark_after_id(given) if is_lists and not options.delimiter else None
    rests = [line.split(after_id, 1)[-1].strip() for line in given] if after_id else given
    delimiter = options.delimiter or hint or _guessed_delimiter(rests)
    if is_lists and has_comment_titles(text.opening, delimiter):
        origin.facts["delimiter"] = delimiter_name(delimiter)
        return _two_columns(text, origin, _below_comments(text, delimiter, origin))
    skip = _header_end(lines, delimiter, after_id, options, origin)
    titled = is_lists and _has_title_lines(lines[skip:], delimiter)
    origin.facts["delimiter"] = delimiter_name(delimiter)
    rows = [row.fields for row in sampled(lines[skip:], delimiter, 5 * _TRIED)]
    inner = inner_mark(rows) if is_lists and not (after_id or options.delimiter) else None
    # Under an empty corner stand the rows' numbers, as pandas writes them.
    above = sampled(lines[:skip], delimiter, 1)
    has_ids = is_lists or (bool(above) and not above[0].fields[0])
    cells = _all_cells(text, skip, delimiter, None if titled else after_id, origin)
    if titled:
        edges = _below_titles(cells)
    else:
        edges = _after_ids(cells, origin) if has_ids else _in_baskets(cells, skip)
        edges = _without_filler(edges, 1, filler_of(rows, ids=has_ids), origin)
    return _two_columns(text, origin, (_taken_apart(b, inner) for b in edges) if inner else edges)


def _two_columns(text: Text, origin: Origin, edges: Iterator[Batch]) -> Table:
    def batches(columns: Sequence[int]) -> Iterator[Batch]:
        for batch in edges:
            yield Batch(batch.lines, [batch.columns[column] for column in columns])
        origin.notes += text.notes
        origin.facts.setdefault("encoding", text.encoding or "utf-8")

    return Table(origin, list(LAYERS), 2, [], batches)


def _without_filler(
    edges: Iterator[Batch], column: int, filler: str | None, origin: Origin
) -> Iterator[Batch]:
    if filler is None:
        yield from edges
        return
    note_filler(filler, origin)
    for batch in edges:
        yield batch.pick(batch.columns[column].positions_in(Texts.of([filler])) < 0)


def note_filler(filler: str, origin: Origin) -> None:
    origin.note(f"took {shown(filler)} as the padding of shorter rows, not as a neighbour.")


def filler_in(table: Table, neighbours: list[int]) -> str | None:
    """Find the padding in a typed table's columns of neighbours, or in its column of lists."""
    rows = zip(*map(table.sampled, neighbours), strict=True)
    return filler_of([LIST_MARK.join(row).split(LIST_MARK) for row in rows])


def _guessed_delimiter(lines: list[str]) -> str:
    """Rows have no common width to go by. Take the mark on the most lines, spaces in the end."""
    bare = [re.sub(r'"[^"]*"', "_", line).strip() for line in lines]
    counts = {mark: sum(mark in line for line in bare) for mark in _MARKS}
    best = max(counts, key=counts.__getitem__)
    spaced = sum(" " in line for line in bare)
    if best == "\t" and all(re.fullmatch(r"[0-9 \t]*", line) for line in bare[1:]):
        return SPACES
    return best if counts[best] and 5 * counts[best] >= spaced else SPACES


def _mark_after_id(lines: list[str]) -> str | None:
    """Find the mark in `ann: tea, jam`, which parts the id from a list with another delimiter."""
    for mark in ("\t", ";", "|"):
        rests = [line.partition(mark)[2] for line in lines]
        if any(rests) and not any(mark in rest or '"' in rest for rest in rests):
            inner = any(other in rest for rest in rests for other in _MARKS)
            if inner and all(mark in line or "," not in line for line in lines):
                return mark
    return ":" if all(re.match(r'[^:",;|\t]+:(\s|$|[0-9]+[, ])', line) for line in lines) else None


def inner_mark(rows: list[list[str]]) -> str | None:
    """Find the mark in `ann,"tea|jam"`: lists of several lengths, whose values recur."""
    if len(rows) < 3 or any(len(row) > 2 for row in rows):
        return None
    if len({row[0] for row in rows}) < len(rows):
        return None
    for mark in ",;|":
        lists = [_values(row[1], mark) for row in rows if len(row) > 1]
        values = [value for values in lists for value in values]
        several = sum(len(values) > 1 for values in lists)
        varied = len(set(map(len, lists))) > 2 and 2 * several > len(lists)
        if varied and 4 * len(set(values)) < 3 * len(values):
            return mark
    return None


def _values(cell: str, mark: str) -> list[str]:
    """Also take the brackets and quotes off a list that Python or a database printed."""
    if cell[:1] + cell[-1:] in ("[]", "{}"):
        return [text for value in cell[1:-1].split(mark) if (text := value.strip(" '\""))]
    return [text for value in cell.split(mark) if (text := value.strip())]


def _taken_apart(edges: Batch, mark: str) -> Batch:
    lists = [_values(cell, mark) for cell in edges.columns[1].tolist()]
    rows = edges.pick(np.repeat(np.arange(len(lists)), list(map(len, lists))))
    return Batch(rows.lines, [rows.columns[0], Texts.of(v for values in lists for v in values)])


def _header_end(
    lines: list[str], delimiter: str, after_id: str | None, options: Options, origin: Origin
) -> int:
    """Return the number of lines above the first row."""
    if after_id:
        lines = [line.replace(after_id, delimiter, 1) for line in lines]
    rows = sampled(lines, delimiter, _TRIED)
    if not rows:
        return 0
    top, below = rows[0], [row.fields for row in rows[1:]]
    if options.header is None and is_list_header(top.fields, below):
        titles = listing(top.fields, 3)
        origin.note(
            f"took {origin.unit} {top.line + 1} ({titles}) as a header; if it is not, use "
            "--no-header."
        )
        return top.end
    return top.end if options.header else top.line


def _has_title_lines(lines: list[str], delimiter: str) -> bool:
    """Whether a line such as `17:` stands alone above the rows of that id."""
    rows = [row.fields for row in sampled(lines, delimiter, 2)]
    if len(rows) < 2 or any(rows[0][1:]):
        return False
    return rows[0][0].endswith(":") and ":" not in rows[1][0]


def _all_cells(
    text: Text, skip: int, delimiter: str, after_id: str | None, origin: Origin
) -> Iterator[Batch]:
    """Yield the cells of whole lines in one column, each with its line. Some may be empty."""
    comments = RowCount()
    for block in text.blocks(skip):
        data = block.data
        if any(mark in data for mark in b"#%`") and _COMMENTS.search(data):
            numbered = enumerate(block.lines(), block.line)
            comments.add([number for number, line in numbered if _COMMENT.match(line)])
            data = _COMMENTS.sub(b"", data)
        if after_id:
            first = rb"(?m)^([^\n%s]*)%s" % ((re.escape(after_id.encode()),) * 2)
            data = re.sub(first, rb"\1" + delimiter.encode(), data)
        block = replace(block, data=data)
        plain = b'"' not in data and len(delimiter.encode()) == 1
        cells = _split(block, delimiter) if plain else _unquoted(block, delimiter, origin)
        if len(cells.lines) > MAX_COLUMNS:
            lengths = np.bincount(cells.lines - block.line)
            if lengths.max() > MAX_COLUMNS:
                raise origin.error(
                    block.line + int(lengths.argmax()),
                    f"it has more than the limit of {MAX_COLUMNS:,} columns. "
                    "Put one edge on each row.",
                )
        if len(cells.lines):
            yield trimmed(cells)
    comments.report(origin, "skipped {rows} of comment")


def _split(block: Block, delimiter: str) -> Batch:
    data = np.frombuffer(block.data, np.uint8)
    parting = (data == 10) | (data == ord(delimiter))
    ends = np.flatnonzero(parting | (data == 9) if is_spaced(delimiter) else parting)
    starts = np.append(0, ends[:-1] + 1)
    closes = data[ends] == 10
    cells = Batch(block.line + np.cumsum(closes) - closes, [Texts(data, starts, ends)])
    return cells.pick(starts < ends) if is_spaced(delimiter) else cells


def _unquoted(block: Block, delimiter: str, origin: Origin) -> Batch:
    """A value has no line break here, so a stray quote can never swallow rows."""
    lines: list[int] = []
    cells: list[str] = []
    for number, line in enumerate(block.lines(), block.line):
        try:
            fields = [field for _, found in records([line], delimiter) for field in found]
        except Unclosed:
            if delimiter != "\t":
                raise origin.error(
                    number, "a quote opens and does not close on this line. Close it."
                ) from None
            fields = loosely_split(line, delimiter)
        lines += [number] * len(fields)
        cells += fields
    return Batch(np.array(lines, np.int64), [Texts.of(cells)])


def _firsts(lines: NDArray[np.int64]) -> NDArray[np.bool_]:
    return np.append(True, lines[1:] != lines[:-1])


def _after_ids(batches: Iterator[Batch], origin: Origin) -> Iterator[Batch]:
    for batch in batches:
        (cells,), firsts = batch.columns, _firsts(batch.lines)
        owners = np.flatnonzero(firsts)[np.cumsum(firsts) - 1]
        kept = ~firsts & ~cells.empty
        yield Batch(batch.lines[kept], [cells.pick(owners[kept]), cells.pick(kept)])


def _in_baskets(batches: Iterator[Batch], skip: int) -> Iterator[Batch]:
    for batch in batches:
        filled = batch.pick(~batch.columns[0].empty)
        yield Batch(filled.lines, [row_numbers(filled.lines - skip), *filled.columns])


def _below_titles(batches: Iterator[Batch]) -> Iterator[Batch]:
    title = ""
    for batch in batches:
        (cells,), firsts = batch.columns, _firsts(batch.lines)
        lengths = np.bincount(np.cumsum(firsts) - 1, ~cells.empty)
        rows = batch.pick(np.flatnonzero(firsts)[lengths > 0])
        (values,) = rows.columns
        if not len(values):
            continue
        heads = (values.data[values.ends - 1] == ord(":")) & (lengths[lengths > 0] == 1)
        titles = [title, *(text[:-1].strip() for text in values.pick(heads).tolist())]
        title = titles[-1]
        yield Batch(rows.lines, [Texts.of(titles).pick(np.cumsum(heads)), values]).pick(~heads)


def _below_comments(text: Text, delimiter: str, origin: Origin) -> Iterator[Batch]:
    """Join the first value of each row to the comment above it. A group may repeat a header."""
    title, header = "", None
    for block in text.blocks():
        lines, titles = block.lines(), []
        for k, line in enumerate(lines):
            if found := TITLE.fullmatch(line):
                title, lines[k] = found[1] or title, ""
            titles.append(title)
        rows = sampled(lines, delimiter, len(lines))
        if header is None and rows:
            header = rows[0].fields if all(map(is_familiar, rows[0].fields)) else []
        rows = [row for row in rows if row.fields != header]
        yield Batch(
            np.array([block.line + row.line for row in rows], np.int64),
            [Texts.of(titles[row.line] for row in rows), Texts.of(row.fields[0] for row in rows)],
        )
    origin.note("took each comment as an upper id, and the rows below it as its neighbours.")


def row_numbers(numbers: NDArray[np.int64]) -> Texts:
    distinct, codes = np.unique(numbers, return_inverse=True)
    return Texts.of(map(str, distinct.tolist())).pick(codes)


def neighbour_columns(table: Table, options: Options) -> tuple[int | None, list[int]]:
    """Return the column of upper ids, which baskets lack, and the columns of neighbours."""
    upper = None if options.upper is None else table.column(options.upper)
    others = [k for k in table.filled_columns() if k != upper]
    if upper is None and options.input_format == "lists":
        upper = next((k for k in [*table.index, *others] if k not in table.lists), 0)
    others = [k for k in others if k != upper and k not in table.index]
    if options.lower is not None:
        return upper, [table.column(options.lower)]
    if not others:
        raise InputError(f"{table.origin.name} has no column of neighbours. Check --input-format.")
    lists = [k for k in others if k in table.lists]
    if len(lists) > 1:
        titles = listing([table.title(k) for k in lists])
        raise InputError(f"{table.origin.name} has lists in {titles}. Choose one with --lower.")
    return upper, lists or others


def spread_titles(
    table: Table, upper: int | None, neighbours: list[int], others: list[int]
) -> list[str]:
    """Title the upper ids, the neighbours and the other columns, with one neighbour a row."""
    return [
        LAYERS[0] if upper is None else table.title(upper),
        table.title(neighbours[0]) if len(neighbours) == 1 else LAYERS[1],
        *map(table.title, others),
    ]


def one_neighbour_each(table: Table, options: Options) -> Table:
    """Spread a typed table's neighbours over rows. The other columns repeat beside them."""
    upper, neighbours = neighbour_columns(table, options)
    others = [k for k in range(table.width) if k != upper and k not in neighbours]

    filler = filler_in(table, neighbours)

    def batches(columns: Sequence[int]) -> Iterator[Batch]:
        return _without_filler(spread(columns), columns.index(1), filler, table.origin)

    def spread(columns: Sequence[int]) -> Iterator[Batch]:
        places = [upper, None, *others]
        beside = [k for column in columns if (k := places[column]) is not None]
        for batch in table.batches([*neighbours, *beside]):
            rows, cells = _elements(batch.columns[: len(neighbours)])
            rest = iter(batch.columns[len(neighbours) :])
            made = {0: row_numbers(batch.lines[rows])} if upper is None else {}
            made[1] = cells
            yield Batch(
                batch.lines[rows],
                [made[k] if k in made else next(rest).pick(rows) for k in columns],
            )

    titles = spread_titles(table, upper, neighbours, others)
    return Table(table.origin, titles, len(titles), [], batches)


def _elements(columns: list[Texts]) -> tuple[NDArray[np.int64], Texts]:
    """Return the values in some columns, with lists taken apart, and the row of each."""
    height = len(columns[0])
    cells = Texts.joined(columns)
    rows = np.tile(np.arange(height), len(columns))
    if (cells.data == ord(LIST_MARK)).any():
        lists = [text.split(LIST_MARK) for text in cells.tolist()]
        rows = np.repeat(rows, list(map(len, lists)))
        cells = Texts.of(value.strip() for values in lists for value in values)
    order = np.argsort(rows, kind="stable")
    order = order[~cells.empty[order]]
    return rows[order], cells.pick(order)
