"""JSON records as a table. The keys are the columns, and `user.id` is a key within a key."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import Any

import numpy as np

from bicrest.model.errors import InputError, listing, shown
from bicrest.model.query import LAYERS
from bicrest.model.texts import Texts
from bicrest.readers.format_names import NEIGHBOUR_FORMATS
from bicrest.readers.formats.json_records import Records
from bicrest.readers.options import Options
from bicrest.readers.source.decoding import Pieces
from bicrest.readers.source.stray_bytes import legible
from bicrest.readers.source.stream import Stream
from bicrest.readers.table.delimited import trimmed
from bicrest.readers.table.header import judge
from bicrest.readers.table.layout import MAX_COLUMNS
from bicrest.readers.table.table import LIST_MARK, Batch, Origin, Table, folded
from bicrest.readers.table.titles import is_familiar

_SAMPLE = 1000  # records whose keys are always columns
_SEARCHED = 32 << 20  # characters in which a key that was asked for must first occur
_BATCH = 1 << 18  # characters; few, since the garbage collector walks over all records in hand
_DEPTH = 5

Path = tuple[Any, ...]
Record = tuple[int, Any]


def json_table(stream: Stream, options: Options, origin: Origin) -> Table:
    pieces = Pieces(stream, options.encoding)
    source = Records(iter(pieces), origin)
    records: Iterator[Record] = iter(source)
    first = list(islice(records, _SAMPLE))
    if len(first) == 1 and isinstance(first[0][1], dict):
        first = _unwrapped(first[0], options, origin)
    if not first:
        raise InputError(f"{origin.name} is empty. It needs at least one record.")
    kind = dict if isinstance(first[0][1], dict) else list
    header: list[str] | None = None
    if kind is dict:
        paths = _keys(first, records, source, options, origin)
        header = [".".join(map(str, path)) for path in paths]
    else:
        header, first, paths = _positions(first, options, origin)
    if len(paths) > MAX_COLUMNS:
        raise InputError(f"{origin.name} has more than the limit of {MAX_COLUMNS:,} columns.")
    keys, header = header or [], header and [legible(title, "ascii") for title in header]
    examples = [record for _, record in first[: min(_SAMPLE, 2 + 100_000 // (len(paths) + 1))]]
    cells = [[_at(record, path) for path in paths] for record in examples]
    lists = [k for k in range(len(paths)) if any(isinstance(row[k], list) for row in cells)]
    spread = options.input_format in NEIGHBOUR_FORMATS

    def batches(columns: Sequence[int]) -> Iterator[Batch]:
        for group in _groups(chain(first, records), source):
            lines = np.array([line for line, _ in group], np.int64)
            _check_kind(group, kind, origin)
            texts = [_column(group, paths[k], table.title(k), spread, origin) for k in columns]
            if fault := pieces.fault_among(texts):
                raise origin.error(lines[fault[0]], fault[1])
            yield trimmed(Batch(lines, texts))

    def check_titles() -> None:
        if fault := pieces.fault(keys):
            raise InputError(f"{origin.name}, in a key: {fault[1]}")

    sample = [[_spelled(value, lists=True) or "" for value in row] for row in cells]
    table = Table(
        origin, header, len(paths), sample, batches, lists=tuple(lists), check_titles=check_titles
    )
    # JSON's own numbers have a point. One in quotes may have either mark, as in any text.
    numbers = (k for k in range(len(paths)) if any(isinstance(row[k], Decimal) for row in cells))
    origin.typed, origin.decimal = {table.title(k) for k in numbers}, None
    return table


def _unwrapped(only: Record, options: Options, origin: Origin) -> list[Record]:
    """Find the rows in one object: under a key, in pandas' layouts, or as lists by id."""
    document = only[1]
    values = list(document.values())
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    tables = [key for key, rows in lists.items() if rows and isinstance(rows[0], dict | list)]
    rows: Iterable[Any]
    if isinstance(document.get("columns"), list) and tables == ["data"]:
        titles = list(map(str, document["columns"]))
        rows = [
            dict(zip(titles, row, strict=False)) if isinstance(row, list) else {}
            for row in document["data"]
        ]
        rows = _indexed(rows, lists.get("index", []))
    elif isinstance(document.get("schema"), dict) and tables == ["data"]:
        rows = document["data"]
        if all(isinstance(row, dict) and "index" in row for row in rows):
            labels = [row.pop("index") for row in rows]
            rows = rows if all(str(n).isdecimal() for n in labels) else _indexed(rows, labels)
    elif "nodes" in tables and len(tables) > 1 and options.input_format != "table":
        raise InputError(
            f"{origin.name} holds nodes and links, which may run either way between the layers. "
            "Save it as GraphML, or use --input-format table if every source is an upper id."
        )
    elif tables and (len(lists) > 1 or options.input_format not in NEIGHBOUR_FORMATS):
        chosen = [key for key in tables if key in ("links", "edges", "data")] or tables
        if len(chosen) > 1:
            raise InputError(
                f"{origin.name} holds several tables: {listing(chosen)}. Save the edges alone."
            )
        origin.note(f"read the records under {shown(chosen[0])}.")
        rows = document[chosen[0]]
    elif lists and len(lists) == len(values):
        rows = _from_lists(lists, options, origin)
    elif values and all(isinstance(value, dict) for value in values):
        rows = _from_objects(document, origin)
    elif options.known and any(map(options.known, map(str, document))):  # weights or names by id
        rows = ({"id": key, "value": value} for key, value in document.items())
    else:
        return [only]
    origin.unit = "record"
    return list(enumerate(rows, 1))


