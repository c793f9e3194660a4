"""Comments that are titles: `# Alien` above the rows of those who rated that film."""

import re

from bicrest.model.errors import InputError, shown
from bicrest.readers.table.delimiters import sampled
from bicrest.readers.table.table import Origin

TITLE = re.compile(r"(?:[#%]+|//)[ \t]*(.*?)[ \t#%,;]*")
_MEASURE = re.compile(r"(-?\d|10)([.,]\d+)?|\d+[.,]\d+|\d{2,4}[-/.]\d\d?[-/.]\d{2,4}([ T].*)?")
_SECTION = re.compile(r"(?i)\W*(part|batch|block|chunk|section|page|day|week|round|edges?)\b")
_LINES = 20_000
_ROWS = 100  # of each group


def has_comment_titles(lines: list[str], delimiter: str, *, plainly: bool = False) -> bool:
    """Whether comments part groups of rows that hold one id each, and at most a rating or a date.

    Between edges, comments are only comments. There an upper id has several rows in a group, or
    the rows of a group share their lower id, or no id comes again in a later group. Two
    groups of small whole numbers could be either, so they are not titled `plainly`.
    """
    lines = lines[:_LINES]
    starts = [k for k, line in enumerate(lines) if line.startswith(("#", "%", "//"))]
    if len(starts) < 2 or starts[-1] - starts[0] < len(starts):  # no row lies between them
        return False
    if all(_SECTION.match(lines[k]) for k in starts[-2:]):
        return False
    spans = list(zip(starts, [*starts[1:], len(lines)], strict=True))[:50]
    groups = [[r.fields for r in sampled(lines[a + 1 : b], delimiter, _ROWS)] for a, b in spans]
    groups = [group for group in groups if group]
    if len({tuple(group[0]) for group in groups}) == 1 and not groups[0][0][0].isdecimal():
        groups = [group[1:] for group in groups if group[1:]]  # each repeats a header
    ids = [row[0] for group in groups for row in group]
    if len(groups) < 2 or len(set(ids)) == len(ids):
        return False
    if len({sum(map(bool, row)) for group in groups for row in group}) > 1:  # as lists are
        return False
    if any(len({row[0] for row in group}) < len(group) for group in groups):
        return False
    seconds = [[row[1] for row in group if len(row) > 1 and row[1]] for group in groups]
    if not any(seconds):
        return len(ids) > len(groups)
    rests = (text for group in groups for row in group for text in row[1:] if text)
    if plainly and len(groups) < 3 and all(map(str.isdecimal, rests)):
        return False
    measures = all(_MEASURE.fullmatch(text) for texts in seconds for text in texts)
    return measures and any(len(set(texts)) > 1 for texts in seconds)


def check_no_comment_titles(lines: list[str], delimiter: str, origin: Origin) -> None:
    if has_comment_titles(lines, delimiter, plainly=True):
        title = next(line for line in reversed(lines[:_LINES]) if TITLE.fullmatch(line))
        raise InputError(
            f"{origin.name} has lines such as {shown(title.rstrip(',;'))} that seem to name an id "
            "for the rows below them. --input-format lists joins it to the first value of each "
            "such row. --input-format table skips those lines as comments."
        )
