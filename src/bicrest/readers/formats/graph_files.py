"""GraphML, GEXF and GML files, whose vertices have an attribute that tells their layer."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bicrest.model.errors import InputError, listing, shown
from bicrest.model.layer import as_texts
from bicrest.model.query import LAYERS
from bicrest.model.texts import Texts
from bicrest.readers.edges import Edges
from bicrest.readers.formats.edge_table import table_edges
from bicrest.readers.formats.graph_markup import Attributes, Markup, gml_markup, xml_markup
from bicrest.readers.options import Options
from bicrest.readers.source.decoding import Pieces
from bicrest.readers.source.stream import Stream
from bicrest.readers.table.table import Batch, Origin, Table

_USUAL = ("bipartite", "type", "layer", "mode", "side", "part", "partition", "kind")
_UPPER = frozenset(["0", "false", "upper", "top", "left"])
_TRUTH = {"true": "1", "false": "0"}


def graph_file_edges(stream: Stream, options: Options, origin: Origin) -> Edges:
    is_gml = origin.facts["format"] == "gml"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", stream.head)
    encoding = options.encoding or (declared[1].decode() if declared else None)
    pieces = Pieces(stream, encoding)
    markup = (gml_markup if is_gml else xml_markup)(pieces, origin)
    if not markup.edges:
        raise InputError(f"{origin.name} is empty of edges.")
    ends = _ends(markup, options, origin)
    ids = _ids(markup, ends) if is_gml else {vertex: vertex for vertex in markup.vertices}
    table = _table(markup, ends, ids, origin, pieces)
    # An attribute of vertices is two columns, of which each layer's weights take their own.
    titles = [name for name in options.values if name not in options.mentioned]
    own = [name for name in titles if table.find(f"{LAYERS[0]}_{name}")]
    values = [name for name in options.values if name not in own or table.find(name)]
    values += [f"{layer}_{name}" for name in own for layer in LAYERS]
    edges = table_edges(table, replace(options, upper=None, lower=None, values=(*values,)), [0, 1])
    for name in own:
        edges.vertex_values[name] = [edges.values[f"{layer}_{name}"] for layer in LAYERS]
    for side in (0, 1):
        _name(edges, side, {ids[vertex]: markup.vertices[vertex] for vertex in ends[side]}, pieces)
    return edges


def _ends(markup: Markup, options: Options, origin: Origin) -> list[list[str]]:
    """Return each edge's upper vertex, and its lower one."""
    for line, *pair, _ in markup.edges:
        for vertex in pair:
            if vertex not in markup.vertices:
                raise origin.error(line, f"no node has the id {shown(vertex)}. Add one.")
    given = options.lower if options.upper is None else options.upper
    attribute, _, value = ("" if given is None else str(given)).rpartition("=")
    attribute = attribute or _layer_attribute(markup, _plain(value), origin)
    marks = {vertex: _plain(data.get(attribute, "")) for vertex, data in markup.vertices.items()}
    chosen = _plain(value) or _upper_mark(markup, marks, attribute, origin)
    if chosen not in marks.values():
        known = listing(sorted(set(marks.values()) - {""})) or "no values"
        raise InputError(
            f"{origin.name} has no node whose {shown(attribute)} is {shown(value)}: it has {known}."
            " In a graph file, --upper takes VALUE or ATTRIBUTE=VALUE."
        )
    ends: list[list[str]] = [[], []]
    for line, source, target, _ in markup.edges:
        if (marks[source] == chosen) == (marks[target] == chosen):
            raise origin.error(
                line,
                f"the edge ({listing([source, target])}) lies inside one layer. Remove it, correct "
                f"{shown(attribute)}, or choose the layers with --upper ATTRIBUTE=VALUE.",
            )
        ends[0].append(source if marks[source] == chosen else target)
        ends[1].append(target if marks[source] == chosen else source)
    return ends[::-1] if options.upper is None and options.lower is not None else ends


def _plain(mark: str) -> str:
    mark = mark.strip().lower().removesuffix(".0")
    return _TRUTH.get(mark, mark)