def _from_lists(lists: dict[str, list[Any]], options: Options, origin: Origin) -> Iterable[Any]:
    """The keys are either ids with their neighbours, or titles with their columns."""
    if options.input_format in NEIGHBOUR_FORMATS:
        return ({"upper": key, "lower": values} for key, values in lists.items())
    titled = options.input_format == "table" or judge(list(lists), [], options) == (True, True)
    if not titled or len(set(map(len, lists.values()))) > 1:
        raise InputError(
            f"{origin.name} has a list under each key. Use --input-format lists if the keys are "
            "ids, or --input-format table if they are titles of columns of one length."
        )
    return (dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True))


def _from_objects(document: dict[str, dict[str, Any]], origin: Origin) -> Iterable[Any]:
    """Objects with the same keys are columns or rows. Any others hold neighbours."""
    keys = list(next(iter(document.values())))
    if all(list(inner) == keys for inner in document.values()):
        by_row = all(str(key).isdecimal() for key in document)
        if all(str(key).isdecimal() for key in keys) and not by_row:
            return _indexed([{k: column[n] for k, column in document.items()} for n in keys], keys)
        if any(is_familiar(str(key)) for key in keys):
            return ({**inner, "key": key} for key, inner in document.items())
        return _indexed(list(document.values()), list(document))
    origin.note("took each key as an upper id, and the keys within it as its neighbours.")
    pairs = ((key, *pair) for key, inner in document.items() for pair in inner.items())
    return ({"upper": u, "lower": v, "value": value} for u, v, value in pairs if value is not None)


def _indexed(rows: list[dict[str, Any]], index: list[Any]) -> list[dict[str, Any]]:
    """Put the rows' labels first and without a title, as in a CSV, unless they count from 0."""
    if len(index) != len(rows) or index == list(map(str, range(len(rows)))):
        return rows
    return [{"": label, **row} for label, row in zip(index, rows, strict=True)]


