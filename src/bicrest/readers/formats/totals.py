"""Find the rows and columns that only sum up the others."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from bicrest.model.errors import listing
from bicrest.model.network import Mask, Vertices
from bicrest.readers.edges import Edges
from bicrest.readers.table.numerals import approximately
from bicrest.readers.table.table import Origin, folded

_TOTALS = frozenset(["total", "totals", "grandtotal", "sum", "rowtotal", "columntotal"])
# These may be true ids too, so they count only where their line has a value for every other.
_MARGINS = frozenset(
    """all (all) overall margin margins mean average avg subtotal rowsum rowsums colsum colsums
    gesamt summe gesamtergebnis totale totaal totalgénéral totalgeneral""".split()  # noqa: SIM905
)
_EVIDENCE = 3  # sums of several cells that must come out right, for a line with no such name
_LINES = ("row", "column")

Floats = NDArray[np.float64]


def without_totals(
    origin: Origin, ends: Sequence[Vertices], values: Floats, labels: Sequence[Sequence[str]]
) -> Mask:
    """Mark the cells to keep. Cell i is in row `ends[0][i]` and column `ends[1][i]`, and not 0."""
    kept = np.ones(len(values), np.bool_)
    found = [_named(labels[side]) for side in (0, 1)]
    gone: list[list[int]] = [[], []]
    for _ in range(4):  # there may be a mean beside the sum
        for side in (0, 1):
            if found[side]:
                kept &= ~np.isin(ends[side], found[side])
                gone[side] += found[side]
        rest = ([end[kept] for end in ends], values[kept]) if not kept.all() else (ends, values)
        found = _margins(*rest, labels, crossed=any(gone))
        if not any(found) and not any(found := _total_and_next(*rest)):
            break
    for side, lines in enumerate(gone):
        if lines:
            names = listing([labels[side][line] for line in lines])
            origin.note(f"skipped the {_LINES[side]} of totals {names}.")
    return kept


def drop_total_row(edges: Edges) -> None:
    """Drop an edge table's last row if its ids are new words, and a weight is the rest's sum."""
    ends, layers = edges.rows.ends, edges.rows.layers
    if len(ends[0]) <= 2 * _EVIDENCE:
        return
    label, other = (str(layers[side].ids.take(ends[side][-1:])[0]) for side in (0, 1))
    if re.fullmatch(r"\(\d+ rows?\)?", f"{label} {other}"):  # as a database shell ends its output
        edges.keep(np.arange(len(ends[0])) < len(ends[0]) - 1)
        edges.origin.note("skipped the last line, which counts the rows.")
        return
    named = folded(label) in _TOTALS and label != other
    if any(map(str.isdigit, label)) or not (edges.values or named):
        return
    if any((side[:-1] == side[-1]).any() for side in ends):
        return
    for cells in edges.values.values():
        values = approximately(cells.distinct.tolist())[cells.codes]
        if np.count_nonzero(values) > 2 * _EVIDENCE and np.isclose(values[:-1].sum(), values[-1]):
            edges.keep(np.arange(len(values)) < len(values) - 1)
            edges.origin.note(f"skipped the row of totals {listing([label])}.")
            return
    if named:
        edges.origin.note(
            "the last row may be a total, but is an edge like any other. To leave it out, use "
            f"--where \"upper <> '{label}'\"."
        )


def _named(labels: Sequence[str]) -> list[int]:
    """Return a last line called Total, and the subtotals that a spreadsheet puts before it."""
    if not labels or folded(labels[-1]) not in _TOTALS:
        return []
    known = set(labels)
    parts = [
        k for k, label in enumerate(labels) if label.endswith(" Total") and label[:-6] in known
    ]
    return [*parts, len(labels) - 1]


def _margins(
    ends: Sequence[Vertices], values: Floats, labels: Sequence[Sequence[str]], *, crossed: bool
) -> list[list[int]]:
    """`crossed` says that a line of totals is known already, which makes another likely."""
    counts = [np.bincount(ends[side], minlength=len(labels[side])) for side in (0, 1)]
    used = [np.flatnonzero(count) for count in counts]
    if min(map(len, used)) < 2:
        return [[], []]
    full = [counts[side] == len(used[1 - side]) for side in (0, 1)]
    if any(twins := _twins(used, full, labels)):
        return twins
    sums = [_summing(ends[side], ends[1 - side], values, counts[side]) for side in (0, 1)]
    crossed = crossed or all(evidence for _, evidence in sums)
    found: list[list[int]] = []
    for side, (line, evidence) in enumerate(sums):
        outer = [k for k in {used[side][0], used[side][-1]} if full[side][k]]
        named = [int(k) for k in outer if folded(labels[side][k]) in _TOTALS | _MARGINS]
        if values.max() == 1 == values.min():  # ticks alone: `all` may be an id that has them all
            named = [k for k in named if k == line or crossed]
        sure = evidence >= (1 if crossed else _EVIDENCE) or (
            evidence and _ticks(ends[side], values, line)
        )
        found.append(named or ([line] if sure else []))
    return found


def _total_and_next(ends: Sequence[Vertices], values: Floats) -> list[list[int]]:
    """A line such as each row's share may follow the sums, and so hide them. It goes with them."""
    found: list[list[int]] = [[], []]
    for side in (0, 1):
        counts = np.bincount(ends[side])
        used = np.flatnonzero(counts)
        if len(used) > 3 and counts[used[-2]] == counts[used[-1]] == counts.max():
            before = ends[side] != used[-1]
            counts[used[-1]] = 0
            rest = ends[side][before], ends[1 - side][before], values[before]
            line, evidence = _summing(*rest, counts)
            if line == used[-2] and evidence > _EVIDENCE:
                found[side] = used[-2:].tolist()
    return found


