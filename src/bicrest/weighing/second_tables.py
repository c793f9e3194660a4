"""Second tables, which give the vertices of one layer a weight or a name."""

import itertools
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bicrest.model.errors import InputError, listing, shown
from bicrest.model.layer import Layer, as_texts
from bicrest.model.query import LAYERS
from bicrest.model.texts import Texts
from bicrest.readers.formats.konect_names import is_entity_file, named_by_entities
from bicrest.readers.formats.tables import binary_format, is_delimited, origin_of, table_of
from bicrest.readers.options import Options
from bicrest.readers.source.decoding import Text
from bicrest.readers.source.opening import opened
from bicrest.readers.source.stream import Stream
from bicrest.readers.table.columns import gather
from bicrest.readers.table.layout import text_table
from bicrest.readers.table.lookalikes import matched
from bicrest.readers.table.numerals import is_missing_word, is_number
from bicrest.readers.table.table import Table, folded
from bicrest.weighing.from_columns import VertexCells
from bicrest.weighing.specs import SPECS

_MAX_CHOICES = 9  # a sheet, an id column and a value column, whose titles may hold colons


def split_spec(spec: str) -> tuple[str, list[str]]:
    """Split FILE:CHOICE:... after the longest start that names a file, since paths hold colons."""
    parts = spec.split(":")
    for end in range(len(parts), max(0, len(parts) - _MAX_CHOICES - 1), -1):
        path = ":".join(parts[:end])
        if path == "-" or os.path.exists(os.path.expanduser(path)):  # noqa: PTH110, PTH111
            return path, parts[end:]
    return spec, []


def weights_table(spec: str, side: int, layer: Layer, options: Options) -> VertexCells:
    path, choices = split_spec(spec)
    if path != "-" and not os.path.exists(os.path.expanduser(path)):  # noqa: PTH110, PTH111
        advice = f"--{LAYERS[side]}-weights takes {SPECS}."
        if spec.isidentifier():
            advice += f" For a column of the edges, try sum:{spec} or mean:{spec}."
        raise InputError(f"There is no file {shown(spec)}. {advice}")
    with opened(path, options.progress) as stream:
        table, choices = _table(stream, choices, layer, options)
        return _joined(table, choices, side, layer, names=False)


def names_table(spec: str, side: int, layer: Layer, options: Options) -> tuple[Layer, list[str]]:
    """Return the layer with its names, and the notes."""
    path, choices = split_spec(spec)
    with opened(path, options.progress) as stream:
        if is_entity_file(Path(path).name, stream.head) and not choices:
            text = Text(stream, options.encoding)
            return named_by_entities(layer, text), text.notes
        table, choices = _table(stream, choices, layer, options)
        return _joined(table, choices, side, layer, names=True).named(), table.origin.notes


def _table(
    stream: Stream, choices: list[str], layer: Layer, given: Options
) -> tuple[Table, list[str]]:
    """Open a table. Of the flags that describe the edge file, few carry over."""
    ids = as_texts(layer.ids)
    options = Options(progress=given.progress, known=lambda text: ids.find(text) is not None)
    if binary_format(stream) == "excel" and choices:
        from bicrest.readers.formats.workbook import sheet_names

        sheets = sheet_names(Path(str(stream.path)), stream.name)
        numbered = len(choices) == 3 and choices[0].isdecimal()
        if numbered or folded(choices[0]) in map(folded, sheets):
            options, choices = replace(options, sheet=choices[0]), choices[1:]
    spans = itertools.combinations(range(len(choices) + 1), 2)
    titles = tuple(":".join(choices[start:end]) for start, end in spans)
    # A title with colons is one of several readings, so the file need not have each.
    formulas = frozenset(titles if len(choices) > 2 else titles[1:2])
    options = replace(options, values=titles, formulas=formulas, decimal=given.decimal)
    if not is_delimited(stream, options):
        options = replace(options, encoding=given.encoding if stream.parts else None)
        table = table_of(stream, options)
        return table, _titles(choices, table)
    text = Text(stream, given.encoding)
    table = text_table(text, options, origin_of(stream, "table"))
    if table.width < 2 and given.delimiter:
        table = text_table(text, replace(options, delimiter=given.delimiter), table.origin)
    return table, _titles(choices, table)


