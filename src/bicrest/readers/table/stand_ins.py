r"""Ids that stand for nobody, such as a database's `\N`."""

import numpy as np

from bicrest.model.errors import counted
from bicrest.model.layer import ListedLabels
from bicrest.model.network import Mask
from bicrest.model.query import LAYERS
from bicrest.model.rows import Rows
from bicrest.model.texts import Texts
from bicrest.readers.table.table import NOT_CALCULATED, Origin

_SURE = {r"\N", "NULL", "(null)", "<null>", "#N/A", "<NA>", "NaT", "(blank)", "[deleted]"}
_SURE |= {
    "#REF!",
    "#VALUE!",
    "#DIV/0!",
    "#NAME?",
    "#NUM!",
    "#NULL!",
    "#SPILL!",
    "#CALC!",
    NOT_CALCULATED,
}
_SURE |= {
    "undefined",
    "(none)",
    "(unknown)",
    "<unknown>",
    "(not set)",
    "[null]",
    "[NULL]",
    "(NULL)",
}
_SURE |= {"00000000-0000-0000-0000-000000000000"}
# These are also a country, a language, a name or a number, so they must have many rows too.
_WORDS = ("na", "n/a", "nan", "null", "none", "nil", "unknown", "missing", "anonymous", "guest")
_LIKELY = {form for word in _WORDS for form in (word, word.upper(), word.title())}
_LIKELY |= {"NaN", "-", "--", "?", ".", "-1", "-99", "-999", "-9999"}
_TOTALS = {"All", "Total", "TOTAL", "Grand Total"}  # of a pivot in long form: in both layers
_ALL = _SURE | _LIKELY | _TOTALS
_LONGEST = max(map(len, _ALL))
_POSSIBLE = np.zeros((_LONGEST + 2, 256), np.bool_)  # by length and last byte
_POSSIBLE[[len(text) for text in _ALL], [ord(text[-1]) for text in _ALL]] = True


def note_stand_ins(origin: Origin, rows: Rows, kept: Mask | None) -> None:
    """Ids are text, so such an id stays a vertex. It ties strangers together, so say so.

    Only the rows that are `kept` count. A sheet's cell of error stands for somebody unknown.
    """
    found = [_found(layer.ids) for layer in rows.layers]
    for layer, suspects in zip(rows.layers, found, strict=True):
        errors = ((text, layer.ids.find(text)) for _, text in origin.errors)
        suspects |= {text: vertex for text, vertex in errors if vertex is not None}
    totals = _TOTALS & found[0].keys() & found[1].keys()
    for side, (layer, ends, suspects) in enumerate(zip(rows.layers, rows.ends, found, strict=True)):
        suspects = {
            text: k for text, k in suspects.items() if text in totals or text not in _TOTALS
        }
        if not suspects:
            continue
        counts = np.bincount(ends if kept is None else ends[kept], minlength=len(layer.ids))
        for text, vertex in suspects.items():
            count = int(counts[vertex])
            if count and (lines := [n for (_, t), n in origin.errors.items() if t == text]):
                raise origin.error(
                    min(lines),
                    f"a cell holds the error {text}, and so does the {LAYERS[side]} id of "
                    f"{counted(count, 'row')}. Correct it, or open and save the workbook if its "
                    "formulas were never calculated.",
                )
            if count and (text not in _LIKELY or (count > 1 and 2 * count >= counts.max())):
                column = layer.title if layer.title in LAYERS else LAYERS[side]
                origin.note(
                    f"the {LAYERS[side]} id '{text}' in {counted(count, 'row')} may stand for "
                    f"{'a total' if text in totals else 'nobody'}, but is a vertex like any other. "
                    f"To leave it out, use --where \"{column} <> '{text}'\"."
                )


def _found(ids: object) -> dict[str, int]:
    if isinstance(ids, ListedLabels):
        values = ids.values
        if not values or (not isinstance(values[0], str) and not isinstance(values[-1], str)):
            return {}
        return {text: values.index(text) for text in sorted(_ALL.intersection(values))}
    if not isinstance(ids, Texts) or not len(ids.data):
        return {}
    if ord("0") <= ids.data.min() and ids.data.max() <= ord("9"):
        return {}
    lengths = np.minimum(ids.ends - ids.starts, _LONGEST + 1)
    places = np.flatnonzero(_POSSIBLE[lengths, ids.data[ids.ends - 1]])
    matches = ids.pick(places).positions_in(Texts.of(_ALL)) >= 0
    return {ids[place]: place for place in places[matches].tolist()}
