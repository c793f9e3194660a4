"""Tables that Spark keeps between steps, and the traffic between Spark and the driver."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
from py4j.protocol import Py4JError
from pyspark.sql import DataFrame

_LOG = logging.getLogger("bicrest.spark")


@dataclass(frozen=True)
class Edges:
    """A kept table of distinct edges. Its first columns are `upper` and `lower`."""

    frame: DataFrame
    count: int


class Store:
    """Cuts lineage, and on leaving a `with` block releases whatever it still holds.

    Tables go to the session's checkpoint folder if it has one, so that they outlive an executor.
    """

    def __init__(self, source: DataFrame, show: Callable[[str], None]) -> None:
        self.session, self._show = source.sparkSession, show
        self._context: Any = getattr(self.session, "_sc", None)  # Spark Connect has none
        self._held: dict[int, DataFrame] = {}

    def __enter__(self) -> "Store":
        return self

    def __exit__(self, *error: object) -> None:
        self.release(*self._held.values())

    def report(self, stage: str) -> None:
        _LOG.info(stage)
        self._show(stage)

    def keep(self, frame: DataFrame) -> DataFrame:
        """Compute a table now, and return it without its history."""
        reliable = self._context is not None and self._context.getCheckpointDir()
        kept = frame.checkpoint() if reliable else frame.localCheckpoint()
        self._held[id(kept)] = kept
        return kept

    def edges(self, frame: DataFrame) -> Edges:
        kept = self.keep(frame)
        return Edges(kept, kept.count())

    def send(self, **columns: Any) -> DataFrame:
        """Make a table of the driver's arrays."""
        return self.session.createDataFrame(pa.table(columns))

    def hand_out(self, frame: DataFrame) -> None:
        """Leave a table to the caller. Spark frees it when nothing refers to it any more."""
        del self._held[id(frame)]

    def release(self, *frames: DataFrame) -> None:
        """`unpersist` does not reach a checkpoint, so this goes to the RDD behind it.

        Where that is out of reach, Spark's own cleaner frees it later.
        """
        for frame in frames:
            if self._held.pop(id(frame), None) is None or self._context is None:
                continue
            with suppress(Py4JError, OSError):
                context, rdd = self._context._jsc.sc(), frame._jdf.logicalPlan().rdd()
                context.unpersistRDD(rdd.id(), False)
                if (file := rdd.getCheckpointFile()).isDefined():
                    path = self._context._jvm.org.apache.hadoop.fs.Path(file.get())
                    path.getFileSystem(context.hadoopConfiguration()).delete(path, True)


def only_row(frame: DataFrame) -> Any:
    return frame.collect()[0]