def _keys(
    first: list[Record], rest: Iterator[Record], source: Records, options: Options, origin: Origin
) -> list[Path]:
    """Return the keys of the first records. Take more of them while a named key is lacking."""
    paths: dict[Path, bool] = {}  # whether each has held a value
    wanted = {folded(name) for name in options.named if name not in options.formulas} - {*LAYERS}
    batch = first[:]
    while batch:
        for _, record in batch:
            for path, given in _paths(record, ()):
                paths[path] = given or paths.get(path, False)
        titles = {folded(".".join(map(str, path))) for path in paths}
        if titles.issuperset(wanted) or source.size > _SEARCHED:
            break
        batch = list(islice(rest, _SAMPLE + len(paths)))
        first += batch
    parents = {path[:end] for path in paths for end in range(1, len(path))}
    if not paths:
        raise InputError(f"{origin.name} has only empty records. An edge needs two ids.")
    kept = [path for path, given in paths.items() if given or path not in parents]
    ends = [("source",), ("target",)]
    return list(dict.fromkeys([*ends, *kept])) if all(end in paths for end in ends) else kept


def _paths(value: Any, above: Path) -> Iterator[tuple[Path, bool]]:
    if isinstance(value, dict) and value and len(above) < _DEPTH:
        for key, inner in value.items():
            yield from _paths(inner, (*above, key))
    elif above:
        yield above, value not in (None, {})


def _positions(
    first: list[Record], options: Options, origin: Origin
) -> tuple[list[str] | None, list[Record], list[Path]]:
    """For records that are arrays: return the header if there is one, the rest, and the columns."""
    _check_kind(first, list, origin)
    if options.input_format == "baskets":
        return None, first, [()]
    if options.input_format == "lists":
        return None, first, [(0,), (slice(1, None),)]
    rows = [[_spelled(value, lists=True) or "" for value in row] for _, row in first[:_SAMPLE]]
    paths: list[Path] = [(k,) for k in range(max(1, *map(len, rows)))]
    verdict = judge(rows[0], rows[1:], options) if any(rows[0]) else (False, True)
    if verdict != (True, True):
        return None, first, paths
    return rows[0] + [""] * (len(paths) - len(rows[0])), first[1:], paths


def _groups(records: Iterator[Record], source: Records) -> Iterator[list[Record]]:
    group, end = [], source.size + _BATCH
    for record in records:
        group.append(record)
        if len(group) % 64 == 0 and source.size > end:
            yield group
            group, end = [], source.size + _BATCH
    if group:
        yield group


def _check_kind(records: list[Record], kind: type, origin: Origin) -> None:
    for line, record in records:
        if type(record) is not kind:
            what = "an object" if kind is dict else "an array"
            raise origin.error(line, f"{shown(record)} is not {what}. Give every row one form.")


def _at(value: Any, path: Path) -> Any:
    for key in path:
        try:
            value = None if isinstance(value, str) else value[key]
        except (LookupError, TypeError):
            return None
    return value


def _column(records: list[Record], path: Path, title: str, lists: bool, origin: Origin) -> Texts:
    if len(path) == 1 and isinstance(path[0], str):
        values = [record.get(path[0]) for _, record in records]
    else:
        values = [_at(record, path) for _, record in records]
    texts = [value if type(value) is str else _spelled(value, lists=lists) for value in values]
    if None in texts:
        line, value = records[texts.index(None)][0], values[texts.index(None)]
        remedy = "Choose another column"
        if isinstance(value, list) and not lists:
            remedy += ", or read lists of neighbours with --input-format lists or baskets"
        raise origin.error(
            line, f"{shown(title)} holds {shown(value)}, which is no id and no number. {remedy}."
        )
    return Texts.of(texts)  # type: ignore[arg-type]


def _spelled(value: Any, *, lists: bool) -> str | None:
    """Return None for what is no single value."""
    if isinstance(value, list) and lists:
        texts = [
            _spelled(inner, lists=isinstance(inner, list) and len(value) == 1) for inner in value
        ]
        return None if None in texts else LIST_MARK.join(texts)  # type: ignore[arg-type]
    if isinstance(value, dict | list | tuple | set):
        return None
    if isinstance(value, Decimal | float):  # a gap makes pandas write the id 7 as 7.0
        return str(value).removesuffix(".0")
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)