def _ticks(lines: Vertices, values: Floats, total: int) -> bool:
    """A line that counts the ticks of all others is no line of ticks itself."""
    return bool((values[lines != total] == 1).all())


def _twins(
    used: list[NDArray[np.intp]], full: list[Mask], labels: Sequence[Sequence[str]]
) -> list[list[int]]:
    """A full last row and column, with the only word that both share, are margins of any kind."""
    row, column = (int(lines[-1]) for lines in used)
    name = labels[0][row]
    if not (full[0][row] and full[1][column] and name == labels[1][column]):
        return [[], []]
    shared = [label for label in {*labels[0]} & {*labels[1]} if not label.isdecimal()]
    if min(map(len, used)) < 3 or shared != [name]:
        return [[], []]
    return [[row], [column]]


def _summing(
    lines: Vertices, places: Vertices, values: Floats, counts: NDArray[np.intp]
) -> tuple[int, int]:
    """Return a line that is the sum or the mean of the others, or -1, and the evidence for it.

    That is the number of places where it could have come out otherwise than by copying one cell.
    """
    terms = np.bincount(places) - 1
    # A total has a cell wherever any line has one, unless the cells there cancel out.
    filled = int(np.count_nonzero(terms >= 0))
    least = filled if values.min() > 0 else filled // 2
    candidates = np.flatnonzero(counts >= max(least, 1))
    if not len(candidates):
        return -1, 0
    sums = np.bincount(places, values)
    sizes = np.bincount(lines, np.abs(values))
    heaviest = candidates[sizes[candidates].argmax()]
    exact = bool((values == np.rint(values)).all())
    for line in dict.fromkeys([candidates[-1], candidates[0], heaviest]):
        own = np.zeros(len(sums))
        own[places[lines == line]] = values[lines == line]
        others = terms + (own == 0)
        rounding = 0 if exact else np.minimum(0.005 * (others + 1), 0.02 * np.abs(own))
        slack = rounding + 1e-12 * np.abs(sums)
        if (np.abs(sums - 2 * own) <= slack).all():
            return int(line), int(np.count_nonzero(others > 1))
        if exact:  # whole numbers in even steps are means of each other too often
            continue
        for divisor in (np.maximum(others, 1), np.count_nonzero(counts) - 1):
            misses = np.abs((sums - own) / divisor - own) > np.minimum(slack, 0.005)
            if np.count_nonzero(misses) <= (filled > _EVIDENCE + 1):  # the corner may differ
                differing = np.unique(places[values != own[places]])
                fractions = np.count_nonzero(own != np.rint(own))
                if fractions and len(differing) > _EVIDENCE - 1 and line == candidates[-1]:
                    return int(line), len(differing)
    return -1, 0
