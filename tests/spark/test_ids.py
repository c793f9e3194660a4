import time
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

import bicrest


@pytest.fixture
def far_east(monkeypatch):
    """The process, the session and UTC are then three different zones."""
    if not hasattr(time, "tzset"):
        pytest.skip("The time zone cannot be set here.")
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "XXX-9")
        time.tzset()
        yield
    time.tzset()


@pytest.mark.usefixtures("far_east")
def test_times_from_collect_name_vertices_in_queries_and_mappings(session):
    """Half past two on that day is no time in the session's zone."""
    instants = ", ".join(f"timestamp '2024-01-0{k} 12:00:00.000001Z'" for k in (1, 2, 3))
    clocks = ", ".join(f"timestamp_ntz '2024-03-10 0{k}:30:00'" for k in (2, 3))
    frame = session.range(1).selectExpr(f"explode(array({instants})) as u")
    frame = frame.selectExpr("u", f"explode(array({clocks})) as v")
    uppers, lowers = (sorted(frame.select(name).distinct().collect()) for name in "uv")
    result = bicrest.spark.search(
        frame,
        upper_weights={row.u: k for k, row in enumerate(uppers)},
        upper_names={uppers[0].u: "first"},
        with_upper=uppers[0].u,
        without_upper=uppers[2:],
        with_lower=lowers[0],
    )
    (found,) = result.communities
    assert found.upper == tuple(datetime(2024, 1, k, 12, 0, 0, 1, UTC) for k in (1, 2))
    assert (found.upper_mean, found.members[0].name) == (0.5, "first")
    assert result.query.with_upper == found.upper[:1]
    assert bicrest.Result.from_json(result.to_json()).query == result.query


@pytest.fixture
def every_type(table):
    import pyarrow as pa

    return table(
        binary=[b"\x00a"],
        boolean=[False],
        tiny=pa.array([-3], pa.int8()),
        single=pa.array([0.1], pa.float32()),
        double=[1e300],
        decimal=pa.array([Decimal("1.50")], pa.decimal128(30, 18)),
        day=[date(1500, 2, 3)],
        instant=[datetime(1960, 1, 1, tzinfo=UTC)],
    )


@pytest.mark.usefixtures("far_east")
def test_every_type_of_id_comes_back_from_the_driver_unchanged(every_type):
    from bicrest.spark.store import Store

    frame = every_type.selectExpr(
        "*", "string(X'ff00') as broken_text", "timestamp_ntz '2024-03-10 02:30:00' as clock"
    )
    fetched = frame.toArrow()
    sent = Store(frame, print).send(**{k: fetched[k].unique() for k in frame.columns})
    assert sent.dtypes == frame.dtypes
    assert frame.join(sent, frame.columns, "semi").count() == 1


def test_every_type_of_id_is_known_as_collect_gives_it(every_type):
    from bicrest.spark.labels import typed
    from bicrest.spark.verbs import _query

    (row,) = every_type.collect()
    for label, column in zip(row, every_type.toArrow().columns, strict=True):
        assert typed(*_query({"with_upper": label}).with_upper, column.type) == column[0].as_py()
    for given in (bytearray(b"ab"), [bytearray(b"ab")]):  # as PySpark 4.0 gives them
        assert _query({"with_upper": given}).with_upper == (b"ab",)
