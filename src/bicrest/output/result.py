"""The answer to a search. Each form of output loads on first use."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from bicrest.model.graph import Graph
from bicrest.model.method import Status
from bicrest.model.query import Query
from bicrest.output import tables
from bicrest.output.community import Community
from bicrest.output.exports import Exports
from bicrest.output.files import AnyPath, read_bytes
from bicrest.output.numbers import float_above
from bicrest.output.progress import Progress
from bicrest.output.saving import json_pieces
from bicrest.output.text import inert
from bicrest.output.wording import verdict

if TYPE_CHECKING:
    from rich.text import Text

ROWS_IN_REPR = 20


class Seconds(NamedTuple):
    load: float
    search: float


@dataclass(frozen=True, repr=False)
class Result(Exports):
    """The communities that `bicrest.search` found, best first, and what is proved about them.

    `status` is "optimal" when the list is a true top r or all that exist, "time_limit" or
    "interrupted" when it is the best found so far, and "heuristic" when the method proves nothing.
    """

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
        """No community missing from the list has a greater influence. None if none is missing."""
        return None if self.exact_upper_bound is None else float_above(self.exact_upper_bound)

    @staticmethod
    def from_json(text: str | bytes) -> "Result":
        """Rebuild a result from `to_json()`. It needs no graph."""
        from bicrest.output.loading import result_from

        return result_from(text, "The text")

    @staticmethod
    def load(path: AnyPath) -> "Result":
        """Open a result that was saved as JSON. It needs no graph."""
        from bicrest.output.loading import result_from

        return result_from(read_bytes(path), str(path))

    def to_pandas(self, *, members: bool = False) -> Any:
        """Return a pandas frame with a row for each community, or for each of their `members`."""
        return tables.pandas_frame(*self._table(members))

    def to_polars(self, *, members: bool = False) -> Any:
        """Return a Polars frame with a row for each community, or for each of their `members`."""
        return tables.polars_frame(*self._table(members))

    def plot(self, ax: Any = None) -> Any:
        """Draw each community's influence, and the bound. Return the Matplotlib axes."""
        from bicrest.output.plots import plot_ranking

        return plot_ranking(self, ax)

    def __repr__(self) -> str:
        lines = [line.plain for line in self._lines(most=ROWS_IN_REPR)]
        return "\n".join(lines + [f"Note: {inert(note)}" for note in self.notes])

    def _repr_html_(self) -> str:
        from bicrest.output.pages import notebook_result

        return notebook_result(self, ROWS_IN_REPR)

    def _table(self, members: bool) -> tuple[tables.Schema, Iterator[tables.Columns]]:
        if members:
            return tables.MEMBER_SCHEMA, tables.member_blocks(self.communities)
        return tables.COMMUNITY_SCHEMA, tables.community_blocks(self.communities)

    def _verdict(self) -> str:
        return verdict(self)

    def _pieces(self, form: str) -> Iterator[str]:
        if form == "json":
            return json_pieces(self)
        if form == "csv":
            return tables.csv_pieces(*self._table(members=True))
        from bicrest.output.pages import result_report

        return result_report(self)

    def _lines(self, **layout: Any) -> Iterator["Text"]:
        from bicrest.output.terminal import result_lines

        return result_lines(self, **layout)
