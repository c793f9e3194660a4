"""What peeling leaves, and the way from any part of it to a graph on the driver."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyspark.sql import DataFrame
from pyspark.sql import functions as sql
from pyspark.sql import types as kinds

from bicrest.api.graph import Graph
from bicrest.model.layer import Layer
from bicrest.model.network import Vertices
from bicrest.model.query import LAYERS
from bicrest.model.rows import Rows
from bicrest.model.weights import Weights
from bicrest.spark import big_integers
from bicrest.spark.labels import ArrowLabels
from bicrest.spark.mean_bound import Floats
from bicrest.spark.normalising import Scales, extremes, with_sort_key
from bicrest.spark.store import Edges, Store, hinted

MARGIN = 1e-9  # in levels. Sums of 100,000 doubles err by under a tenth of this.
_MOST_SENT = 2 << 20  # bytes of ids, each of which becomes an object in the driver's Java heap

Keys = NDArray[np.int64]


@dataclass(frozen=True)
class Part:
    """A graph on the driver, with each layer's rows of Spark's table of vertices."""

    graph: Graph
    tables: Sequence[Any]

    @property
    def levels(self) -> Floats:
        return np.concatenate([table["level"].to_numpy() for table in self.tables])

    def keys_of(self, members: Vertices) -> list[Keys]:
        uppers = self.graph.upper_count
        sides = np.split(members, [np.searchsorted(members, uppers)])
        return [self.tables[k]["key"].to_numpy()[sides[k] - k * uppers] for k in (0, 1)]

    def members_of(self, keys: Sequence[Keys]) -> Vertices:
        upper, lower = (_positions(self.tables[k]["key"], keys[k]) for k in (0, 1))
        return np.sort(np.concatenate([upper, lower + self.graph.upper_count]))


@dataclass(frozen=True)
class Fetcher:
    """Brings edges that fit to the driver, in an order that Spark's partitions do not affect."""

    store: Store
    scales: Scales
    titles: Sequence[str]

    def fetch(self, edges: Edges, vertices: Sequence[DataFrame], key: str) -> Part:
        """The edges join the values in the column `key` of each layer's vertices."""
        self.store.report(f"Moving {edges.count:,} edges to the driver")
        pairs, tables = edges.frame.select(*LAYERS).toArrow(), []
        for layer, frame in zip(LAYERS, vertices, strict=True):
            used = self._used(edges, layer, pairs).toDF(key)
            table = frame.join(used, key, "semi").toArrow()
            tables.append(table.take(pc.sort_indices(table["id"])))
        ends = [_positions(tables[k][key], pairs[layer]) for k, layer in enumerate(LAYERS)]
        packed = np.sort(ends[0].astype(np.int64) << 32 | ends[1])
        ends = [half.astype(np.int32) for half in (packed >> 32, packed & (2**32 - 1))]
        return Part(self._graph(ends, tables), tables)

    def _used(self, edges: Edges, layer: str, pairs: Any) -> DataFrame:
        """Return a layer's distinct ends. Sending few of them back spares Spark a shuffle."""
        used = pc.unique(pairs[layer])
        if used.nbytes <= _MOST_SENT:
            return sql.broadcast(self.store.send(used=used))
        return hinted(edges.frame.select(layer).distinct(), used.nbytes)

    def _graph(self, ends: list[Vertices], tables: Sequence[Any]) -> Graph:
        scales = self.scales
        layers = [
            Layer(title, ArrowLabels(table["id"].combine_chunks()))
            for title, table in zip(self.titles, tables, strict=True)
        ]
        weights = [Weights(scales.counts(k, tables[k]), scales.unit) for k in (0, 1)]
        return replace(
            Graph._of_rows(Rows(ends, layers), weights, "none"),
            _rounding=scales.rounding,
            _original=scales.originals(tables),
            _notes=(),
            _repeats=None,
        )


