"""The public graph: a network together with its ids and the unit of its weights."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

import numpy as np

from bicrest.model.layer import Layer, ListedLabels
from bicrest.model.network import Network


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An immutable bipartite graph with weighted vertices."""

    _network: Network
    _layers: tuple[Layer, Layer]
    _unit: Fraction  # the weight of vertex i is _network.weights[i] * _unit
    _rounding: str | None = None  # how weights were rounded at loading, if they were
    _notes: tuple[str, ...] = ()  # what loading guessed, dropped or warns of

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[tuple[Hashable, Hashable]],
        *,
        upper_weights: Mapping[Hashable, float],
        lower_weights: Mapping[Hashable, float],
    ) -> "Graph":
        """Build a graph from (upper id, lower id) pairs."""
        pairs = list(dict.fromkeys(edges))
        ids = [ListedLabels(list(dict.fromkeys(pair[k] for pair in pairs))) for k in (0, 1)]
        ends = [np.array([ids[k].find(pair[k]) for pair in pairs], np.int32) for k in (0, 1)]
        ends[1] += len(ids[0])
        sources, targets = np.concatenate(ends), np.concatenate(ends[::-1])
        starts = np.concatenate([[0], np.cumsum(np.bincount(sources))]).astype(np.int64)
        exact = [Fraction(str(upper_weights[i])) for i in ids[0].values]
        exact += [Fraction(str(lower_weights[i])) for i in ids[1].values]
        scale = lcm(*(weight.denominator for weight in exact))
        weights = np.array([int(weight * scale) for weight in exact], np.int64)
        network = Network(len(ids[0]), starts, targets[np.argsort(sources, kind="stable")], weights)
        return cls(network, (Layer("upper", ids[0]), Layer("lower", ids[1])), Fraction(1, scale))
