"""Read a data frame in the shape that it has: edges, a matrix, lists or baskets."""

from dataclasses import replace
from typing import Any

import polars as pl

from bicrest.model.errors import InputError
from bicrest.readers.edges import Edges
from bicrest.readers.format_names import NEIGHBOUR_FORMATS
from bicrest.readers.formats.frame_matrix import frame_matrix_edges
from bicrest.readers.formats.frame_table import Frame, is_pandas
from bicrest.readers.formats.frames import frame_edges
from bicrest.readers.formats.matrix_layout import is_matrix
from bicrest.readers.formats.neighbours import (
    filler_in,
    neighbour_columns,
    note_filler,
    spread_titles,
)
from bicrest.readers.formats.other_shapes import (
    check_cells_are_no_lists,
    check_few_skipped,
    check_rows_are_edges,
)
from bicrest.readers.formats.totals import drop_total_row
from bicrest.readers.options import Options
from bicrest.readers.table.table import Origin


def any_frame_edges(source: Any, options: Options, origin: Origin) -> Edges:
    frame = Frame.of(source, options, origin)
    if options.input_format in NEIGHBOUR_FORMATS:
        spread = _one_neighbour_each(frame, options)
        options = replace(options, upper=1, lower=2)
        return frame_edges(Frame.of(spread, options, origin), options)
    if is_matrix(frame.table, options, frame.repeats):
        check_cells_are_no_lists(frame.table, options)
        return frame_matrix_edges(frame, options)
    if frame.table.width < 2:
        raise InputError("The table needs two columns: an upper id and a lower id.")
    check_rows_are_edges(frame.table, options)
    edges = frame_edges(frame, options)
    check_few_skipped(edges, options)
    drop_total_row(edges)
    return edges


def _one_neighbour_each(frame: Frame, options: Options) -> Any:
    """Return a frame of the upper ids, the neighbours, and the other columns repeated."""
    table = frame.table
    upper, neighbours = neighbour_columns(table, options)
    others = [k for k in range(table.width) if k != upper and k not in neighbours]
    titles = spread_titles(table, upper, neighbours, others)
    if (filler := filler_in(table, neighbours)) is not None:
        note_filler(filler, table.origin)
    if not is_pandas(frame.data):
        columns = [frame[k] for k in neighbours]
        ids = pl.int_range(1, len(frame.data) + 1, eager=True) if upper is None else frame[upper]
        rest = [frame[k].alias(f"other {k}") for k in others]
        data = pl.DataFrame([ids.alias("id"), *rest]).with_columns(list=pl.concat_list(columns))
        data = (
            data.explode("list").drop_nulls("list").select("id", "list", pl.exclude("id", "list"))
        )
        if filler is not None:
            data = data.filter(pl.col("list").cast(pl.String) != filler)
        return data.rename(dict(zip(data.columns, titles, strict=True)))
    lists = zip(*(frame[k].tolist() for k in neighbours), strict=True)
    data = type(frame.data)(
        {
            0: range(1, len(frame.data) + 1) if upper is None else frame[upper].array,
            1: [_flat(row) for row in lists],
            **{2 + n: frame[k].array for n, k in enumerate(others)},
        }
    )
    data = data.explode(1, ignore_index=True)
    kept = data[1].notna() & (data[1] != "")
    return data[kept if filler is None else kept & (data[1].astype(str) != filler)].set_axis(
        titles, axis=1
    )


def _flat(row: tuple[Any, ...]) -> list[Any]:
    nested = [hasattr(cell, "__iter__") and not isinstance(cell, str | bytes) for cell in row]
    return [
        value
        for cell, many in zip(row, nested, strict=True)
        for value in (cell if many else [cell])
    ]
