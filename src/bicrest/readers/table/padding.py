"""The value that fills up the shorter rows of lists or baskets, as 0 does in an array."""

from collections.abc import Sequence

NOTHING = frozenset(["NA", "NaN", "nan", "NULL", "null", "None", "N/A", "#N/A", "<NA>", r"\N"])
_FILLERS = NOTHING | {"0", "0.0", "-1", "-1.0", "-", "?", "<pad>", "<PAD>", "[PAD]"}


def filler_of(rows: Sequence[Sequence[str]], *, ids: bool = False) -> str | None:
    """Find what only fills the ends, or only the starts, of rows that are all of one length.

    It must stand twice in some row, which a neighbour does not. With `ids`, rows start with an id.
    """
    rows = [row[ids:] for row in rows]
    if len(set(map(len, rows))) != 1 or len(rows[0]) < 3:
        return None
    for ordered in (rows, [row[::-1] for row in rows]):
        for filler in sorted(_FILLERS.intersection(row[-1] for row in ordered)):
            counts = [row.count(filler) for row in ordered]
            pairs = zip(ordered, counts, strict=True)
            at_ends = all(filler not in row[: len(row) - count] for row, count in pairs)
            if at_ends and max(counts) > (filler not in NOTHING) and min(counts) < max(counts):
                return filler
    return None
