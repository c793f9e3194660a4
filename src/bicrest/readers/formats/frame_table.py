"""A pandas, Polars or Arrow table, with the titles and first rows that its CSV would have."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from bicrest.model.errors import InputError
from bicrest.model.layer import is_missing
from bicrest.model.texts import Texts
from bicrest.readers.formats.matrix_layout import rows_to_sample
from bicrest.readers.options import Options
from bicrest.readers.table.columns import Cells
from bicrest.readers.table.narrow_floats import narrow_floats
from bicrest.readers.table.polars_texts import texts_of
from bicrest.readers.table.polars_types import (
    POLARS_FAILURES,
    any_time_zone,
    is_list,
    sample_of,
    spelled_halves,
)
from bicrest.readers.table.table import Origin, Table

_BEYOND_POLARS = re.compile(r"decimal256|interval|union|run_end|list_view")


@dataclass(frozen=True)
class Frame:
    """`data` is pandas' or Polars'. A pandas index that holds ids is the table's last column."""

    data: Any
    table: Table

    @classmethod
    def of(cls, source: Any, options: Options, origin: Origin) -> "Frame":
        data: Any = _with_levels(source, options) if is_pandas(source) else as_polars(source)
        header = [str(name) for name in data.columns]
        head = data.head(min(100, rows_to_sample(len(header))))
        index: tuple[int, ...] = ()
        if is_pandas(data):
            rows = _pandas_rows(head)
            lists = [k for k, value in enumerate(rows[0] if rows else ()) if _is_list(value)]
            pivoted = any(name is not None for name in data.columns.names)
            if _index_holds_ids(data.index):
                index = (len(header),)
                header.append("" if data.index.name is None else str(data.index.name))
                rows = [[*row, label] for row, label in zip(rows, head.index, strict=True)]
            sample = [["" if is_missing(value) else str(value) for value in row] for row in rows]
        else:
            sample, pivoted = sample_of(head), False
            lists = [k for k, column in enumerate(head) if is_list(column)]
        table = Table(
            origin,
            header,
            len(header),
            sample,
            lambda columns: iter(()),
            index=index,
            pivoted=pivoted,
            lists=tuple(lists),
        )
        return cls(data, table)

    def __getitem__(self, column: int) -> Any:
        if not is_pandas(self.data):
            return self.data.to_series(column)
        if column in self.table.index:
            return self.data.index.to_flat_index().to_series()
        return self.data.iloc[:, column]

    def repeats(self, column: int) -> bool:
        cells = Cells.of(self.table.origin, "", spelled_column(self[column]))
        return len(cells.distinct) < len(cells.codes)


def is_pandas(frame: Any) -> bool:
    return hasattr(frame, "iloc")


def _pandas_rows(head: Any) -> list[Any]:
    if head.shape[1] > 100 and all(isinstance(dtype, np.dtype) for dtype in head.dtypes):
        return head.to_numpy(object).tolist()
    columns = []
    for _, column in head.items():
        try:
            columns.append(column.tolist())
        except (ValueError, LookupError, OverflowError):  # a value that Python has no type for
            columns.append([str(column.dtype)] * len(head))
    return list(zip(*columns, strict=True)) or [()] * len(head)


def _is_list(value: object) -> bool:
    return isinstance(value, list | set | frozenset | np.ndarray)


def _with_levels(frame: Any, options: Options) -> Any:
    """Make columns of an index that has several levels, or one that is asked for by name."""
    if options.input_format == "matrix":
        return frame
    asked = set(options.named) - options.mentioned - set(map(str, frame.columns))
    if any(name in asked for name in frame.index.names) or frame.index.nlevels > 1:
        return frame.reset_index(allow_duplicates=True)
    return frame


def _index_holds_ids(index: Any) -> bool:
    """Whole numbers without a name only count the rows."""
    return index.name is not None or index.dtype.kind not in "iu"


def as_polars(frame: Any) -> pl.DataFrame:
    try:
        with any_time_zone():
            if isinstance(frame, pl.LazyFrame):
                return frame.collect()
            if len(set(names := getattr(frame, "column_names", ()))) < len(names):
                titles = [f"{n}_{k + 1}" if n in names[:k] else n for k, n in enumerate(names)]
                frame = frame.rename_columns(titles)
            if hasattr(frame, "column_names") and _BEYOND_POLARS.search(str(frame.schema.types)):
                return pl.DataFrame([_from_arrow(frame, k) for k in range(frame.num_columns)])
            return pl.DataFrame(frame)
    except (*POLARS_FAILURES, TypeError) as error:
        raise InputError(f"The table cannot be read: {error}") from None


def _from_arrow(frame: Any, k: int) -> pl.Series:
    """A column that Polars cannot hold becomes one that fails only if it is used."""
    column, name = frame.column(k), frame.column_names[k]
    if str(column.type).startswith("decimal256"):
        return pl.Series(name, column.cast("string"))
    if not _BEYOND_POLARS.search(str(column.type)):
        return pl.DataFrame(frame.select([k])).to_series()
    return pl.select(pl.struct(pl.repeat(None, len(column)).alias(str(column.type))).alias(name))[
        name
    ]


def spelled_column(column: Any) -> Texts:
    """Spell a Series, an array or a list. Floats get their shortest decimal form."""
    if isinstance(column, pl.Series) and column.dtype != pl.Object:
        return texts_of(column)
    column = narrow_floats(column) if is_pandas(column) else column
    dtype = getattr(column, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind in "biuf" and dtype.char != "g":
        values = np.asarray(column)
        return texts_of(spelled_halves(values) if dtype.char == "e" else pl.Series(values))
    return Texts.of(
        ""
        if is_missing(value)
        else str(int(value) if isinstance(value, bool | np.bool_) else value)
        for value in column
    )
