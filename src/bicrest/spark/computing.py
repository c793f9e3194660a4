"""A condition or a computed weight on the rows of a table, with the meaning that it has locally.

Spark works out the parts that it can. For the rest, the driver gets each distinct combination of
inputs once, works it out with the code that a local table meets, and sends the results back.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from itertools import count
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql
from pyspark.sql import types as kinds

from bicrest.model.errors import InputError, shown
from bicrest.readers.expressions.arithmetic import Numbers
from bicrest.readers.expressions.computing import scope_of
from bicrest.readers.expressions.evaluation import Evaluation, Scope
from bicrest.readers.expressions.fields import SAMPLE, Conventions, Field
from bicrest.readers.expressions.kinds import typed
from bicrest.readers.expressions.plan import Bound
from bicrest.readers.expressions.tree import Kind, Node
from bicrest.readers.expressions.verdicts import none_kept, note_removed
from bicrest.readers.table.table import Origin
from bicrest.spark.columns import IS_EDGE, SCALARS, TEXTS, Columns
from bicrest.spark.store import Store, only_row
from bicrest.spark.translating import Translator

_AT_ONCE = 1_000_000  # combinations


class _Unordered(Origin):
    """Rows have no numbers in Spark. A message shows the value instead."""

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.name}: {message}")


class Computation:
    """`rows` has `upper` and `lower`, which may be null, and the expression's columns."""

    def __init__(self, store: Store, columns: Columns, expression: Bound, rows: DataFrame) -> None:
        self.store, self.columns, self.expression, self.rows = store, columns, expression, rows
        for k in expression.columns.values():
            if not isinstance(columns.types[k], SCALARS):
                raise InputError(
                    f"Column {shown(columns.table.title(k))} holds "
                    f"{columns.types[k].simpleString()} values, which an expression cannot read. "
                    "Work out what you need of it with withColumn."
                )
        origin = columns.table.origin
        self._origin = _Unordered(origin.name, notes=origin.notes)
        self._conventions = Conventions(self._origin, None, final=True)
        self._evaluation = Evaluation(expression.text, self._conventions)
        self._translator = Translator(columns, expression.columns)
        self._inputs: dict[str, tuple[str, Column]] = {}  # a title and a column, by name

    def filtered(self) -> DataFrame:
        """Return the rows for which the condition holds, and those that are no edge."""
        tree = typed(self.expression.text, "truth", self)
        if (holds := self._translator.translated(tree)) is not None:
            judged = self.rows.withColumn("value", holds)
        else:
            rows = self.rows = self.store.keep(self.rows)  # so that each pass sees the same rows
            judged = self.store.keep(self._by_driver(tree, self._truths))
            self.store.release(rows)
        counts = "count(*)", "count_if(value)", "count_if(value is null)"
        self._report(judged, *only_row(judged.where(IS_EDGE).selectExpr(*counts)))
        kept = judged.where(f"value or not ({IS_EDGE})").drop("value")
        return kept if holds is not None else self.store.view(judged, kept)

    def numbers(self) -> tuple[DataFrame, int]:
        """Add to the rows a decimal `value`, which is the weight times the number returned."""
        tree = typed(self.expression.text, "number", self)
        if (value := self._translator.translated(tree)) is not None:
            return self.rows.withColumn("value", value), 1
        factors = {1}

        def spelled(tree: Node, scope: Scope) -> Any:
            texts, factor = _decimals(self._evaluation.weights(tree, scope))
            factors.add(factor)
            return texts

        rows = self._by_driver(tree, spelled)
        assert len(factors) <= 2  # it comes from the expression's constants alone
        return rows, max(factors)

    def is_id(self, name: str) -> bool:
        return name in self.expression.ids

    def is_numeric(self, name: str) -> bool:
        return isinstance(self.columns.types[self.expression.columns[name]], kinds.NumericType)

    def kind_of(self, name: str) -> Kind:
        position = self.expression.columns[name]
        values = self.rows.select(self.columns.values(position))
        is_text = isinstance(self.columns.types[position], TEXTS)
        sample = values.distinct().limit(2 * SAMPLE) if is_text else values.limit(0)
        return self._conventions.kind_of(name, Field(name, pl.Series(sample.toArrow()[0])))

    def _truths(self, tree: Node, scope: Scope) -> Any:
        return self._evaluation.truths(tree, scope).to_arrow()

    def _by_driver(self, tree: Node, evaluate: Callable[[Node, Scope], Any]) -> DataFrame:
        """Add to the rows the `value` that the driver gives their inputs."""
        tree, store = self._with_inputs(tree), self.store
        inputs = sql.struct(
            *(x.alias(f"input{k}") for k, (_, x) in enumerate(self._inputs.values()))
        )
        rows = self.rows.withColumn("inputs", inputs)
        distinct = rows.where(IS_EDGE).select("inputs").distinct()
        distinct = store.keep(distinct.withColumn("place", sql.monotonically_increasing_id()))
        size = distinct.count()
        store.report(f"Working out {shown(self.expression.text)} for {size:,} distinct rows")
        batches, results = max(math.ceil(size / _AT_ONCE), 1), []
        for batch in range(batches):
            chosen = distinct.where(f"pmod(xxhash64(place), {batches}) = {batch}")
            table = chosen.select("inputs.*", "place").toArrow()
            fields = {
                name: Field(title, pl.Series(title, table[k]))
                for k, (name, (title, _)) in enumerate(self._inputs.items())
            }
            values = evaluate(tree, scope_of(fields, np.zeros(len(table), np.int64)))
            results.append(store.keep(store.send(place=table["place"], value=values)))
        sent = reduce(lambda first, second: first.union(second), results)
        known = store.keep(distinct.join(sent, "place").drop("place"))
        store.release(distinct, *results)
        return rows.join(known, "inputs", "left").drop("inputs")

    def _with_inputs(self, node: Node) -> Node:
        """Make an input of each column, and of each part that Spark can reduce to fewer values."""
        if node.operation == "column":
            position = self.expression.columns[node.value]
            name, title = f"column {position}", self.columns.table.title(position)
            self._inputs[name] = title, self.columns.values(position)
            return replace(node, value=name)
        is_worth_it = node.columns and node.operation != "read" and node.kind != "text"
        if is_worth_it and (column := self._translator.translated(node)) is not None:
            name = f"part {len(self._inputs)}"
            self._inputs[name] = name, column
            return Node("read", (Node("column", value=name, kind="text"),), False, node.kind)
        return replace(node, arguments=tuple(map(self._with_inputs, node.arguments)))

    def _report(self, rows: DataFrame, total: int, kept: int, unknown: int) -> None:
        if total and not kept:
            named = list(dict.fromkeys(self.expression.columns.values()))
            row = only_row(
                rows.where(IS_EDGE).selectExpr(*(f"string(c{k})" for k in named)).limit(1)
            )
            values = " and ".join(
                f"{self.columns.table.title(k)} is {shown(value or '')}"
                for k, value in zip(named, row, strict=True)
            )
            example = f"In one row, {values}."
            raise none_kept(self._origin, self.expression.text, total, unknown, example)
        note_removed(self._origin, total, kept, unknown)


def _decimals(numbers: Numbers) -> tuple[Any, int]:
    """Spell numbers times the least factor that makes their unit a finite decimal, as 3 for x/3."""
    unit: Fraction = numbers.values.unit
    factor = unit.denominator // math.gcd(unit.denominator, 10 ** unit.denominator.bit_length())
    places = next(k for k in count() if (unit * factor * 10**k).denominator == 1)
    step = int(unit * factor * 10**places)
    texts = [str(Decimal(f"{x * step}e-{places}")) for x in numbers.values.numerators.tolist()]
    return pa.array(texts, pa.string(), mask=~numbers.given), factor
