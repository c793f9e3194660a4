"""The public graph: a network together with its ids and the unit of its weights."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from bicrest.model.edges import edge_blocks
from bicrest.model.errors import InputError, counted
from bicrest.model.layer import Layer, listed
from bicrest.model.network import Network, Vertices
from bicrest.model.query import LAYERS
from bicrest.model.rows import Rows
from bicrest.model.rules import Rule, default_of, named, weigh
from bicrest.model.weights import Weights


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An immutable bipartite graph with weighted vertices.

    Make one with `bicrest.read` or `Graph.from_edges`. It holds the vertices that have an edge.
    """

    _network: Network
    _layers: tuple[Layer, Layer]
    _unit: Fraction  # the weight of vertex i is _network.weights[i] * _unit
    _rounding: str | None = None  # how weights were rounded at loading, if they were
    _notes: tuple[str, ...] = ()  # what loading guessed, dropped or warns of
    _reading: tuple[tuple[str, Any], ...] = ()  # how the source was read, for `bicrest info`

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Sequence[Hashable]],
        *,
        upper_weights: str | Mapping[Any, Any] = "degree",
        lower_weights: str | Mapping[Any, Any] = "degree",
        default_weight: object = None,
        normalize: str = "none",
        upper_names: Mapping[Any, Any] | None = None,
        lower_names: Mapping[Any, Any] | None = None,
    ) -> "Graph":
        """Build a graph from (upper id, lower id) pairs. Repeated pairs are one edge.

        Weights are a mapping from id to number, or "degree", "count", "uniform:SEED" or
        "constant". `default_weight` stands in for missing ones. `normalize` is "none", "minmax" or
        "rank". Names are mappings from id to the text to show.

        >>> Graph.from_edges([("a", "x"), ("b", "x")], upper_weights={"a": 3, "b": 0.5})
        <Graph: 2 upper and 1 lower vertices, 2 edges>
        """
        rules = [Rule.parse(spec) for spec in (upper_weights, lower_weights)]
        default = default_of(default_weight)
        rows = Rows.of_pairs(edges)
        for side, names in enumerate((upper_names, lower_names)):
            if names is not None:
                if (rule := Rule.parse(names)).kind != "mapping":
                    raise InputError(f"{LAYERS[side]}_names takes a mapping from id to name here.")
                rows.layers[side] = named(rows.layers[side], rule.argument)
        weights = [weigh(rules[k], k, rows.layers[k].ids, rows.ends[k], default) for k in (0, 1)]
        return cls._of_rows(rows, weights, normalize)

    @classmethod
    def _of_rows(cls, rows: Rows, weights: Sequence[Weights | None], normalize: str) -> "Graph":
        network, unit, rounding = rows.into_network(weights, normalize)
        return cls(network, (rows.layers[0], rows.layers[1]), unit, rounding, tuple(rows.notes))

    def __repr__(self) -> str:
        upper, lower = (
            f"{len(layer.ids):,} {side}" + ("" if layer.title == side else f" ({layer.title})")
            for side, layer in zip(LAYERS, self._layers, strict=True)
        )
        return f"<Graph: {upper} and {lower} vertices, {counted(self.edge_count, 'edge')}>"

    @property
    def upper_count(self) -> int:
        return self._network.uppers

    @property
    def lower_count(self) -> int:
        return self._network.size - self._network.uppers

    @property
    def edge_count(self) -> int:
        """The number of distinct edges."""
        return self._network.edges

    @property
    def notes(self) -> tuple[str, ...]:
        """What loading guessed, dropped or warns of, a sentence or two each."""
        return self._notes

    def upper_weights(self) -> dict[Hashable, Fraction]:
        """Map each upper id to its exact weight, after any normalisation."""
        return self._weights(0, self._network.weights[: self.upper_count])

    def lower_weights(self) -> dict[Hashable, Fraction]:
        """Map each lower id to its exact weight, after any normalisation."""
        return self._weights(1, self._network.weights[self.upper_count :])

    def upper_ids(self) -> list[Hashable]:
        return listed(self._layers[0].ids)

    def lower_ids(self) -> list[Hashable]:
        return listed(self._layers[1].ids)

    def edges(self) -> Iterator[tuple[Hashable, Hashable]]:
        """Yield each edge once, as (upper id, lower id)."""
        uppers, lowers = (layer.ids for layer in self._layers)
        for _, upper, lower in edge_blocks(self._network):
            yield from zip(uppers.take(upper), lowers.take(lower), strict=True)

    def _weights(self, side: int, counts: Any) -> dict[Hashable, Fraction]:
        pairs = zip(listed(self._layers[side].ids), counts.tolist(), strict=True)
        return {label: count * self._unit for label, count in pairs}

    def _induced(self, kept: Vertices) -> "Graph":
        """Return the subgraph on these vertices, upper ones first, with their weights unchanged."""
        network = self._network.induced(kept)
        upper = self._layers[0].pick(kept[: network.uppers])
        lower = self._layers[1].pick(kept[network.uppers :] - np.int32(self.upper_count))
        return replace(self, _network=network, _layers=(upper, lower), _reading=())
