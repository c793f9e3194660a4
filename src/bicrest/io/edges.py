"""What every reader returns, and the reader for tables with one edge on each row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from bicrest.io.cells import Cells, gather
from bicrest.io.lookalikes import note_lookalikes
from bicrest.io.options import Options
from bicrest.io.table import Batch, Origin, Table, Tally, folded
from bicrest.model.errors import InputError, shown
from bicrest.model.layer import Layer
from bicrest.model.network import Mask
from bicrest.model.query import LAYERS
from bicrest.model.rows import Rows

VALUE = "value"  # the only column of a format that gives each edge one number


@dataclass
class Edges:
    """`values` holds the columns in `Options.values`, by the names that asked for them.

    A graph's vertex attribute is in `vertex_values` instead, as one column for each layer.
    """

    origin: Origin
    rows: Rows
    values: dict[str, Cells] = field(default_factory=dict)
    vertex_values: dict[str, list[Cells]] = field(default_factory=dict)

    def keep(self, kept: Mask) -> None:
        """Drop the other rows, and the vertices that are then in none."""
        if not kept.all():
            self.rows.ends = [ends[kept] for ends in self.rows.ends]
            self.values = {name: cells.pick(kept) for name, cells in self.values.items()}
        self.rows.drop_isolated()


def single_values(origin: Origin, options: Options, cells: Cells | None) -> dict[str, Cells]:
    """Offer `cells` as the column `value`, for a format that has no columns to choose from."""
    kind = origin.facts["format"]
    if options.upper is not None or options.lower is not None:
        raise InputError(
            f"{origin.name} is in {kind} format, which fixes its layers. "
            "Leave out --upper and --lower."
        )
    for name in options.values:
        if cells is None or folded(name) not in (VALUE, "weight", "3"):
            remedy = f"Its entries are the column {VALUE!r}" if cells else "It holds no values"
            raise InputError(f"{origin.name} has no column {shown(name)}. {remedy}.")
    return dict.fromkeys(options.values, cells) if cells else {}


def id_columns(table: Table, options: Options) -> list[int]:
    """Return the upper and the lower column: the first two, where none are named."""
    origin = table.origin
    if table.width < 2:
        first = (table.header or table.sample[0] or [""])[0]
        raise InputError(
            f"{origin.name} has one column, starting {shown(first)}, but an edge needs two ids. "
            "If something parts them, name it with --delimiter."
        )
    given = [
        None if name is None else table.column(name) for name in (options.upper, options.lower)
    ]
    free = [k for k in table.filled_columns() if k not in given]
    several = len(free) > given.count(None) > 0
    columns = [free.pop(0) if k is None else k for k in given]
    upper, lower = (shown(table.title(k)) for k in columns)
    if columns[0] == columns[1]:
        raise InputError(f"--upper and --lower are both {upper}. Choose two different columns.")
    if table.header and (several or (given == [None, None] and columns != [0, 1])):
        origin.note(
            f"took {upper} as upper and {lower} as lower; --upper and --lower choose others."
        )
    return columns


def table_edges(table: Table, options: Options, columns: Sequence[int] | None = None) -> Edges:
    origin = table.origin
    columns = [*(columns or id_columns(table, options)), *map(table.column, options.values)]
    titles = [table.title(k) for k in columns]
    skipped = Tally()
    batches = _with_ids(table.batches(columns), skipped)
    upper, lower, *values = gather(origin, titles, batches, lines=bool(options.values))
    report_skipped(origin, skipped, titles)
    named = [bool(table.header and table.header[k]) for k in columns]
    layers = [
        Layer(cells.title if named[k] else LAYERS[k], cells.distinct)
        for k, cells in enumerate((upper, lower))
    ]
    for layer in layers:
        note_lookalikes(origin, layer)
    rows = Rows([upper.codes, lower.codes], layers)
    edges = Edges(origin, rows, dict(zip(options.values, values, strict=True)))
    if origin.facts.get("header"):
        _drop_repeated_headers(edges, upper, lower)
    elif options.header is None and origin.facts["format"] == "table" and table.sample:
        _drop_count_line(edges, table.sample[0])
    return edges


def report_skipped(origin: Origin, skipped: Tally, titles: Sequence[str]) -> None:
    skipped.report(origin, "skipped {rows} with an empty id")
    origin.facts |= {"upper_column": titles[0], "lower_column": titles[1]}
    origin.facts["rows_skipped"] = skipped.count


def _with_ids(batches: Iterator[Batch], skipped: Tally) -> Iterator[Batch]:
    for batch in batches:
        empty = batch.columns[0].empty | batch.columns[1].empty
        if empty.any():
            skipped.add(batch.lines[empty])
            batch = batch.pick(~empty)
        yield batch


def _drop_repeated_headers(edges: Edges, upper: Cells, lower: Cells) -> None:
    """Files that were joined end to end keep their headers."""
    above = upper.holding(upper.title)
    below = None if above is None else lower.holding(lower.title)
    if above is not None and below is not None and (repeated := above & below).any():
        edges.keep(~repeated)
        count = np.count_nonzero(repeated)
        edges.origin.note(f"skipped the header {count:,} more times.")


def _drop_count_line(edges: Edges, first: list[str]) -> None:
    """Drop a first row that gives the numbers of edges and of vertices in the rest.

    It must match both, so an edge is hardly ever taken for one; a tiny file could, by chance.
    """
    ends = edges.rows.ends
    if not all(text.isdecimal() and len(text) < 12 for text in first) or len(ends[0]) <= 20:
        return
    counts = sorted(map(int, first))
    if len(ends[0]) - 1 not in counts or edges.rows.layers[0].ids.find(first[0]) != 0:
        return
    uppers, lowers = (
        len(layer.ids) - (0 not in ends[side][1:]) for side, layer in enumerate(edges.rows.layers)
    )
    rows = len(ends[0]) - 1
    if counts in (sorted([rows, uppers + lowers]), sorted([rows, uppers, lowers])):
        edges.keep(np.arange(rows + 1) > 0)
        edges.origin.note(
            f"skipped the first row, {shown(' '.join(first))}, which counts "
            "the vertices and edges; --no-header keeps it."
        )
