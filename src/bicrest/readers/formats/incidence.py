"""Labelled incidence tables: a row for each upper vertex, and a column for each lower one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bicrest.model.errors import InputError, counted, listing, shown
from bicrest.model.layer import Layer
from bicrest.model.network import Mask
from bicrest.model.rows import Rows
from bicrest.model.texts import Texts
from bicrest.readers.edges import VALUE, Edges, single_values
from bicrest.readers.formats.matrix_layout import labels_and_cells, presence
from bicrest.readers.formats.totals import without_totals
from bicrest.readers.options import Options
from bicrest.readers.table.columns import Cells, first_rows, gather
from bicrest.readers.table.numerals import approximately, is_missing_word, is_number
from bicrest.readers.table.table import Batch, RowCount, Table


def matrix_edges(table: Table, options: Options) -> Edges:
    origin = table.origin
    table.check_titles()
    labels, columns = labels_and_cells(table)
    if options.upper is not None:
        chosen = table.column(options.upper)
        labels = [chosen, *(k for k in labels if k != chosen)]
        columns = [k for k in columns if k != chosen]
    if not columns:
        raise InputError(f"{origin.name} has no columns of numbers. Is it a table of edges?")
    titles = [table.header[k] if table.header else str(n) for n, k in enumerate(columns, 1)]
    if "" in titles:
        raise InputError(f"{origin.name}: {table.title(columns[titles.index('')])} needs a title.")
    named = bool(labels) and labels[1:2] == [labels[0] + 1]  # ids, and names beside them
    if others := [table.title(k) for k in labels[1 + named :]]:
        origin.note(f"skipped the columns {listing(others)}, which hold no cells.")
    labels = labels[: 1 + named]
    entries = _entries(table, labels, columns, Texts.of(titles))
    upper, lower, names, values = gather(origin, [VALUE] * 4, entries, lines=True)
    if len(set(titles)) < len(titles):
        origin.note("merged the columns that have the same title.")
    title = (labels and table.header and table.header[labels[0]]) or "upper"
    first = first_rows(upper.codes, len(upper.distinct))
    shown_names = names.distinct.pick(names.codes[first]) if len(labels) == 2 else None
    layers = [Layer(title, upper.distinct, shown_names), Layer("lower", lower.distinct)]
    kept, values = _classified(values, [upper, lower], titles)
    asked = single_values(origin, replace(options, upper=None), values)
    edges = Edges(origin, Rows([upper.codes, lower.codes], layers), asked)
    edges.keep(kept)
    return edges


def _entries(table: Table, labels: list[int], columns: list[int], titles: Texts) -> Iterator[Batch]:
    """Yield upper id, lower id, upper name and value of each cell that is not plainly empty."""
    skipped, count = RowCount(), 0
    for batch in table.batches([*labels, *columns]):
        numbers = range(count + 1, count + len(batch.lines) + 1)
        count += len(numbers)
        ids = batch.columns[0] if labels else Texts.of(map(str, numbers))
        names = batch.columns[1] if len(labels) == 2 else ids
        skipped.add(batch.lines[ids.empty])
        cells = Texts.joined(batch.columns[len(labels) :])
        filled = ~cells.empty
        single = np.flatnonzero(cells.ends - cells.starts == 1)
        filled[single] = cells.data[cells.starts[single]] != ord("0")
        rows, places = np.nonzero((filled.reshape(len(columns), len(ids)) & ~ids.empty).T)
        values = cells.pick(places * len(ids) + rows)
        yield Batch(
            batch.lines[rows], [ids.pick(rows), titles.pick(places), names.pick(rows), values]
        )
    skipped.report(table.origin, "skipped {rows} with an empty id")
    table.origin.facts["rows_skipped"] = skipped.count


def _classified(values: Cells, ends: list[Cells], titles: list[str]) -> tuple[Mask, Cells]:
    """Mark the cells that are edges and no totals, and give a tick the value 1."""
    origin, texts = values.origin, values.distinct.tolist()
    kinds = [presence(text) for text in texts]
    numbers = [text if is_number(text) else "1" for text in texts]
    kept = np.array([kind is not False for kind in kinds], np.bool_)[values.codes]
    # Totals are known by their place too, so the columns go by their order in the table.
    places = {title: k for k, title in enumerate(dict.fromkeys(titles))}
    columns = np.array([places[title] for title in ends[1].distinct.tolist()], np.int32)
    kept[kept] = without_totals(
        origin,
        [ends[0].codes[kept], columns[ends[1].codes[kept]]],
        approximately(numbers)[values.codes[kept]],
        [ends[0].distinct.tolist(), list(places)],
    )
    wrong = kept & np.array([kind is None for kind in kinds], np.bool_)[values.codes]
    if wrong.any():
        row = int(wrong.argmax())
        raise origin.error(
            values.lines[row],
            f"{shown(values.text(row))}, under {shown(ends[1].text(row))}, is not a number. "
            "Correct it, or use --input-format table if the file is no matrix.",
        )
    if unknown := np.array([is_missing_word(t) for t in texts], np.bool_)[values.codes].sum():
        origin.note(f"took {counted(unknown, 'missing value')} as no edge.")
    return kept, replace(values, distinct=Texts.of(numbers))
