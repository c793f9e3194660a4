"""`read`: from any source to a graph with its weights and names."""

import ctypes
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from bicrest.io import options as checks
from bicrest.io.edges import Edges
from bicrest.io.formats import file_edges
from bicrest.io.lookup import names_table, split_spec, weights_table
from bicrest.io.options import Column, Options
from bicrest.io.streams import data_file, konect_siblings, opened
from bicrest.io.values import VertexCells
from bicrest.io.waiting import awaited
from bicrest.model.errors import InputError, shown
from bicrest.model.graph import Graph
from bicrest.model.query import LAYERS
from bicrest.model.rules import Rule, Spec, default_of, named, weigh
from bicrest.model.weights import Weights, check_normalization

T = TypeVar("T")

_LONG = 200_000  # rows from which a step may outlast a prompt answer to Ctrl-C


def read(
    source: Any,
    *,
    upper: Column | None = None,
    lower: Column | None = None,
    upper_weights: Spec = "degree",
    lower_weights: Spec = "degree",
    default_weight: object = None,
    normalize: str = "none",
    upper_names: Spec | None = None,
    lower_names: Spec | None = None,
    input_format: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: Column | None = None,
    progress: Callable[[str], None] | None = None,
) -> Graph:
    """Read a graph from a file, or from another library's table, matrix or graph.

    Args:
        source: A path, "-" for standard input, or a file object; a pandas, Polars or Arrow table;
            a SciPy sparse matrix; or a NetworkX or igraph graph. Ids from a file are text, and
            ids from an object are its own values.
        upper, lower: The id columns, by name or by number from 1. The first two by default.
        upper_weights, lower_weights: "degree", "count", "sum:COLUMN", "mean:COLUMN",
            "column:COLUMN", "uniform:SEED", "constant", "FILE[:COLUMN]", or a mapping by id.
        default_weight: Stands in for missing weights, which are otherwise an error.
        normalize: "minmax" or "rank" puts each layer's weights on 0 to 1.
        upper_names, lower_names: Names to show: "FILE[:COLUMN]", "column:COLUMN" or a mapping.
        input_format, delimiter, header, encoding, decimal, sheet: Override what is detected.
        progress: Called now and then with a few words on the stage of the work.

    Whatever was guessed or dropped is in the graph's `notes`. Bad input raises `InputError`.
    """
    weights = [Rule.parse(_by_position(spec, source)) for spec in (upper_weights, lower_weights)]
    names = [_names_rule(_by_position(spec, source)) for spec in (upper_names, lower_names)]
    default = default_of(default_weight)
    check_normalization(normalize)
    options = Options(
        upper,
        lower,
        tuple(dict.fromkeys(r.argument for r in (*weights, *names) if r and r.needs_column)),
        checks.checked_format(input_format),
        checks.checked_delimiter(delimiter),
        header,
        checks.checked_encoding(encoding),
        checks.checked_decimal(decimal),
        sheet,
        progress or Options.progress,
    )
    try:
        edges = _edges_of(source, options)
        steps = _Steps(edges, options, default)
        for side, rule in enumerate(names):
            if rule is not None:
                steps.name(side, rule)
        return steps.build([steps.weigh(k, rule) for k, rule in enumerate(weights)], normalize)
    except MemoryError:
        raise InputError("The graph does not fit in this machine's memory.") from None


def files_of(edges: str, specs: Sequence[str]) -> list[Path]:
    """Return the files that reading `edges` with these weights and names may open."""
    path = data_file(edges)
    others = [
        Path(split_spec(spec)[0]).expanduser() for spec in specs if split_spec(spec)[0] != "-"
    ]
    found = [path, *konect_siblings(path).values(), *others]
    return [file for file in found if os.path.isfile(file)]  # noqa: PTH113, as Path may raise


def _by_position(spec: Any, source: Any) -> Any:
    """A matrix's ids are positions, so a list or an array can stand for a mapping."""
    is_matrix = hasattr(source, "tocoo") or isinstance(source, np.ndarray)
    if is_matrix and isinstance(spec, list | tuple | np.ndarray):
        return dict(enumerate(np.ravel(spec) if isinstance(spec, np.ndarray) else spec))
    return spec