@dataclass(frozen=True)
class Remainder:
    """Edges that do not fit. They join the `key` of each layer's `vertices`, `sizes` in number.

    Keys are integers, so that a long id travels once and not with each of its edges. A vertex
    weighs its layer's entry in `lows`, plus `level` times `span`, in units. That is true within
    the margin and the rounding, and the two layers' greatest levels sum to 1.
    """

    fetcher: Fetcher
    edges: Edges
    vertices: Sequence[DataFrame]
    sizes: Sequence[int]
    lows: Sequence[int]
    span: int

    @classmethod
    def of(cls, fetcher: Fetcher, edges: Edges) -> "Remainder":
        store, frame = fetcher.store, edges.frame
        layers = [_vertices_left(fetcher, edges, side) for side in (0, 1)]
        ends = [extremes(vertices) for vertices in layers]
        lows, highs = zip(
            *(fetcher.scales.counts(k, ends[k]).tolist() for k in (0, 1)), strict=True
        )
        span, sizes, levelled = sum(highs) - sum(lows), [], []
        for k, (layer, vertices) in enumerate(zip(LAYERS, layers, strict=True)):
            share = big_integers.share("sort_key", *ends[k]["sort_key"].to_pylist())
            level = sql.expr(share) * ((highs[k] - lows[k]) / (span or 1))
            with_level = with_sort_key(vertices).withColumn("level", level).drop("sort_key")
            levelled.append(store.keep(with_level))
            sizes.append(levelled[k].count())
            store.release(vertices)
            if not _is_own_key(vertices):
                keys = levelled[k].selectExpr(f"id as {layer}", "key")
                frame = frame.join(keys, layer).drop(layer).withColumnRenamed("key", layer)
        frame = frame.selectExpr(*(f"bigint({layer}) as {layer}" for layer in LAYERS))
        if not all(map(_is_own_key, layers)):
            frame = store.keep(frame)
            store.release(edges.frame)
        return cls(fetcher, Edges(frame, edges.count), levelled, sizes, lows, span)

    @property
    def store(self) -> Store:
        return self.fetcher.store

    @property
    def slack(self) -> float:
        """The most by which a level, or a mean of levels, is off."""
        return MARGIN / 2 + (1 / (self.span or 1) if self.fetcher.scales.rounding else 0)

    def level_of(self, side: int, weight: Fraction | int) -> float:
        return float((weight - self.lows[side]) / (self.span or 1))

    def bound(self, threshold: float) -> Fraction:
        """Bound, in units, each influence that is at most the threshold in levels."""
        above = min(Fraction(threshold) + 2 * Fraction(self.slack), Fraction(1))
        return sum(self.lows) + above * self.span

    def threshold_below(self, influence: Fraction) -> float:
        """Return a threshold whose bound is just below an influence."""
        return float((influence - sum(self.lows)) / self.span) - 2 * self.slack - MARGIN

    def fetch(self, edges: Edges) -> Part:
        return self.fetcher.fetch(edges, self.vertices, "key")

    def joined(self, edges: DataFrame, side: int, vertices: DataFrame, how: str) -> DataFrame:
        """Join edges to a narrow table that has some of one layer's keys."""
        vertices = vertices.withColumnRenamed("key", LAYERS[side])
        return edges.join(hinted(vertices, 16 * self.sizes[side]), LAYERS[side], how)


def _vertices_left(fetcher: Fetcher, edges: Edges, side: int) -> DataFrame:
    weighed = fetcher.scales.layers[side].frame
    left = weighed.join(edges.frame.selectExpr(f"{LAYERS[side]} as id").distinct(), "id", "semi")
    key = sql.expr("bigint(id)") if _is_own_key(left) else sql.monotonically_increasing_id()
    return fetcher.store.keep(left.withColumn("key", key))


def _is_own_key(vertices: DataFrame) -> bool:
    return isinstance(vertices.schema["id"].dataType, kinds.IntegralType)


def _positions(keys: Any, wanted: Any) -> Vertices:
    return np.array(pc.index_in(wanted, value_set=keys.combine_chunks()), np.int32)
