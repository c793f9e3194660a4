"""The answer to a search."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction

from bicrest.model.method import Status


@dataclass(frozen=True)
class Community:
    rank: int
    upper: tuple[Hashable, ...]
    lower: tuple[Hashable, ...]
    exact_influence: Fraction
    proved: bool

    @property
    def influence(self) -> float:
        return float(self.exact_influence)


@dataclass(frozen=True)
class Result:
    communities: tuple[Community, ...]
    status: Status
    upper_bound: float | None
    nodes: int
