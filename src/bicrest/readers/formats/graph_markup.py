"""The vertices and edges in GraphML, GEXF and GML, with their attributes as text.

Expat reads the XML as a stream, and fetches nothing. NetworkX's own readers of it would leave out
default values and nested graphs, and fail on any attribute whose type they do not expect.
"""

import re
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from bicrest.model.errors import InputError, shown
from bicrest.model.rows import check_size
from bicrest.readers.source import decoding
from bicrest.readers.source.stray_bytes import NUL
from bicrest.readers.table.table import Origin

MAX_GML = 256 << 20  # characters, all of which NetworkX holds in memory several times over
_MAX_DEPTH = 1000
_OWN = {"graphml": (), "gexf": ("label", "weight", "start", "end")}  # attributes in the tag
# XML forbids control characters, but NetworkX and others write them, also by number.
_CONTROLS = (
    re.compile(r"[\x01-\x08\x0b\x0c\x0e-\x1f]"),
    re.compile(r"&#(?:x0*(?i:[0-8bcef]|1[0-9a-f])|0*(?:[0-8]|1[124-9]|2[0-9]|3[01]));"),
)
_GML_TOKEN = re.compile(r'"[^"]*"|(?<![\w.])([0-9]+)(?=[eE][-+]?[0-9])|\b(graph\s*\[)')

Attributes = dict[str, str]


@dataclass
class Markup:
    """An edge is its line, its two vertices' ids, and its attributes."""

    vertices: dict[str, Attributes] = field(default_factory=dict)
    edges: list[tuple[int, str, str, Attributes]] = field(default_factory=list)


