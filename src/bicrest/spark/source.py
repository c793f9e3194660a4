"""The caller's table: which columns count, which rows are edges, and how ids are named."""

from collections.abc import Container, Hashable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql
from pyspark.sql import types as kinds
from pyspark.sql.pandas.types import to_arrow_type

from bicrest.model.errors import InputError, counted, shown
from bicrest.model.query import LAYERS
from bicrest.readers.expressions.plan import Plan
from bicrest.readers.formats.edge_table import id_columns
from bicrest.readers.options import Options
from bicrest.readers.table.table import Table
from bicrest.spark.columns import IS_EDGE, TEXTS, Columns
from bicrest.spark.computing import Computation
from bicrest.spark.degrees import degrees_of
from bicrest.spark.labels import typed
from bicrest.spark.store import Edges, Store, only_row


@dataclass(frozen=True)
class Source:
    """`edges` are the table's distinct pairs, and `degrees` each layer's, as from `degrees_of`.

    `rows` has `upper`, `lower` and those of the `columns` that weights and names come from, and is
    kept only if there are any. `width` is the mean number of bytes in the two ids of an edge.
    """

    columns: Columns
    plan: Plan
    rows: DataFrame
    edges: Edges
    degrees: list[DataFrame]
    titles: list[str]
    width: float

    @classmethod
    def read(
        cls, store: Store, columns: Columns, options: Options, by_rows: Container[int] = ()
    ) -> "Source":
        """Read the table once, so that every later step sees the same rows.

        The degrees of the sides in `by_rows` come with `copies`, each vertex's number of rows.
        """
        table = columns.table
        ends = id_columns(table, options)
        plan = Plan.of(table, options, ends)
        store.report("Reading the table, and counting degrees")
        rows = _rows(store, columns, plan, ends)
        pairs = store.cache(_distinct_pairs(rows))
        whole = pairs.where(IS_EDGE)
        edges = whole.select(*LAYERS)
        degrees = [store.keep(degrees_of(whole if k in by_rows else edges, k)) for k in (0, 1)]
        if not plan.values:
            store.release(rows)
        count, skipped, width = _totals(pairs, degrees)
        if skipped:
            table.origin.note(f"skipped {counted(skipped, 'row')} with an empty id.")
        titles = [table.title(k) for k in ends]
        return cls(
            columns, plan, rows, Edges(store.view(pairs, edges), count), degrees, titles, width
        )

    @property
    def notes(self) -> list[str]:
        return self.columns.table.origin.notes

    def by_vertex(self, store: Store, side: int, text: str) -> tuple[DataFrame, int]:
        """Return each row's `id` in one layer and its `value` in a column or an expression.

        The values are the true ones times the number that is returned too.
        """
        rows, factor = self.rows.where(IS_EDGE), 1
        if expression := self.plan.computed.get(text):
            rows, factor = Computation(store, self.columns, expression, rows).numbers()
        else:
            rows = rows.withColumn("value", self.columns.values(self.plan.values[text]))
        return rows.selectExpr(f"{LAYERS[side]} as id", "value"), factor

    def id_type(self, side: int) -> kinds.DataType:
        return self.rows.schema[side].dataType

    def arrow_type(self, side: int) -> Any:
        kind = self.id_type(side)
        return pa.timestamp("us", "UTC") if kind == kinds.TimestampType() else to_arrow_type(kind)

    def vertices(self, side: int) -> DataFrame:
        return self.degrees[side].select("id")

    def known(self, store: Store, side: int, labels: Sequence[Hashable]) -> Any:
        """Return ids from a query as an Arrow array of the layer's type, or raise InputError."""
        kind = self.arrow_type(side)
        ids = pa.array([_typed(label, kind) for label in labels], kind)
        if labels:
            asked = sql.broadcast(store.send(id=ids))
            found = set(self.vertices(side).join(asked, "id", "semi").toArrow()["id"].to_pylist())
            for label, value in zip(labels, ids.to_pylist(), strict=True):
                if value not in found:
                    raise InputError(
                        f"The table has no {LAYERS[side]} vertex with the id {shown(label)}. "
                        f"Its column {shown(self.titles[side])} holds "
                        f"{self.id_type(side).simpleString()} values."
                    )
        return ids

    def lookup(self, side: int, frame: DataFrame, what: str) -> tuple[DataFrame, str]:
        """Return a second table as (id, value), and the title of its values.

        Ids are in the column named as the layer is, or `id`, or else in the first. Values are in
        the column named `what`, or else in the only other one.
        """
        columns = Columns(frame, f"{LAYERS[side]}_{what}s")
        table = columns.table
        key = [*table.find(self.titles[side]), *table.find("id"), 0][0]
        others = [k for k in range(table.width) if k != key]
        chosen = [k for k in table.find(what) if k != key] or others
        if len(chosen) > 1:
            raise InputError(
                f"{table.origin.name} has several columns that could be the {what}. "
                f"Select two: the id and the {what}."
            )
        ids = _comparable(columns.ids(key), columns.types[key], self.id_type(side), table)
        selected = columns.frame.select(ids.alias("id"), columns.values(chosen[0]).alias("value"))
        return selected, table.title(chosen[0])


