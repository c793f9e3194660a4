"""The answer to a search."""

import json
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from bicrest.model.graph import Graph
from bicrest.model.method import Status
from bicrest.model.query import Query
from bicrest.output.community import Community
from bicrest.output.numbers import float_above


class Progress(NamedTuple):
    """A moment of a search: the best influence so far, and a bound on the best possible."""

    seconds: float
    best: float | None
    bound: float | None


class Seconds(NamedTuple):
    load: float
    search: float


@dataclass(frozen=True, repr=False)
class Result:
    communities: tuple[Community, ...]
    status: Status
    exact_upper_bound: Fraction | None
    query: Query
    seconds: Seconds
    nodes: int
    history: tuple[Progress, ...]
    notes: tuple[str, ...]
    rounding: str | None
    _graph: Graph = field(compare=False)

    @property
    def upper_bound(self) -> float | None:
        return None if self.exact_upper_bound is None else float_above(self.exact_upper_bound)

    def to_json(self) -> str:
        query = self.query
        return json.dumps(
            {
                "format": 1,
                "query": {
                    "alpha": query.alpha,
                    "beta": query.beta,
                    "r": query.r,
                    "method": query.method,
                },
                "status": self.status,
                "upper_bound": self.upper_bound,
                "communities": [
                    {
                        "rank": c.rank,
                        "influence": c.influence,
                        "exact_influence": str(c.exact_influence),
                        "proved": c.proved,
                        "upper": list(map(str, c.upper)),
                        "lower": list(map(str, c.lower)),
                    }
                    for c in self.communities
                ],
                "seconds": self.seconds._asdict(),
                "nodes": self.nodes,
            }
        )
