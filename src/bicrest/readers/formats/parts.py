"""A folder of parts, as Spark, Hive, Dask and `split` write it, read as one table."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from bicrest.model.errors import InputError, counted, listing, shown
from bicrest.model.texts import Texts
from bicrest.readers.format_names import NEIGHBOUR_FORMATS
from bicrest.readers.formats.neighbours import row_numbers
from bicrest.readers.options import DELIMITERS, Options
from bicrest.readers.source.folders import named_alike, partition_of
from bicrest.readers.source.opening import opened
from bicrest.readers.source.stream import Stream
from bicrest.readers.table.header import is_plain_header
from bicrest.readers.table.numerals import whole_numbers
from bicrest.readers.table.table import Batch, Origin, Table, folded
from bicrest.readers.table.titles import names_a_measure

Reader = Callable[[Stream, Options], Table]

_NOTES = 5  # that the parts may add


def parts_table(folder: Stream, options: Options, read: Reader) -> Table:
    """The first part sets the layout. Columns are matched by title, and partitions come last."""
    parts = _Parts(folder, options, read)
    first, origin = parts.first, parts.origin
    header = first.header and [*first.header, *parts.keys]
    if parts.keys and not header:
        header = [*[""] * first.width, *parts.keys]
    values = [partition_of(parts.names[0]).get(key, "") for key in parts.keys]
    sample = [(row + [""] * first.width)[: first.width] + values for row in first.sample]
    # Beside one id and a measure, the only partition holds the other id.
    lacks_id = len(parts.keys) == 1 and first.width > 1 and names_a_measure(first.title(1))
    origin.note(f"read {counted(len(parts.names), 'part')} as one table.")
    return replace(
        first,
        origin=origin,
        header=header,
        width=first.width + len(parts.keys),
        sample=sample if parts.keys else first.sample,
        batches=parts.batches,
        index=(first.width,) if lacks_id else first.index,
    )


class _Parts:
    def __init__(self, folder: Stream, options: Options, read: Reader) -> None:
        self.folder, self.options, self.read = folder, options, read
        self.names = [name for name, path in folder.parts.items() if not _is_empty(path)]
        if not self.names:
            raise InputError(f"{folder.name} is empty in every part. It needs at least one row.")
        self.alike = named_alike(self.names)
        self.keys = list(dict.fromkeys(key for name in self.names for key in partition_of(name)))
        self.first = self._layout()
        self.keys = [key for key in self.keys if not self.first.find(key)]
        packing = {"packing": ", ".join(reversed(folder.packing))} if folder.packing else {}
        facts = self.first.origin.facts | packing | {"parts": len(self.names)}
        self.origin = replace(self.first.origin, name=folder.name, notes=[], errors={}, facts=facts)
        if facts["format"] in NEIGHBOUR_FORMATS or not self.first.header:
            self._check_alike()

    @contextmanager
    def _table(self, name: str, options: Options) -> Iterator[Table]:
        with opened(self.folder.parts[name], lambda stage: None) as stream:
            stream.name = f"{self.folder.name.rstrip('/')}/{name}"
            if stream.parts:
                raise InputError(f"{stream.name} holds parts of its own. Unpack it first.")
            if self.keys and not options.delimiter and _is_one_word(stream.head.split(b"\n")[0]):
                options = replace(options, delimiter=",")  # the other id is in the partition
            yield self.read(stream, options)

    def _layout(self) -> Table:
        """Judge by the first part that has rows. A first row that the next repeats is a header."""
        tops = []
        for name in self.names:
            with self._table(name, self.options) as table:
                tops.append(table)
            if len(tops) > 1 and any(top.sample for top in tops):
                break
        first = next((top for top in tops if top.sample), tops[0])
        starts = {tuple(top.header or (top.sample or [[]])[0]) for top in tops}
        repeated = len(tops) > 1 and len(starts) == 1 and not first.header
        if repeated and self.options.header is None and not any(map(str.isdecimal, *starts)):
            self.options = replace(self.options, header=True)
            return self._layout()
        if first.origin.facts.get("header") and len(starts) > 1 and self.options.header is None:
            # Only the first part may have a header, but then it must be a plain one.
            titles, named = first.header or [], set(map(folded, self.options.named))
            shared = any(set(top.header or ()) & set(titles) for top in tops if top is not first)
            sure = is_plain_header(titles, first.sample) or named & set(map(folded, titles))
            if not shared and not sure:
                self.options = replace(self.options, header=False)
                return self._layout()
        return first

    def batches(self, columns: Sequence[int]) -> Iterator[Batch]:
        before = baskets = 0
        for done, name in enumerate(self.names):
            self.options.progress(f"Reading part {done + 1:,} of {len(self.names):,}")
            self.origin.parts.append((name, before))
            last, most = 0, baskets
            for batch in self._part(name, columns):
                if not len(batch.lines):
                    continue
                last = int(batch.lines[-1])
                if self.origin.facts["format"] == "baskets" and 0 in columns:
                    batch, most = _numbered_on(batch, columns, baskets)
                yield Batch(batch.lines + before, batch.columns)
            before, baskets = before + last, most

    def _part(self, name: str, columns: Sequence[int]) -> Iterator[Batch]:
        first, partition = self.first, partition_of(name)
        options = self.options
        if "header" in first.origin.facts:  # text, whose layout is not guessed again
            mark = first.origin.facts.get("delimiter")
            mark = DELIMITERS.get(mark, "  " if mark == "wide spaces" else mark) if mark else None
            options = replace(options, delimiter=mark, header=bool(first.origin.facts["header"]))
            options = replace(options, values=tuple(first.header or ()))
            if options.header and self._lacks_header(name, options):
                options = replace(options, header=False)
        with self._table(name, options) as table:
            stored = [column for column in columns if column < first.width]
            places = self._places(table, name, stored) if table.sample or table.header else None
            for batch in table.batches(places or [0]) if places is not None else ():
                texts, same = iter(batch.columns), np.zeros(len(batch.lines), np.intp)
                yield Batch(
                    batch.lines,
                    [
                        next(texts)
                        if k < first.width
                        else Texts.of([partition.get(self.keys[k - first.width], "")]).pick(same)
                        for k in columns
                    ],
                )
            self._take_notes(table.origin)

    def _lacks_header(self, name: str, options: Options) -> bool:
        """As the later pieces of a file that was split do."""
        if not self.alike:
            return False
        with self._table(name, options) as table:
            titles = table.header or []
            known = any(self.first.find(title) for title in titles if title)
            return not known and not is_plain_header(titles, table.sample)

    def _places(self, table: Table, name: str, columns: list[int]) -> list[int]:
        """Return where the first part's columns are in this one."""
        first = self.first
        if table.origin.facts["format"] != first.origin.facts["format"]:
            raise self._unlike(name, "is in another format")
        if table.header == first.header or not table.header or not first.header:
            if table.width != first.width:
                raise self._unlike(name, f"has {counted(table.width, 'column')}, not {first.width}")
            return columns
        same = sorted(map(folded, table.header)) == sorted(map(folded, first.header))
        found = [table.find(first.header[column]) for column in columns]
        if not (same or self.alike) or any(len(places) != 1 for places in found):
            raise self._unlike(name, f"has the columns {listing(table.header)}")
        return [places[0] for places in found]

    def _check_alike(self) -> None:
        if not self.alike:
            raise InputError(
                f"{self.folder.name} is a folder of {listing(self.names, 5)}, and no header shows "
                "that they are parts of one table. Name one file, or number them as in part-1."
            )

    def _unlike(self, name: str, how: str) -> InputError:
        return InputError(
            f"{self.folder.name} is a folder of different tables: {shown(name)} {how}, unlike "
            f"{shown(Path(self.first.origin.name).name)}. Name the file that holds the edges, or "
            "move what is no part of their table."
        )

    def _take_notes(self, part: Origin) -> None:
        if len(self.origin.notes) <= _NOTES + 1:
            self.origin.notes += part.notes
        elif part.notes:
            self.origin.note("later parts have notes too; read one alone to see its own.")
        if part.errors:
            self.origin.errors |= {k: self.origin.parts[-1][1] + n for k, n in part.errors.items()}


def _numbered_on(batch: Batch, columns: Sequence[int], before: int) -> tuple[Batch, int]:
    """The baskets of a later part follow those of the earlier ones."""
    numbers = whole_numbers(batch.columns[columns.index(0)]) + before
    pairs = zip(columns, batch.columns, strict=True)
    texts = [row_numbers(numbers) if column == 0 else cells for column, cells in pairs]
    return Batch(batch.lines, texts), int(numbers[-1])


def _is_empty(path: Path) -> bool:
    with opened(path, lambda stage: None) as stream:
        return not stream.parts and len(stream.head) < 100 and not stream.head.strip()


def _is_one_word(line: bytes) -> bool:
    return len(line.split()) == 1 and not any(mark in line for mark in b",;|:")