def xml_markup(pieces: decoding.Pieces, origin: Origin) -> Markup:
    reader = _XmlReader(origin)
    try:
        taken = 0
        for piece in pieces:
            for pattern in _CONTROLS:
                piece, count = pattern.subn(NUL, piece)
                pieces.doubtful |= bool(count)
            data = piece.encode(errors="surrogatepass")
            reader.parser.Parse(data if taken else data.lstrip(), False)
            taken += len(data)
            if max(taken - reader.parser.CurrentByteIndex, reader.length) > decoding.MAX_LINE:
                raise reader.error(
                    f"a value is longer than the limit of {decoding.MAX_LINE >> 20} MiB. Remove it."
                )
            check_size(len(reader.markup.vertices) // 2, len(reader.markup.edges), origin.name)
        reader.parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise origin.error(
            error.lineno,
            f"the XML is cut off or damaged ({expat.ErrorString(error.code)}). "
            "Mend it, or save it again.",
        ) from None
    return reader.markup


class _XmlReader:
    """GraphML declares attributes with `key` and gives them in `data`; GEXF has `attribute` and
    `attvalue`. All else that matters here they share."""

    def __init__(self, origin: Origin) -> None:
        self.origin, self.markup = origin, Markup()
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.StartDoctypeDeclHandler = self._doctype
        parser.SkippedEntityHandler = self._entity
        self.length = 0  # of the text that is being collected
        self._tags: list[str] = []
        self._open: list[Attributes] = []  # of the vertices and edges round the current tag
        self._titles: dict[tuple[str, str], str] = {}
        self._defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
        self._owners: list[str] = []  # what the attribute that is being declared belongs to
        self._title = ""  # of the attribute that is being declared or given
        self._text: list[str] | None = None
        self._graphs = 0

    def error(self, message: str) -> InputError:
        return self.origin.error(self.parser.CurrentLineNumber, message)

    def _doctype(self, name: str, system: str | None, public: str | None, inner: int) -> None:
        if inner:
            self._entity()

    def _entity(self, *_: object) -> None:
        raise self.error(
            "it declares or uses entities, which are never expanded. "
            "Write their values out, and remove the DOCTYPE."
        )

    def _start(self, name: str, given: Attributes) -> None:
        tag, parent = name.rpartition(":")[2], self._tags[-1] if self._tags else ""
        self._tags.append(tag)
        if len(self._tags) > _MAX_DEPTH:
            raise self.error("it is too deeply nested. Save the edges as a CSV table instead.")
        if tag in ("node", "edge") and parent in ("graph", "nodes", "edges"):
            self._element(tag, given)
        elif tag in ("data", "attvalue") and self._open and parent != "graph":
            self._value(tag, given)
        elif tag in ("key", "attributes", "attribute"):
            self._declare(tag, given)
        elif tag == "default":
            self._collect(self._title)
        elif tag == "NodeLabel" and self._open:  # as yEd keeps a label
            self._collect("label")
        elif tag == "hyperedge":
            raise self.error("it has a hyperedge. Make that a vertex of the other layer.")
        elif tag == "graph" and parent in _OWN:
            self._graphs += 1
            if self._graphs > 1:
                raise self.error("a second graph starts here. Keep one in each file.")

    def _element(self, tag: str, given: Attributes) -> None:
        own = _OWN[self.origin.facts["format"]]
        attributes = self._defaults[tag] | {key: given[key] for key in own if key in given}
        self._open.append(attributes)
        for key in ("id",) if tag == "node" else ("source", "target"):
            if not given.get(key):
                raise self.error(f"this {tag} has no {key}. Add it.")
        if tag == "edge":
            line = self.parser.CurrentLineNumber
            self.markup.edges.append((line, given["source"], given["target"], attributes))
        elif self.markup.vertices.setdefault(given["id"], attributes) is not attributes:
            raise self.error(f"a second node has the id {shown(given['id'])}. Give each its own.")

    def _declare(self, tag: str, given: Attributes) -> None:
        if tag != "attribute":
            owner = given.get("for", given.get("class", "all"))
            self._owners = [kind for kind in self._defaults if owner in (kind, "all")]
        key = given.get("id", "")
        self._title = given.get("attr.name", given.get("title", key))
        self._titles |= {(owner, key): self._title for owner in self._owners}

    def _value(self, tag: str, given: Attributes) -> None:
        owner = next(kind for kind in reversed(self._tags) if kind in self._defaults)
        key = given.get("key", given.get("for", given.get("id", "")))
        title = self._titles.get((owner, key), key)
        if tag == "data":
            self._collect(title)
        elif given.keys() & {"start", "end", "timestamp"} and title in self._open[-1]:
            if self._open[-1][title] != given.get("value"):
                self._open[-1][title] = "a value that changes with time"
        else:
            self._open[-1][title] = given.get("value", "")

    def _collect(self, title: str) -> None:
        self._title, self._text, self.length = title, [], 0

    def _characters(self, text: str) -> None:
        if self._text is not None:
            self._text.append(text)
            self.length += len(text)

    def _end(self, name: str) -> None:
        tag = self._tags.pop()
        if self._text is not None and tag in ("data", "default", "NodeLabel"):
            text, self._text = "".join(self._text).strip(), None
            declared = [self._defaults[owner] for owner in self._owners]
            for attributes in declared if tag == "default" else self._open[-1:]:
                attributes[self._title] = text
        elif tag in ("node", "edge") and self._tags[-1:] in (["graph"], ["nodes"], ["edges"]):
            self._open.pop()


def gml_markup(pieces: decoding.Pieces, origin: Origin) -> Markup:
    try:
        import networkx
    except ImportError:
        raise InputError(
            f"{origin.name} is GML, which needs NetworkX: pip install 'bicrest[networkx]'."
        ) from None
    parts, size = [], 0
    for piece in pieces:
        parts.append(piece)
        if (size := size + len(piece)) > MAX_GML:
            raise InputError(
                f"{origin.name} is past the limit of {MAX_GML >> 20} MiB for GML. "
                "Save it as GraphML or CSV."
            )
    lines = _GML_TOKEN.sub(_for_networkx, "".join(parts)).splitlines()
    try:
        graph = networkx.parse_gml(lines, label=None)
    except (networkx.NetworkXError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"{origin.name} is cut off or damaged ({shown(str(error))}). Mend it, or save it again."
        ) from None
    except RecursionError:
        raise InputError(f"{origin.name} is too deeply nested. Save it as CSV.") from None
    origin.unit = "edge"
    edges = enumerate(graph.edges(data=True), 1)
    return Markup(
        {str(node): _as_text(data) for node, data in graph.nodes(data=True)},
        [(number, str(u), str(v), _as_text(data)) for number, (u, v, data) in edges],
    )


def _for_networkx(token: re.Match[str]) -> str:
    """NetworkX would refuse a repeated edge, and read 1e-05 as 1 and an attribute `e`."""
    if token[1]:
        return f"{token[1]}.0"
    return f"{token[2]} multigraph 1 " if token[2] else token[0]


def _as_text(data: dict[str, Any]) -> Attributes:
    return {key: str(value) for key, value in data.items() if not isinstance(value, dict | list)}
