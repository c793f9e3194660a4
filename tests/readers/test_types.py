"""Typed columns keep their values, and one that is not used never matters."""

import datetime
import os
import subprocess
import sys
import uuid
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from small_shop import EDGES, ORDERS

import bicrest
from bicrest.readers.table.polars_texts import texts_of

TIMES = {
    "time": pa.time64("ns"),
    "milliseconds": pa.timestamp("ms"),
    "nanoseconds": pa.timestamp("ns"),
    "duration": pa.duration("us"),
    "offset": pa.timestamp("ns", "+05:30"),
    "zone": pa.timestamp("us", "Europe/Oslo"),
}
COLUMNS = {
    **{name: pa.array([1, 2], kind) for name, kind in TIMES.items()},
    "the hour that comes twice": pa.array([1729989000, 1729992600], pa.timestamp("s", "CET")),
    "bytes": pa.array([b"a", b"\xff"]),
    "uuid": pa.array([bytes(16), b"\xff" * 16], pa.uuid()),
    "json": pa.array(["1", "2"], pa.json_()),
}
UNUSABLE = {
    "unknown zone": pa.array([1, 2], pa.timestamp("us", "Mars/Gale")),
    "infinite date": pa.array([2**31 - 1, 2], pa.date32()),
    "wide decimal": pa.array([Decimal(1), Decimal(2)], pa.decimal256(50, 2)),
    "nested": pa.array([[1], [2]], pa.list_(pa.timestamp("us", "-03:30"))),
}


@pytest.fixture
def source(tmp_path):
    def source(kind, column):
        table = pa.table({"u": ["a", "a"], "i": ["x", "y"], "c": column})
        if kind == "parquet":
            pq.write_table(table, tmp_path / "t.parquet")
            return tmp_path / "t.parquet"
        return table.to_pandas(types_mapper=pd.ArrowDtype) if kind == "pandas" else table

    return source


@pytest.mark.parametrize("kind", ["parquet", "arrow", "pandas"])
@pytest.mark.parametrize("name", [*COLUMNS, *UNUSABLE])
def test_an_unused_column_never_blocks(source, capfd, kind, name):
    assert bicrest.read(source(kind, (COLUMNS | UNUSABLE)[name])).lower_ids() == ["x", "y"]
    assert not capfd.readouterr().err
    assert "POLARS_IGNORE_TIMEZONE_PARSE_ERROR" not in os.environ


@pytest.mark.parametrize("kind", ["parquet", "arrow", "pandas"])
@pytest.mark.parametrize("name", COLUMNS)
def test_distinct_values_are_distinct_ids(source, kind, name):
    assert len(bicrest.read(source(kind, COLUMNS[name]), lower="c").lower_weights()) == 2


def test_how_parquet_ids_are_spelled(source):
    def ids(column):
        return bicrest.read(source("parquet", column), lower="c").lower_ids()

    key = uuid.uuid5(uuid.NAMESPACE_OID, "tea")
    assert ids(pa.array([key.bytes, "é".encode()])) == [str(key), "é"]
    assert ids(COLUMNS["bytes"]) == ["a", "0xff"]
    assert ids(COLUMNS["offset"])[0] == "1970-01-01 05:30:00.000000001+05:30"
    times = [datetime.time(9), datetime.time(9, 0, 0, 500_000)]
    assert ids(pa.array(times)) == ["09:00:00", "09:00:00.500"]