def _layer_attribute(markup: Markup, value: str, origin: Origin) -> str:
    """Prefer one with two values that every edge joins. Layers are never guessed by colouring."""
    vertices = markup.vertices
    titles = list(dict.fromkeys(title for data in vertices.values() for title in data))
    titles.sort(key=lambda title: (*_USUAL, title.lower()).index(title.lower()))
    if value:
        holding = (
            t for t in titles if any(_plain(v.get(t, "")) == value for v in vertices.values())
        )
        titles = list(holding) or titles
    for title in titles:
        pairs = ((vertices[u].get(title), vertices[v].get(title)) for _, u, v, _ in markup.edges)
        first = set(next(pairs))
        is_layer = title.lower() in _USUAL or (None not in first and title not in ("label", "name"))
        if len(first) == 2 and is_layer and all(set(pair) == first for pair in pairs):
            return title
    if titles and (value or titles[0].lower() in _USUAL):
        return titles[0]
    raise InputError(
        f"{origin.name} has no attribute of nodes that tells the two layers. Add 'bipartite', "
        "with 0 for each upper node and 1 for each lower one, or use --upper ATTRIBUTE=VALUE."
    )


def _upper_mark(markup: Markup, marks: dict[str, str], attribute: str, origin: Origin) -> str:
    used = list(dict.fromkeys(marks[end] for edge in markup.edges for end in edge[1:3]))
    if "" in used or len(used) > 2:
        fault = "is missing for some nodes" if "" in used else f"has the values {listing(used)}"
        raise InputError(
            f"{origin.name}: {shown(attribute)} {fault}, so the layers are in doubt. Give the "
            "value of the upper layer with --upper, and all other nodes are lower."
        )
    known = [mark for mark in used if mark in _UPPER]
    chosen = known[0] if known else min(used) if all(map(str.isdecimal, used)) else used[0]
    if not known or attribute.lower() not in _USUAL:
        origin.note(
            f"took the nodes whose {shown(attribute)} is {shown(chosen)} as upper; "
            "--upper ATTRIBUTE=VALUE chooses others."
        )
    return chosen


def _ids(markup: Markup, ends: list[list[str]]) -> dict[str, str]:
    """GML numbers its nodes, and NetworkX and igraph keep the true id in `label` or `name`."""
    for title in ("label", "name"):
        labels = {vertex: data.get(title, "") for vertex, data in markup.vertices.items()}
        layers = [[labels[vertex] for vertex in set(side)] for side in ends]
        if all(all(layer) and len(set(layer)) == len(layer) for layer in layers):
            return labels
    return {vertex: vertex for vertex in markup.vertices}


def _table(
    markup: Markup, ends: list[list[str]], ids: dict[str, str], origin: Origin, pieces: Pieces
) -> Table:
    """The columns are the two ids, the edges' attributes, and those of both their vertices."""
    of_edges = dict.fromkeys(title for *_, data in markup.edges for title in data)
    of_vertices = dict.fromkeys(title for data in markup.vertices.values() for title in data)
    sources: list[tuple[int | None, str]] = [(None, title) for title in of_edges]
    sources += [(side, title) for title in of_vertices for side in (0, 1)]

    def column(k: int) -> Texts:
        if k < 2:
            return Texts.of(map(ids.__getitem__, ends[k]))
        side, title = sources[k - 2]
        if side is None:
            texts = (data.get(title, "") for *_, data in markup.edges)
        else:
            texts = (markup.vertices[vertex].get(title, "") for vertex in ends[side])
        return Texts.of(_TRUTH.get(text.lower(), text) for text in texts)

    def batches(columns: Sequence[int]) -> Iterator[Batch]:
        lines = np.array([edge[0] for edge in markup.edges], np.int64)
        batch = Batch(lines, [column(k) for k in columns])
        if fault := pieces.fault_among(batch.columns):
            raise origin.error(lines[fault[0]], fault[1])
        yield batch

    titles = [title if side is None else f"{LAYERS[side]}_{title}" for side, title in sources]
    return Table(origin, [*LAYERS, *titles], 2 + len(titles), [], batches)


def _name(edges: Edges, side: int, vertices: dict[str, Attributes], pieces: Pieces) -> None:
    layer = edges.rows.layers[side]
    ids = as_texts(layer.ids).tolist()
    for title in ("label", "name"):
        names = [vertices[label].get(title, "") for label in ids]
        if fault := pieces.fault(names):
            edges.origin.note(f"left out the names, for that of {shown(ids[fault[0]])}: {fault[1]}")
            return
        if any(names) and names != ids:
            edges.rows.layers[side] = replace(layer, names=Texts.of(names))
            return
