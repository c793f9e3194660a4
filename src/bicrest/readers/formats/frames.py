"""pandas, Polars and Arrow tables. Ids stay the caller's own values."""

import zoneinfo
from collections.abc import Hashable
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from bicrest.model.errors import InputError, shown
from bicrest.model.layer import Labels, Layer, ListedLabels
from bicrest.model.network import Vertices
from bicrest.model.rows import Rows
from bicrest.model.texts import Texts
from bicrest.readers.edges import Edges
from bicrest.readers.expressions.frames import frame_verdicts
from bicrest.readers.expressions.lazily import screen_for
from bicrest.readers.expressions.plan import Plan
from bicrest.readers.formats.edge_table import id_columns, report_skipped
from bicrest.readers.formats.frame_table import Frame, is_pandas, spelled_column
from bicrest.readers.options import Options
from bicrest.readers.table.columns import Cells, first_rows
from bicrest.readers.table.polars_types import any_time_zone
from bicrest.readers.table.table import Origin, RowCount


def frame_edges(frame: Frame, options: Options) -> Edges:
    table, origin = frame.table, frame.table.origin
    read_ids = _pandas_ids if is_pandas(frame.data) else _polars_ids
    chosen = id_columns(table, options)
    rows = Rows([], [])
    for column in chosen:
        codes, ids = read_ids(frame[column], origin)
        rows.ends.append(codes)
        rows.layers.append(Layer(table.title(column), ids))
    plan = Plan.of(table, options, chosen)
    edges = Edges(origin, rows, plan=plan)
    for name, column in plan.values.items():
        if _is_numeric(frame[column]):
            origin.typed.add(table.title(column))
        edges.values[name] = Cells.of(origin, table.title(column), spelled_column(frame[column]))
    whole = (rows.ends[0] >= 0) & (rows.ends[1] >= 0)
    if screen := screen_for(plan, table, options):
        origin.typed |= {table.title(k) for k in screen.columns if _is_numeric(frame[k])}
        edges.verdicts = frame_verdicts(screen, frame, whole, spelled_column)
    skipped = RowCount()
    skipped.add(np.flatnonzero(~whole) + 1)
    report_skipped(origin, skipped, [layer.title for layer in rows.layers])
    if skipped.count:
        edges.keep(whole)
    return edges


def _is_numeric(column: Any) -> bool:
    return column.dtype.kind in "biuf" if is_pandas(column) else column.dtype.is_numeric()


def _pandas_ids(column: Any, origin: Origin) -> tuple[Vertices, Labels]:
    kind = str(getattr(column.dtype, "pyarrow_dtype", ""))
    if kind.startswith(
        ("time64", "extension", "halffloat")
    ):  # which pandas merges or cannot number
        with any_time_zone():
            return _polars_ids(pl.Series(str(column.name), column.array.__arrow_array__()), origin)
    plain = isinstance(column.dtype, np.dtype) and column.dtype.kind == "i"
    if plain and (numbered := _close_integers(column.to_numpy())):
        return numbered
    try:
        codes, distinct = column.factorize()
    except (TypeError, NotImplementedError):
        raise InputError(
            f"Column {shown(column.name)} holds lists or the like. Put one id on each row."
        ) from None
    values = distinct.tolist()
    if column.dtype.kind not in "iu":
        if distinct.inferred_type != "string":
            values = [_without_point(value) for value in values]
        if empty := [k for k, value in enumerate(values) if isinstance(value, str) and not value]:
            codes = np.where(np.isin(codes, empty), -1, codes)
    return codes.astype(np.int32), ListedLabels(values)


def _close_integers(values: NDArray[Any]) -> tuple[Vertices, Labels] | None:
    """Number integers in order of appearance. A table beats hashing if they lie close together."""
    if not len(values):
        return None
    least = int(values.min())
    if (span := int(values.max()) - least + 1) > len(values):
        return None
    places = np.subtract(values, least, dtype=np.int64)
    first = first_rows(places, span)
    met = np.zeros(len(values), np.bool_)
    met[first[first >= 0]] = True
    distinct = places[met]
    numbers = np.empty(span, np.int32)
    numbers[distinct] = np.arange(len(distinct))
    return numbers[places], ListedLabels((distinct + least).tolist())


def _polars_ids(column: pl.Series, origin: Origin) -> tuple[Vertices, Labels]:
    plain = column.dtype in (pl.Int32, pl.Int64, pl.UInt32) and not column.has_nulls()
    if plain and (numbered := _close_integers(column.to_numpy())):
        return numbered
    binary = column.dtype == pl.Binary
    cells = Cells.of(
        origin, column.name, spelled_column(column.bin.encode("hex") if binary else column)
    )
    firsts = column.gather(first_rows(cells.codes, len(cells.distinct)))
    values = _times(firsts, cells.distinct) if column.dtype.is_temporal() else firsts.to_list()
    if column.dtype.is_float():
        values = [_without_point(value) for value in values]
    if (empty := cells.distinct.empty).any():
        return np.where(empty[cells.codes], np.int32(-1), cells.codes), ListedLabels(values)
    return cells.codes, ListedLabels(values)


def _times(distinct: pl.Series, texts: Texts) -> list[Any]:
    """Return Python's own values, or else the texts.

    Those values drop nanoseconds, take an hour that a zone repeats for one, and need a database of
    zones that not every machine has.
    """
    if zone := getattr(distinct.dtype, "time_zone", None):
        try:
            zoneinfo.ZoneInfo(zone)
        except (LookupError, ValueError, OSError):
            return texts.tolist()
    values = distinct.to_list()
    return values if len(set(values)) == len(values) else texts.tolist()


def _without_point(value: Hashable) -> Hashable:
    """A gap turns a column of whole numbers into floats. The int still equals the caller's id."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
