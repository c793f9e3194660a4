"""The steps from the edges that a reader found to a graph with its weights and names."""

import ctypes
import sys
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from operator import add
from typing import TypeVar

from bicrest.model.errors import InputError, shown
from bicrest.model.graph import GraphRecord
from bicrest.model.jobs import awaited
from bicrest.model.lookup import finding_ids
from bicrest.model.network import Vertices
from bicrest.model.query import LAYERS
from bicrest.model.scaling import LayerWeights
from bicrest.readers.edges import Edges
from bicrest.readers.options import Options
from bicrest.weighing.from_columns import VertexCells
from bicrest.weighing.plain import named, weigh
from bicrest.weighing.second_tables import names_table, weights_table
from bicrest.weighing.specs import Rule

T = TypeVar("T")

_LONG = 200_000  # rows from which a step may outlast a prompt answer to Ctrl-C


def _return_freed_memory() -> None:
    """The GNU allocator would keep the blocks' memory, where the search's threads cannot use it."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


class GraphBuilder:
    """Name and weigh each layer, then build. That empties the edges."""

    def __init__(self, edges: Edges, options: Options, default: Fraction | None) -> None:
        self.edges, self.rows, self.options, self.default = edges, edges.rows, options, default
        self.notes: list[str] = []
        self.removed: tuple[Vertices, Vertices] | None = None
        self.weight_notes: list[tuple[str, ...]] = [(), ()]

    def filter(self) -> None:
        """Remove the rows that the condition does not keep. This comes before all else."""
        edges, options = self.edges, self.options
        if edges.plan is None and (options.where or options.formulas):
            from bicrest.weighing.computed import plan_without_table

            self._run("Filtering the rows", lambda: plan_without_table(edges, options))
        if where := options.where:
            from bicrest.weighing.filtering import filter_rows

            if len(self.rows.ends[0]) >= _LONG:
                _return_freed_memory()
            self.removed = self._run("Filtering the rows", lambda: filter_rows(edges, where))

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

    def weigh(self, side: int, rule: Rule) -> LayerWeights:
        sources = (self.edges.origin.notes, self.notes)
        before = [len(notes) for notes in sources]
        weights = self._weigh(side, rule)
        self.weight_notes[side] = (*sources[0][before[0] :], *sources[1][before[1] :])
        return weights

    def _weigh(self, side: int, rule: Rule) -> LayerWeights:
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
        cells = self._computed(side, rule, stage) or self._column(side, rule)
        if rule.kind == "column":
            return self._run(stage, lambda: cells.single(decimal, default))
        return self._run(stage, lambda: cells.summed(decimal, default, mean=rule.kind == "mean"))

    def build(self, weights: list[LayerWeights], normalize: str) -> GraphRecord:
        origin, count = self.edges.origin, len(self.rows.ends[0])
        self.edges.values.clear()
        self.rows.notes[:0] = dict.fromkeys([*origin.notes, *self.notes])
        with finding_ids(is_filtered=self.removed is not None):
            graph = self._run(
                "Building the graph", lambda: GraphRecord._of_rows(self.rows, weights, normalize)
            )
        if count >= _LONG:
            _return_freed_memory()
        facts = {key: value for key, value in origin.facts.items() if value is not None}
        facts.setdefault("rows_skipped", 0)
        dropped = facts["rows_skipped"] + facts.get("rows_filtered", 0)
        facts |= {"rows": count + dropped, "repeats_merged": count - graph.edge_count}
        weight_notes = tuple(map(add, (*self.weight_notes, ()), graph._weight_notes))
        return replace(
            graph, _reading=tuple(facts.items()), _weight_notes=weight_notes, _removed=self.removed
        )

    def _computed(self, side: int, rule: Rule, stage: str) -> VertexCells | None:
        edges, decimal, single = self.edges, self.options.decimal, rule.kind == "column"
        if edges.plan is None or not (expression := edges.plan.computed.get(rule.argument)):
            return None
        from bicrest.weighing.computed import ComputedCells

        return self._run(
            stage, lambda: ComputedCells.of(edges, expression, side, decimal, of_vertices=single)
        )

    def _column(self, side: int, rule: Rule) -> VertexCells:
        name, edges = rule.argument, self.edges
        if name in edges.vertex_values and rule.kind == "column":
            cells = edges.vertex_values[name][side]
        elif name in edges.values:
            cells = edges.values[name]
        elif name not in edges.vertex_values:
            raise InputError(f"Names come from a column, not an expression such as {shown(name)}.")
        else:
            raise InputError(f"{shown(name)} is an attribute of vertices. Use column:{name}.")
        return VertexCells(cells, self.rows.ends[side], side, self.rows.layers[side])

    def _run(self, stage: str, step: Callable[[], T]) -> T:
        if len(self.rows.ends[0]) < _LONG:
            return step()
        return awaited(step, stage, self.options.progress)
