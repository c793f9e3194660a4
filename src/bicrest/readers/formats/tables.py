"""Open any file or folder that has columns, for edges and for second tables alike."""

from dataclasses import replace
from pathlib import Path

from bicrest.readers.format_names import NEIGHBOUR_FORMATS
from bicrest.readers.formats.neighbours import neighbour_table
from bicrest.readers.formats.openings import opens_json
from bicrest.readers.options import Options
from bicrest.readers.source.decoding import Text, decoded_head
from bicrest.readers.source.stream import Stream
from bicrest.readers.table.layout import text_table
from bicrest.readers.table.table import Origin, Table

_BINARY = {b"PAR1\x15": "parquet", b"PK\x03\x04": "excel", b"\xd0\xcf\x11\xe0": "excel"}


def binary_format(stream: Stream) -> str | None:
    return next((name for magic, name in _BINARY.items() if stream.head.startswith(magic)), None)


def is_json(stream: Stream, options: Options) -> bool:
    return options.input_format == "json" or opens_json(decoded_head(stream))


def is_delimited(stream: Stream, options: Options) -> bool:
    return not (stream.parts or binary_format(stream) or is_json(stream, options))


def origin_of(stream: Stream, kind: str) -> Origin:
    packing = {"packing": ", ".join(reversed(stream.packing))} if stream.packing else {}
    return Origin(stream.name, facts={"format": kind, **packing})


def table_of(stream: Stream, options: Options) -> Table:
    if stream.parts:
        from bicrest.readers.formats.parts import parts_table

        return parts_table(stream, options, table_of)
    if kind := binary_format(stream):
        return _binary_table(Path(str(stream.path)), options, origin_of(stream, kind))
    if is_json(stream, options):
        from bicrest.readers.formats.json_table import json_table

        return json_table(stream, options, origin_of(stream, "json"))
    return delimited_table(Text(stream, options.encoding), options, origin_of(stream, "table"))


def delimited_table(text: Text, options: Options, origin: Origin) -> Table:
    if options.input_format not in NEIGHBOUR_FORMATS:
        return text_table(text, options, origin)
    origin.facts["format"] = options.input_format
    return neighbour_table(text, options, origin)


def _binary_table(path: Path, options: Options, origin: Origin) -> Table:
    origin.unit = "row"
    if origin.facts["format"] == "parquet":
        from bicrest.readers.formats.parquet import parquet_table

        return parquet_table(path, options, origin)
    from bicrest.readers.formats.workbook import sheet_text

    text, margin = sheet_text(path, options, origin)
    decimal = origin.decimal
    table = delimited_table(text, replace(options, delimiter=","), origin)
    origin.facts["delimiter"], origin.decimal = None, decimal
    return table if options.input_format in NEIGHBOUR_FORMATS else replace(table, margin=margin)
