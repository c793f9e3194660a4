"""One small Spark session for all of these tests."""

import os

import pytest

import bicrest

# Tables here are tiny, so all the time goes to planning and compiling.
QUICK = {
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.autoBroadcastJoinThreshold": "-1",
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.constraintPropagation.enabled": "false",
    "spark.sql.ui.explainMode": "simple",
    "spark.python.sql.dataFrameDebugging.enabled": "false",
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    "spark.log.level": "ERROR",
}


def unavailable(reason):
    if os.environ.get("BICREST_REQUIRE_SPARK") == "1":
        pytest.fail(f"BICREST_REQUIRE_SPARK is set. {reason}")
    pytest.skip(f"Spark tests skipped. {reason}")


@pytest.fixture(scope="package")
def extra():
    try:
        return bicrest.spark
    except ModuleNotFoundError as error:
        unavailable(error)


@pytest.fixture(scope="package")
def session(extra):
    if fault := extra.session.java_fault():
        unavailable(fault)
    started = extra.local_session(cores=1, memory="1g", config=QUICK)
    yield started
    started.stop()


@pytest.fixture
def table(session):
    """Make a DataFrame of columns, given as lists or Arrow arrays."""
    import pyarrow as pa

    return lambda **columns: session.createDataFrame(pa.table(columns))


@pytest.fixture
def cached(session):
    """Return the ids of the tables that Spark holds."""
    return lambda: set(session.sparkContext._jsc.getPersistentRDDs())