def test_zones_need_no_database(source):
    path = source("parquet", COLUMNS["zone"])
    script = f"""
import sys, zoneinfo, polars, bicrest
zoneinfo.reset_tzpath([]); sys.modules["tzdata"] = None
for source in ({str(path)!r}, polars.read_parquet({str(path)!r})):
    print(bicrest.read(source).edge_count, bicrest.read(source, lower="c").edge_count)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["2"] * 4


@pytest.mark.parametrize("kind", ["parquet", "arrow", "pandas"])
@pytest.mark.parametrize("dtype", ["float16", "float32"])
def test_narrow_floats_in_a_column(source, kind, dtype):
    graph = bicrest.read(source(kind, np.array([0.1, 65504], dtype)), lower_weights="sum:c")
    assert graph.lower_weights() == {"x": Fraction("0.1"), "y": 65504}


@pytest.mark.parametrize("dtype", ["float16", "float32", "Float32", "float32[pyarrow]", "category"])
def test_narrow_floats_in_a_series(dtype):
    weights = pd.Series({"a": 0.1, "b": 3.5}, dtype="float32").astype(dtype)
    exact = {"a": Fraction("0.1"), "b": Fraction("3.5")}
    frame = pd.DataFrame({"u": ["a", "b"], "i": "x", "w": weights})
    assert bicrest.read(frame, upper_weights=weights).upper_weights() == exact
    assert bicrest.read(frame, upper_weights="sum:w").upper_weights() == exact


@pytest.mark.parametrize("label", ["\\N", "NULL", "unknown", "-1"])
@pytest.mark.parametrize("framed", [False, True])
def test_a_stand_in_stays_with_a_note_whose_condition_works(write, label, framed):
    path = write(f"film,the writer\nf1,{label}\nf2,w1\nf3,{label}\n")
    source = pl.read_csv(path, infer_schema=False) if framed else path
    graph = bicrest.read(source)
    assert label in graph.lower_ids()
    (note,) = graph.notes
    without = bicrest.read(source, where=note.split('--where "')[1].removesuffix('".'))
    assert without.lower_ids() == ["w1"]
    assert not any("nobody" in note for note in without.notes)


def test_a_rare_word_for_nothing_is_an_id_like_any_other(read):
    assert not read("country,code\nNA,en\nNO,nb\nNO,nn\nNO,nan\n").notes


@pytest.fixture
def doubled(tmp_path):
    table = pa.table([["a", "b"], ["x", "y"], [1, 2], [30, 40]], ["user", "item", "n", "n"])
    pq.write_table(table, tmp_path / "part-1.parquet", row_group_size=1)
    return tmp_path / "part-1.parquet"


@pytest.mark.parametrize("parts", [1, 2])
def test_parquet_columns_of_one_name_go_by_number(doubled, parts):
    doubled.with_name(f"part-{parts}.parquet").write_bytes(doubled.read_bytes())
    source = doubled.parent if parts > 1 else doubled
    assert list(bicrest.read(source).edges()) == [("a", "x"), ("b", "y")]
    with pytest.raises(bicrest.InputError, match="Give the number instead: 3 or 4"):
        bicrest.read(source, upper_weights="mean:n")
    assert bicrest.read(source, upper_weights="mean:3").upper_weights() == {"a": 1, "b": 2}
    assert bicrest.read(source, upper_weights="mean:4").upper_weights() == {"a": 30, "b": 40}


def test_old_timestamps_beside_parquet_columns_of_one_name(tmp_path):
    never = pa.array([datetime.datetime(9999, 12, 31)], pa.timestamp("us"))
    table = pa.table([["a"], never, [1], [2]], ["user", "day", "n", "n"])
    pq.write_table(table, tmp_path / "t.parquet", use_deprecated_int96_timestamps=True)
    [(_, day)] = bicrest.read(tmp_path / "t.parquet").edges()
    assert day.startswith("9999-12-31")


def test_parquet_columns_of_one_name_need_arrow(doubled, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(bicrest.InputError, match="pip install pyarrow"):
        bicrest.read(doubled)


def test_unused_arrow_columns_of_one_name():
    columns = [pa.array(ORDERS[title]) for title in ("customer", "product", "qty", "qty")]
    assert set(bicrest.read(pa.table(columns, ["u", "i", "n", "n"])).edges()) == EDGES


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("least", [-(2**63), -2, 0, 2**63 - 5])
def test_whole_numbers_keep_their_digits_and_their_order(frame, least):
    users = [least + k for k in (4, 0, 4, 2, 0, 1)]
    assert texts_of(pl.Series(users)).tolist() == list(map(str, users))
    graph = bicrest.read(frame({"user": np.array(users), "item": [7, 7, 5, 5, 6, 7]}))
    assert graph.upper_ids() == list(dict.fromkeys(users))
    assert set(graph.edges()) == set(zip(users, [7, 7, 5, 5, 6, 7], strict=True))