def _rows(store: Store, columns: Columns, plan: Plan, ends: Sequence[int]) -> DataFrame:
    """Rows that lack an id stay, so that they can be counted."""
    layers = [columns.ids(k).alias(layer) for k, layer in zip(ends, LAYERS, strict=True)]
    values = {f"c{k}": None for k in plan.values.values()}
    judged = {f"c{k}": None for k in plan.condition.columns.values()} if plan.condition else {}
    rows = columns.frame.select(*layers, *(values | judged))
    if plan.condition:
        rows = Computation(store, columns, plan.condition, rows).filtered()
    if not values:
        return rows
    kept = store.keep(rows.select(*LAYERS, *values))
    store.release(rows)
    return kept


def _distinct_pairs(rows: DataFrame) -> DataFrame:
    """Return each pair of ids with its number of `copies`.

    The shuffle comes first. Otherwise Spark would group each partition of the input beforehand, in
    a hash table of nearly all its rows, which spills and is sorted. A hub's pairs spread evenly.
    """
    shuffled = rows.select(*LAYERS).repartition(*LAYERS)
    return shuffled.groupBy(*LAYERS).agg(sql.count("*").alias("copies"))


def _totals(pairs: DataFrame, degrees: Sequence[DataFrame]) -> tuple[int, int, float]:
    """Return the number of edges, that of the rows without an id, and the width of an edge."""
    terms = pairs.where(f"not ({IS_EDGE})").selectExpr("0L as ends", "copies", "0L as bytes")
    for frame in degrees:
        is_long = isinstance(frame.schema["id"].dataType, (*TEXTS, kinds.BinaryType))
        size = "octet_length(id)" if is_long else "8"
        terms = terms.union(frame.selectExpr("degree", "0L", f"degree * {size}"))
    sums = (f"coalesce(sum({name}), 0)" for name in ("ends", "copies", "bytes"))
    ends, skipped, size = only_row(terms.selectExpr(*sums))
    return ends // 2, skipped, size / max(ends // 2, 1)


def _comparable(ids: Column, given: kinds.DataType, wanted: kinds.DataType, table: Table) -> Column:
    """Convert ids only where the way back gives the same, so that "007" never becomes 7."""
    if given == wanted or (isinstance(given, TEXTS) and isinstance(wanted, TEXTS)):
        return ids
    if not all(isinstance(kind, (*TEXTS, kinds.NumericType)) for kind in (given, wanted)):
        raise InputError(
            f"{table.origin.name} has {given.simpleString()} ids, but those of the edges are "
            f"{wanted.simpleString()}. Cast them to the same type."
        )
    converted = ids.try_cast(wanted)
    return sql.when(
        converted.try_cast("string" if isinstance(given, TEXTS) else given) == ids, converted
    )


def _typed(label: Hashable, kind: Any) -> Any:
    """As for a file, 17 is a fair way to ask for "17". An id that cannot be there is None."""
    if isinstance(label, Integral) and pa.types.is_string(kind):
        return str(label)
    return typed(label, kind)
