"""One community of a result. It looks into its graph only when asked, since it may be huge."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bicrest.model.edges import edge_blocks
from bicrest.model.graph import Graph
from bicrest.model.network import Network, Vertices
from bicrest.model.query import LAYERS
from bicrest.output.extras import optional
from bicrest.output.numbers import number_text
from bicrest.output.vertices import cut_at, heaviest_first, ids_of, labels_of, names_of, weights_of

_NAMED_IN_REPR = 4


class Member(NamedTuple):
    """A vertex of a community. `inside_degree` counts its neighbours in the community."""

    layer: str
    id: Hashable
    name: str | None
    weight: float
    exact_weight: Fraction
    inside_degree: int


@dataclass(frozen=True, eq=False, repr=False)
class Community:
    """A connected, cohesive set of vertices.

    `rank` counts from 1. `proved` says that both its rank and its maximality are proved.
    """

    rank: int
    proved: bool
    _graph: Graph
    _members: Vertices  # sorted

    @cached_property
    def upper(self) -> tuple[Hashable, ...]:
        """The ids of the upper members."""
        return tuple(ids_of(self._graph, self._sides[0]))

    @cached_property
    def lower(self) -> tuple[Hashable, ...]:
        """The ids of the lower members."""
        return tuple(ids_of(self._graph, self._sides[1]))

    @cached_property
    def exact_influence(self) -> Fraction:
        """The mean weight of the upper members plus the mean weight of the lower members."""
        return self._graph._network.influence(self._members) * self._graph._unit

    @property
    def influence(self) -> float:
        """The float nearest to `exact_influence`."""
        return float(self.exact_influence)

    @property
    def upper_mean(self) -> float:
        """The mean weight of the upper members."""
        return float(self._means[0])

    @property
    def lower_mean(self) -> float:
        """The mean weight of the lower members."""
        return float(self._means[1])

    @property
    def members(self) -> tuple[Member, ...]:
        """Every member with its name, weight and inside degree, upper members first."""
        graph, vertices = self._graph, self._members
        layers = [name for name, side in zip(LAYERS, self._sides, strict=True) for _ in side]
        columns = (
            layers,
            self.upper + self.lower,
            names_of(graph, vertices),
            weights_of(graph, vertices, float),
            weights_of(graph, vertices, Fraction),
            self._inside_degrees().tolist(),
        )
        return tuple(map(Member._make, zip(*columns, strict=True)))

    @property
    def edges(self) -> tuple[tuple[Hashable, Hashable], ...]:
        """The edges between members, as (upper id, lower id)."""
        return tuple(
            (self.upper[i], self.lower[j])
            for _, uppers, lowers in edge_blocks(self._inside())
            for i, j in zip(uppers.tolist(), lowers.tolist(), strict=True)
        )

    def to_networkx(self) -> Any:
        """Return a `networkx.Graph`. Nodes are ("upper", id) and ("lower", id), as ids may repeat.

        Each node has `bipartite` (0 for upper, 1 for lower), `weight` and, if it has one, `name`.
        """
        graph = optional("networkx", "to_networkx()", "networkx").Graph()
        graph.graph.update(rank=self.rank, influence=self.influence, proved=self.proved)
        for member in self.members:
            named = {} if member.name is None else {"name": member.name}
            side = LAYERS.index(member.layer)
            graph.add_node((member.layer, member.id), bipartite=side, weight=member.weight, **named)
        graph.add_edges_from((("upper", u), ("lower", v)) for u, v in self.edges)
        return graph

    def plot(self, ax: Any = None) -> Any:
        """Draw the two layers, or a matrix if they are large. Return the Matplotlib axes."""
        from bicrest.output.plots import plot_community

        return plot_community(self, ax)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Community):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash((self.rank, self.exact_influence, self._sizes))

    def __repr__(self) -> str:
        layers = []
        for layer, side in zip(LAYERS, self._sides, strict=True):
            labels = labels_of(self._graph, heaviest_first(self._graph, side, _NAMED_IN_REPR))
            more = f" and {len(side) - len(labels):,} more" if len(side) > len(labels) else ""
            layers.append(f"{layer} {', '.join(map(repr, labels))}{more}")
        proof = "proved" if self.proved else "not proved"
        influence = number_text(self.exact_influence)
        return f"<Community {self.rank}: influence {influence}, {proof}; {'; '.join(layers)}>"

    def _identity(self) -> tuple[object, ...]:
        members = set(self.upper), set(self.lower)
        return self.rank, self.proved, self.exact_influence, members

    @property
    def _sides(self) -> tuple[Vertices, Vertices]:
        cut = cut_at(self._graph, self._members)
        return self._members[:cut], self._members[cut:]

    @property
    def _sizes(self) -> tuple[int, int]:
        upper, lower = self._sides
        return len(upper), len(lower)

    @cached_property
    def _means(self) -> tuple[Fraction, Fraction]:
        weights = self._graph._network.weights[self._sides[0]]
        # Each half of the bits sums without overflow.
        total = (int((weights >> 31).sum()) << 31) + int((weights & 0x7FFFFFFF).sum())
        upper = Fraction(total, len(weights)) * self._graph._unit
        return upper, self.exact_influence - upper

    def _inside(self) -> Network:
        return self._graph._network.induced(self._members)

    def _inside_degrees(self) -> NDArray[np.int64]:
        return np.diff(self._inside().starts)
