"""Tell a file's format from its content, and hand it to that format's reader."""

from dataclasses import replace

from bicrest.model.errors import InputError
from bicrest.readers.edges import Edges
from bicrest.readers.format_names import NEIGHBOUR_FORMATS
from bicrest.readers.formats import other_shapes
from bicrest.readers.formats.edge_table import table_edges
from bicrest.readers.formats.matrix_layout import is_matrix
from bicrest.readers.formats.neighbours import one_neighbour_each
from bicrest.readers.formats.openings import graph_format, text_format
from bicrest.readers.formats.tables import (
    binary_format,
    delimited_table,
    is_delimited,
    origin_of,
    table_of,
)
from bicrest.readers.formats.totals import drop_total_row
from bicrest.readers.options import Options
from bicrest.readers.source.decoding import Text, decoded_head
from bicrest.readers.source.folders import has_other_parts
from bicrest.readers.source.stream import Stream
from bicrest.readers.table.table import Table

_SHAPES = ("table", "matrix", *NEIGHBOUR_FORMATS)  # which whatever has columns may have
_TEXT_FORMATS = ("konect", "matrix-market", "pajek", "json")


def file_edges(stream: Stream, options: Options) -> Edges:
    asked, binary = options.input_format, binary_format(stream)
    graph = None if binary else graph_format(decoded_head(stream))
    if not graph and asked in ("graphml", "gexf") and decoded_head(stream).lstrip()[:1] == "<":
        graph = asked  # its first tag may lie below a long comment
    fitting: tuple[str, ...]
    if stream.parts:
        fitting = (*_SHAPES, "parquet", "excel", "json")
    else:
        fitting = (graph,) if graph else (*_SHAPES, *([binary] if binary else _TEXT_FORMATS))
    if asked is not None and asked not in fitting:
        raise InputError(f"{stream.name} is not in {asked} format. Leave out --input-format.")
    if options.sheet is not None and binary != "excel" and not stream.parts:
        raise InputError(f"{stream.name} is not a workbook. Leave out --sheet.")

    if graph:
        from bicrest.readers.formats.graph_files import graph_file_edges

        return graph_file_edges(stream, options, origin_of(stream, graph))
    if is_delimited(stream, options):
        edges = _text_edges(stream, options)
    else:
        edges = _edges_in(table_of(stream, options), options)
    if stream.source and has_other_parts(stream.source):
        edges.origin.note("this is one part of a table. To read them all, name their folder.")
    return edges


def _text_edges(stream: Stream, options: Options) -> Edges:
    text = Text(stream, options.encoding)
    origin = origin_of(stream, options.input_format or text_format(text.opening))
    match origin.facts["format"]:
        case "konect":
            from bicrest.readers.formats.konect import konect_edges

            return konect_edges(text, options, origin, stream.siblings)
        case "matrix-market":
            from bicrest.readers.formats.matrix_market import market_edges

            return market_edges(text, options, origin)
        case "pajek":
            from bicrest.readers.formats.pajek import pajek_edges

            return pajek_edges(text, options, origin)
    return _edges_in(delimited_table(text, options, origin), options)


def _edges_in(table: Table, options: Options) -> Edges:
    facts = table.origin.facts
    if facts["format"] in NEIGHBOUR_FORMATS:
        return table_edges(table, options, None if options.chooses_ids else [0, 1])
    if options.input_format in NEIGHBOUR_FORMATS:
        spread = one_neighbour_each(table, options)
        return table_edges(spread, replace(options, upper=None, lower=None), [0, 1])
    if is_matrix(table, options):
        from bicrest.readers.formats.incidence import matrix_edges

        other_shapes.check_cells_are_no_lists(table, options)
        facts["format"] = "matrix"
        return matrix_edges(table, options)
    other_shapes.check_rows_are_edges(table, options)
    edges = table_edges(table, options)
    other_shapes.check_few_skipped(edges, options)
    drop_total_row(edges)
    return edges
