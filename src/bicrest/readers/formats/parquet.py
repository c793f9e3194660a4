"""Parquet files, a slice of rows at a time."""

import io
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from bicrest.model.errors import InputError
from bicrest.model.rows import check_size
from bicrest.readers.format_names import NEIGHBOUR_FORMATS
from bicrest.readers.options import Options
from bicrest.readers.source.stream import damaged
from bicrest.readers.table.delimited import trimmed
from bicrest.readers.table.polars_texts import texts_of
from bicrest.readers.table.polars_types import (
    POLARS_FAILURES,
    any_time_zone,
    is_list,
    sampled_column,
)
from bicrest.readers.table.table import Batch, Lines, Origin, Table

_ROWS = 1 << 20
_SAMPLE = 100


def parquet_table(path: Path, options: Options, origin: Origin) -> Table:
    with _readable(origin):
        frame, titles = _scan(path, origin)
        height = frame.select(pl.len()).collect().item()
        frame, index, pivoted = _with_pandas_index(frame, path)
        first = _first_rows(frame)
    check_size(0, height, origin.name)
    names = [titles.get(column.name, column.name) for column in first]
    origin.typed = {names[k] for k, column in enumerate(first) if column.dtype.is_numeric()}
    counts = {c.name for c in first if c.name.startswith("__index_") and c.dtype.is_integer()}
    lists = options.input_format in NEIGHBOUR_FORMATS

    def batches(columns: Sequence[int]) -> Iterator[Batch]:
        chosen = frame.select(pl.nth(column).alias(str(k)) for k, column in enumerate(columns))
        step = _ROWS // 2 if options.where else _ROWS  # to leave room for working out a condition
        for start in range(0, height, step):
            options.progress(f"Reading {Path(origin.name).name}: {100 * start // height}%")
            with _readable(origin):
                part = chosen.slice(start, step).collect()
            named = (s.alias(names[k]) for s, k in zip(part, columns, strict=True))
            lines = np.arange(start + 1, start + part.height + 1)
            yield trimmed(Batch(lines, [texts_of(column, lists=lists) for column in named]))

    def values_at(column: int, lines: Lines) -> pl.Series:
        start, count = int(lines[0]) - 1, int(lines[-1] - lines[0]) + 1
        with _readable(origin):
            part = frame.select(pl.nth(column)).slice(start, count).collect().to_series()
        return part if count == len(lines) else part.gather(lines - lines[0])

    return Table(
        origin,
        names,
        len(names),
        [list(row) for row in zip(*map(sampled_column, first), strict=True)],
        batches,
        index=tuple(names.index(name) for name in index if name in names and name not in counts),
        pivoted=pivoted,
        lists=tuple(k for k, column in enumerate(first) if is_list(column)),
        stored={
            k: partial(values_at, k)
            for k, column in enumerate(first)
            if column.dtype.is_numeric() or column.dtype in (pl.Boolean, pl.Date, pl.Datetime)
        },
    )


def _scan(path: Path, origin: Origin) -> tuple[pl.LazyFrame, dict[str, str]]:
    """Also return the true title of each column that had to be renamed."""
    frame = pl.scan_parquet(path.resolve(), glob=False, hive_partitioning=False)
    try:
        frame.collect_schema()
    except pl.exceptions.DuplicateError:
        return _scan_renamed(path, origin)
    return frame, {}


def _scan_renamed(path: Path, origin: Origin) -> tuple[pl.LazyFrame, dict[str, str]]:
    """Polars opens no file with two columns of one name, so Arrow, which writes them, copies it."""
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ModuleNotFoundError:
        raise InputError(
            f"{origin.name} has two columns of one name. Run pip install pyarrow to read it."
        ) from None
    copy = io.BytesIO()
    try:
        with pq.ParquetFile(path, coerce_int96_timestamp_unit="us") as file:
            titles = file.schema_arrow.names
            names = [t if titles.count(t) == 1 else f"{t}\0{k}" for k, t in enumerate(titles)]
            empty = file.schema_arrow.empty_table().rename_columns(names)
            with pq.ParquetWriter(copy, empty.schema) as writer:
                for group in range(file.num_row_groups):
                    writer.write_table(file.read_row_group(group).rename_columns(names))
    except pa.ArrowException as error:
        raise damaged(origin.name, error) from None
    return pl.scan_parquet(copy.getvalue()), dict(zip(names, titles, strict=True))


def _first_rows(frame: pl.LazyFrame) -> list[pl.Series]:
    """A column that Polars cannot read stays empty here, and fails only if it is used."""
    try:
        return frame.head(_SAMPLE).collect().get_columns()
    except POLARS_FAILURES:
        names, read = frame.collect_schema().names(), {}
        for k, name in enumerate(names):
            try:
                read[name] = frame.select(pl.nth(k)).head(_SAMPLE).collect().to_series()
            except POLARS_FAILURES:
                continue
        if not read:
            raise
        height = len(next(iter(read.values())))
        return [read.get(name, pl.Series(name, [None] * height)) for name in names]


def _with_pandas_index(frame: pl.LazyFrame, path: Path) -> tuple[pl.LazyFrame, list[str], bool]:
    """Also return the columns that were a frame's index, and whether the frame was a pivot.

    pandas puts them last, and keeps evenly spaced numbers in the metadata alone.
    """
    try:
        described = json.loads(pl.read_parquet_metadata(path.resolve())["pandas"])
        levels = described["index_columns"]
        pivoted = any(level["name"] for level in described.get("column_indexes", ()))
        if len(levels) != 1 or isinstance(levels[0], str):
            return frame, [str(level) for level in levels], pivoted
        name, start, step = levels[0]["name"], int(levels[0]["start"]), int(levels[0]["step"])
    except (LookupError, TypeError, ValueError, AttributeError, OSError, *POLARS_FAILURES):
        return frame, [], False
    if not isinstance(name, str) or name in frame.collect_schema():
        return frame, [], pivoted
    numbers = pl.col(name).cast(pl.Int64) * step + start
    return frame.with_row_index(name).select(pl.exclude(name), numbers), [name], pivoted


@contextmanager
def _readable(origin: Origin) -> Iterator[None]:
    try:
        with any_time_zone():
            yield
    except (*POLARS_FAILURES, OSError) as error:
        raise damaged(origin.name, error) from None
