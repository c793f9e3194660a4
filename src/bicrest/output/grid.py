"""The answer to a sweep: a cell for each pair of α and β."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from bicrest.model.graph import Graph
from bicrest.model.method import Status
from bicrest.model.query import Query
from bicrest.output import saving, tables
from bicrest.output.community import Community
from bicrest.output.exports import Exports
from bicrest.output.numbers import float_above
from bicrest.output.result import Seconds
from bicrest.output.wording import sweep_verdict

if TYPE_CHECKING:
    from rich.text import Text

_SCHEMA: tables.Schema = {
    "alpha": int,
    "beta": int,
    "core_upper": int,
    "core_lower": int,
    "core_edges": int,
    "influence": float,
    "upper_size": int,
    "lower_size": int,
    "proved": bool,
    "upper_bound": float,
}


@dataclass(frozen=True)
class Cell:
    """The size of one core and the best community found in it.

    `proved` says that nothing beats `best`, or that there is no community if `best` is None.
    """

    alpha: int
    beta: int
    core_upper: int
    core_lower: int
    core_edges: int
    best: Community | None
    proved: bool
    exact_upper_bound: Fraction | None

    @property
    def upper_bound(self) -> float | None:
        """No community of this cell, `best` included, exceeds this. None if there is none."""
        return None if self.exact_upper_bound is None else float_above(self.exact_upper_bound)

    def _row(self) -> list[Any]:
        best = [self.best.influence, *self.best._sizes] if self.best else [None] * 3
        core = [self.core_upper, self.core_lower, self.core_edges]
        return [self.alpha, self.beta, *core, *best, self.proved, self.upper_bound]


@dataclass(frozen=True, repr=False, eq=False)
class Sweep(Exports):
    """What `bicrest.sweep` found. `sweep[alpha, beta]` is one cell of `cells`."""

    cells: tuple[Cell, ...]
    status: Status
    seconds: Seconds
    notes: tuple[str, ...]
    _query: Query
    _graph: Graph

    def __getitem__(self, pair: tuple[int, int]) -> Cell:
        for cell in self.cells:
            if (cell.alpha, cell.beta) == pair:
                return cell
        raise KeyError(pair)

    def __iter__(self) -> Iterator[Cell]:
        return iter(self.cells)

    def to_pandas(self) -> Any:
        """Return a pandas frame with a row for each cell."""
        return tables.pandas_frame(_SCHEMA, self._blocks())

    def to_polars(self) -> Any:
        """Return a Polars frame with a row for each cell."""
        return tables.polars_frame(_SCHEMA, self._blocks())

    def plot(self, ax: Any = None) -> Any:
        """Draw a heat map of the best influence. Return the Matplotlib axes."""
        from bicrest.output.plots import plot_sweep

        return plot_sweep(self, ax)

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        from bicrest.output.pages import notebook_sweep

        return notebook_sweep(self)

    @property
    def _axes(self) -> tuple[list[int], list[int]]:
        return sorted({c.alpha for c in self.cells}), sorted({c.beta for c in self.cells})

    def _blocks(self) -> list[tables.Columns]:
        return [tables.from_rows(_SCHEMA, [cell._row() for cell in self.cells])]

    def _verdict(self) -> str:
        return sweep_verdict(self)

    def _pieces(self, form: str) -> Iterator[str]:
        if form == "json":
            return self._json_pieces()
        if form == "csv":
            return tables.csv_pieces(_SCHEMA, self._blocks())
        from bicrest.output.pages import sweep_report

        return sweep_report(self)

    def _json_pieces(self) -> Iterator[str]:
        alphas, betas = self._axes
        yield from saving.opening(
            query=saving.query_json(self._query) | {"alpha": alphas, "beta": betas},
            status=self.status,
            seconds=self.seconds._asdict(),
            notes=self.notes,
            rounding=self._graph._rounding,
        )
        cells = (
            dict(zip(_SCHEMA, cell._row(), strict=True))
            | {"exact_influence": cell.best and str(cell.best.exact_influence)}
            for cell in self.cells
        )
        yield from saving.listing("cells", cells)
        yield "\n}\n"

    def _lines(self, **layout: Any) -> Iterator["Text"]:
        from bicrest.output.terminal import sweep_lines

        return sweep_lines(self, **layout)
