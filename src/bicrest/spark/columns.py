"""The columns of a caller's table, and the types that ids and values may have."""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql
from pyspark.sql import types as kinds

from bicrest.model.errors import InputError, shown
from bicrest.readers.table.table import Origin, Table

IS_EDGE = "upper is not null and lower is not null"  # of a row of `Columns.ids`
TEXTS = (kinds.StringType, kinds.CharType, kinds.VarcharType)
FLOATS = (kinds.FloatType, kinds.DoubleType)
SCALARS = (
    *TEXTS,
    kinds.NumericType,
    kinds.BinaryType,
    kinds.BooleanType,
    kinds.DateType,
    kinds.TimestampType,
    kinds.TimestampNTZType,
)


class Columns:
    """A table's columns by position, since their names may repeat or hold dots."""

    def __init__(self, frame: object, name: str) -> None:
        if not isinstance(frame, DataFrame):
            raise InputError(
                f"Expected a Spark DataFrame, not a {type(frame).__name__}. "
                "Use spark.read for files, or bicrest.read for what fits on one machine."
            )
        if frame.isStreaming:
            raise InputError(f"{name} is a stream. Give a table that ends, from spark.read.")
        header = frame.columns
        if len(header) < 2:
            raise InputError(f"{name} needs at least two columns, and has {len(header)}.")
        self.table = Table(Origin(name, "row"), header, len(header), [], lambda columns: iter(()))
        self.types = [field.dataType for field in frame.schema.fields]
        self.frame = frame.toDF(*(f"c{k}" for k in range(len(header))))

    def values(self, k: int) -> Column:
        """A collation would make different texts equal, so it is dropped."""
        column = sql.col(f"c{k}")
        is_text = isinstance(self.types[k], TEXTS)
        return column.cast("binary").cast("string") if is_text else column

    def ids(self, k: int) -> Column:
        """Return a column of ids in which null stands for every kind of gap."""
        column, kind = self.values(k), self.types[k]
        if not isinstance(kind, SCALARS):
            raise InputError(
                f"Column {shown(self.table.title(k))} holds {kind.simpleString()} values, which "
                "are not ids. Choose another column, or put one id on each row."
            )
        if isinstance(kind, FLOATS):  # adding 0 turns -0 into 0
            return sql.when(~sql.isnan(column), column + sql.lit(0).cast(kind))
        if isinstance(kind, (*TEXTS, kinds.BinaryType)):
            return sql.when(sql.octet_length(column) > 0, column)
        return column
