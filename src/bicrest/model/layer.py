"""The ids and display names of one layer."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from bicrest.model.network import Vertices


class Labels(Protocol):
    """One value for each vertex of a layer, by position in the layer."""

    def __len__(self) -> int: ...

    def take(self, positions: Vertices) -> list[Hashable]: ...

    def find(self, label: Hashable) -> int | None: ...


@dataclass(frozen=True)
class ListedLabels:
    values: Sequence[Hashable]

    def __len__(self) -> int:
        return len(self.values)

    def take(self, positions: Vertices) -> list[Hashable]:
        return [self.values[i] for i in positions.tolist()]

    def find(self, label: Hashable) -> int | None:
        return self._positions.get(label)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {label: i for i, label in enumerate(self.values)}


@dataclass(frozen=True)
class Layer:
    """`title` says what the vertices are, such as the name of their column. A name may be None."""

    title: str
    ids: Labels
    names: Labels | None = None