def _titles(choices: list[str], table: Table) -> list[str]:
    """Join the choices again where a title holds a colon, as `price:float` does."""
    cuts = ([":".join(choices[:k]), ":".join(choices[k:])] for k in range(1, len(choices)))
    for titles in ([":".join(choices)], *cuts) if len(choices) > 1 else ():
        if all(table.find(title) or title.isdecimal() for title in titles):
            return titles
    if len(choices) > 2:
        table.column(":".join(choices))  # refuses, and lists the titles
    return choices


def _joined(
    table: Table, choices: Sequence[str], side: int, layer: Layer, *, names: bool
) -> VertexCells:
    """Read the id column and the value column, and keep the rows that are about this layer."""
    origin, ids = table.origin, as_texts(layer.ids)
    if table.width < 2:
        what = "a name" if names else "a weight"
        raise InputError(
            f"{origin.name} needs an id and {what} on each row, parted by a comma, a semicolon, a "
            "tab or spaces. Choose among more columns with FILE:COLUMN or FILE:ID_COLUMN:COLUMN."
        )
    chosen = [table.column(choice) for choice in choices]
    key = chosen[0] if len(chosen) == 2 else _id_column(table, layer.title, ids, chosen)
    others = [k for k in table.filled_columns() if k != key]
    value = chosen[-1] if chosen else (_name_column if names else _weight_column)(table, others)
    batches = table.batches([key, value])
    keys, cells = gather(origin, [table.title(key), table.title(value)], batches, lines=True)
    vertices = matched(origin, keys.distinct, ids)[keys.codes]
    if not (ours := vertices >= 0).all():
        cells, vertices = cells.pick(ours), vertices[ours]
    return VertexCells(cells, vertices, side, layer)


def _id_column(table: Table, title: str, ids: Texts, taken: list[int]) -> int:
    """Take the column named as the layer is; else the first, unless it holds none of the ids."""
    filled = [k for k in table.filled_columns() if k not in taken]
    for name in (title, "id", f"{title} id"):
        if found := [k for k in table.find(name) if k not in taken]:
            return found[0]
    if table.header is None or len(ids) > 1_000_000:
        return filled[0]
    candidates = [*filled[:20], *(k for k in (0,) if k not in taken)]
    shares = [(Texts.of(table.sampled(k)).positions_in(ids) >= 0).sum() for k in candidates]
    return candidates[0 if shares[0] else shares.index(max(shares))]


def _is_numeric(table: Table, column: int) -> bool:
    given = [text for text in table.sampled(column) if not is_missing_word(text)]
    return 2 * sum(map(is_number, given)) > len(given)


def _weight_column(table: Table, columns: list[int]) -> int:
    named = [k for k in table.find("weight") if k in columns]
    numeric = named or [k for k in columns if _is_numeric(table, k)] or columns
    if len(numeric) > 1:
        choices = [table.title(k) if table.header else table.number(k) for k in numeric]
        raise InputError(
            f"{table.origin.name} has several columns that could be the weight: "
            f"{listing(choices)}. Choose one, as in {table.origin.name}:{choices[0]}."
        )
    return _noted(table, numeric[0], len(columns) > 1 and not named, "weights")


def _name_column(table: Table, columns: list[int]) -> int:
    named = [k for k in columns if folded(table.title(k)).endswith(("name", "title", "label"))]
    worded = named or [k for k in columns if not _is_numeric(table, k)] or columns
    return _noted(table, worded[0], len(worded) > 1, "names")


def _noted(table: Table, column: int, guessed: bool, what: str) -> int:
    if guessed:
        table.origin.note(
            f"took the {what} from {shown(table.title(column))}; FILE:COLUMN chooses another."
        )
    return column
