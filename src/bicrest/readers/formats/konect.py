"""KONECT's `out.` files, and the `meta.` and `ent.` files that come with them."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from bicrest.model.errors import InputError, counted, shown
from bicrest.model.query import LAYERS
from bicrest.model.rows import check_size
from bicrest.readers.edges import Edges
from bicrest.readers.formats.edge_table import table_edges
from bicrest.readers.formats.konect_names import named_by_entities
from bicrest.readers.formats.openings import KONECT
from bicrest.readers.options import SPACES, Options
from bicrest.readers.source.decoding import Text
from bicrest.readers.source.opening import opened
from bicrest.readers.table.columns import Cells
from bicrest.readers.table.delimited import Body
from bicrest.readers.table.numerals import read_numerals
from bicrest.readers.table.table import Origin, Table

_DYNAMIC = re.compile(r"%\s*\w+\s+dynamic\b")
_COLUMNS = [*LAYERS, "weight", "time"]
_COUNTS = re.compile(r"%\s*([0-9]{1,30})\s+[0-9]+\s+[0-9]+\s*")


def konect_edges(text: Text, options: Options, origin: Origin, siblings: dict[str, Path]) -> Edges:
    lines = text.opening
    kind = KONECT.match(lines[0].strip())
    if kind and kind[1] != "bip" and options.input_format is None:
        raise origin.error(
            1,
            f"this KONECT network has one layer ({kind[1]}), not two (bip). To take its sources "
            "and targets as the layers, use --input-format konect.",
        )
    counts = _COUNTS.fullmatch(lines[1]) if len(lines) > 1 else None
    declared = int(counts[1]) if counts else None
    check_size(0, declared or 0, origin.name)
    skip = next((k for k, line in enumerate(lines) if line.strip()[:1] not in "%"), len(lines))
    sample = [line.split() for line in lines[skip : skip + 100]]
    width = min(max([2, *map(len, sample)]), len(_COLUMNS))
    body = Body(text, origin, skip, options.delimiter or SPACES, width, loose=True)
    table = Table(origin, _COLUMNS[:width], width, sample, body.batches)
    events = _COLUMNS[2:width] if _DYNAMIC.match(lines[0].strip()) else []
    values = tuple(dict.fromkeys([*options.values, *events]))
    asked = replace(options, values=values, mentioned=options.mentioned - {*events})
    edges = table_edges(table, asked, None if options.chooses_ids else [0, 1])
    _check_count(edges, declared)
    if events:
        _drop_removed(edges, *(edges.values[name] for name in events))
    entities = dict(zip(LAYERS, _entities(siblings, options), strict=True))
    for side, layer in enumerate(edges.rows.layers):
        if entity := entities.get(layer.title):
            _describe(edges, side, entity, siblings, options)
    return edges


def _check_count(edges: Edges, declared: int | None) -> None:
    """The count may be of rows or of distinct edges."""
    upper, lower = edges.rows.ends
    if declared is None or declared == len(upper):
        return
    if declared < len(upper) and declared == len(np.unique(upper.astype(np.int64) << 32 | lower)):
        return
    cause = "it seems cut off" if declared > len(upper) else "it was changed"
    raise InputError(
        f"{edges.origin.name} declares {counted(declared, 'edge')} on line 2 but has "
        f"{len(upper):,}, so {cause}. Fetch it again, or read it as it is with "
        "--input-format table."
    )


def _drop_removed(edges: Edges, signs: Cells, times: Cells | None = None) -> None:
    """In a dynamic network -1 removes an edge. Keep the rows that follow its last removal.

    A removal that the condition leaves out has no effect, so `time <= T` gives the network at T.
    """
    negative = _numbers(signs, "+1 or -1") < 0
    if not negative.any():
        return
    removal = negative & edges.verdicts.holds if edges.verdicts else negative
    upper, lower = edges.rows.ends
    pairs = upper.astype(np.int64) << 32 | lower
    order = np.lexsort([pairs] if times is None else [_numbers(times, "a time"), pairs])
    firsts = np.append(True, np.diff(pairs[order]) != 0)
    steps = np.arange(len(order))
    last_removal = np.maximum.reduceat(np.where(removal[order], steps, -1), steps[firsts])
    kept = np.empty(len(order), np.bool_)
    kept[order] = steps > last_removal[np.cumsum(firsts) - 1]
    kept &= ~negative
    edges.keep(kept)
    edges.origin.facts["rows_skipped"] += int((~kept).sum())
    edges.origin.note(
        f"applied {counted(int(removal.sum()), 'removal')} of an edge, so this is the network "
        "after its last event. --input-format table takes every row as an edge."
    )


def _numbers(cells: Cells, expected: str) -> np.ndarray:
    """Return whole numbers with the signs and the order of a column's values."""
    numerals = read_numerals(cells.distinct, ".")
    if not (valid := numerals.valid[cells.codes]).all():
        row = int(valid.argmin())
        raise cells.origin.error(
            cells.lines[row],
            f"a dynamic network needs {expected} here, not {shown(cells.text(row))}. Mend it.",
        )
    return numerals.exact(numerals.valid).numerators[cells.codes]


def _entities(siblings: dict[str, Path], options: Options) -> list[str]:
    """Return what the upper and the lower vertices are, or "" where the meta file does not say."""
    for name, path in siblings.items():
        if name.startswith("meta.") and path.is_file():
            with opened(path, options.progress) as stream:
                meta = stream.read(1 << 16).decode(errors="replace")
            if found := re.search(r"(?m)^entity-names:\s*([\w -]+),\s*([\w -]+)", meta):
                return [found[1].strip(), found[2].strip()]
    return ["", ""]


def _describe(
    edges: Edges, side: int, entity: str, siblings: dict[str, Path], options: Options
) -> None:
    """Title a layer, and name its vertices if their names came along. Names are never vital."""
    layer = edges.rows.layers[side] = replace(edges.rows.layers[side], title=entity)
    for name, path in siblings.items():
        if re.fullmatch(rf"ent\..*\.{re.escape(entity)}\.(name|title)(\.gz|\.bz2|\.xz)?", name):
            try:
                with opened(path, options.progress) as stream:
                    stream.name = name
                    text = Text(stream, options.encoding)
                    edges.rows.layers[side] = named_by_entities(layer, text)
            except InputError as error:
                edges.origin.notes.append(f"Left out the {entity} names: {error}")
            else:
                edges.origin.notes.append(f"Took the {entity} names from {name}.")
            return
