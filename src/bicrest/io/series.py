"""Polars columns as texts."""

import polars as pl

from bicrest.model.texts import Texts


def texts_of(column: pl.Series) -> Texts:
    """Spell each value as a table file would. A missing value is empty."""
    strings = _spelled(column).fill_null("")
    data = strings.str.join("").cast(pl.Binary).item()
    return Texts.packed(data, strings.str.len_bytes().to_numpy())


def _spelled(column: pl.Series) -> pl.Series:
    if column.dtype.is_float():
        return column.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    return column.cast(pl.String)