def _names_rule(spec: Spec | None) -> Rule | None:
    if isinstance(spec, str) and not spec.startswith("column:"):
        return Rule("file", spec)
    return None if spec is None else Rule.parse(spec)


def _edges_of(source: Any, options: Options) -> Edges:
    is_file = hasattr(source, "read") and not hasattr(source, "columns")
    if not isinstance(source, str | os.PathLike) and not is_file:
        from bicrest.io.objects import object_edges

        return object_edges(source, options)
    with opened(source, options.progress) as stream:
        edges = file_edges(stream, options)
    if not len(edges.rows.ends[0]):
        cause = "is empty of edges"
        if edges.origin.facts.get("rows_skipped"):
            cause = "has an empty id on every row. Check --upper and --lower"
        elif edges.origin.facts.get("header") and edges.origin.facts["format"] != "matrix":
            cause = "is empty below its header. If that is an edge, use --no-header"
        raise InputError(f"{edges.origin.name} {cause}.")
    return edges


def _return_freed_memory() -> None:
    """The GNU allocator would keep the blocks' memory, where the search's threads cannot use it."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


class _Steps:
    """The steps from edges to a graph."""

    def __init__(self, edges: Edges, options: Options, default: Fraction | None) -> None:
        self.edges, self.rows, self.options, self.default = edges, edges.rows, options, default
        self.notes: list[str] = []

    def name(self, side: int, rule: Rule) -> None:
        layer = self.rows.layers[side]
        if rule.kind == "mapping":
            layer = named(layer, rule.argument)
        elif rule.kind == "column":
            layer = self._run("Naming the vertices", self._column(side, rule).named)
        else:
            layer, notes = names_table(rule.argument, side, layer, self.options)
            self.notes += notes
        self.rows.layers[side] = layer

    def weigh(self, side: int, rule: Rule) -> Weights | None:
        layer, stage = self.rows.layers[side], f"Weighing the {LAYERS[side]} layer"
        decimal, default = self.options.decimal, self.default
        if rule.kind == "file":
            cells = weights_table(rule.argument, side, layer, self.options)
            weights = awaited(lambda: cells.single(decimal, default), stage, self.options.progress)
            self.notes += cells.cells.origin.notes
            return weights
        if not rule.needs_column:
            ends = self.rows.ends[side]
            return self._run(stage, lambda: weigh(rule, side, layer.ids, ends, default))
        cells = self._column(side, rule)
        if rule.kind == "column":
            return self._run(stage, lambda: cells.single(decimal, default))
        return self._run(stage, lambda: cells.summed(decimal, default, mean=rule.kind == "mean"))

    def build(self, weights: list[Weights | None], normalize: str) -> Graph:
        origin, count = self.edges.origin, len(self.rows.ends[0])
        self.edges.values.clear()
        self.rows.notes[:0] = dict.fromkeys([*origin.notes, *self.notes])
        graph = self._run(
            "Building the graph", lambda: Graph._of_rows(self.rows, weights, normalize)
        )
        if count >= _LONG:
            _return_freed_memory()
        facts = {key: value for key, value in origin.facts.items() if value is not None}
        facts.setdefault("rows_skipped", 0)
        facts |= {"rows": count + facts["rows_skipped"], "repeats_merged": count - graph.edge_count}
        return replace(graph, _reading=tuple(facts.items()))

    def _column(self, side: int, rule: Rule) -> VertexCells:
        name, edges = rule.argument, self.edges
        if name in edges.vertex_values and rule.kind == "column":
            cells = edges.vertex_values[name][side]
        elif name in edges.values:
            cells = edges.values[name]
        else:
            raise InputError(f"{shown(name)} is an attribute of vertices. Use column:{name}.")
        return VertexCells(cells, self.rows.ends[side], side, self.rows.layers[side])

    def _run(self, stage: str, step: Callable[[], T]) -> T:
        if len(self.rows.ends[0]) < _LONG:
            return step()
        return awaited(step, stage, self.options.progress)
