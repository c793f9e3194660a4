"""Two-mode Pajek networks. A vertex's number is its id, and its label is its name."""

import re
from array import array
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bicrest.model.errors import InputError, counted, shown
from bicrest.model.layer import listed
from bicrest.model.rows import check_size
from bicrest.model.texts import Texts
from bicrest.readers.edges import VALUE, Edges, single_values
from bicrest.readers.formats.matrix_market import numbered_rows
from bicrest.readers.options import Options
from bicrest.readers.source.decoding import Text
from bicrest.readers.table.columns import Cells
from bicrest.readers.table.table import Origin

_LABEL = re.compile(r'\S+\s+(?:"(.*?)"(?!\S)|(\S+))')
_NUMBER = re.compile(r"[-+]?(\d++\.?\d*+|\.\d+)([eE][-+]?\d+)?", re.ASCII)
# What may follow an edge whose value is left out: how to draw it, when it exists, or a comment.
_NO_VALUE = re.compile(r"(?i)[wcpsal]|ap|l[prca]|lphi|fos|font|[hak][12]|[\[%#].*")
_UNUSED = r'^\s*[%#].*|\sl\s+".*'  # a comment, and the label of an edge
_OTHER_DATA = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy", "*network")


def pajek_edges(text: Text, options: Options, origin: Origin) -> Edges:
    network = _Network(origin, keeps_values=bool(options.values))
    ended = False
    for block in text.blocks(unused=_UNUSED):  # to the end, where a compression has its checksum
        for number, line in enumerate(block.lines(), block.line):
            ended = ended or not network.take(number, line.strip())
    network.close_section()
    origin.notes += text.notes
    origin.facts["encoding"] = text.encoding or "utf-8"
    return network.edges(options)


class _Network:
    def __init__(self, origin: Origin, *, keeps_values: bool) -> None:
        self.origin = origin
        self.line = 0
        self.size: int | None = None
        self.uppers: int | None = None
        self.labels: dict[str, str] = {}
        self.ends = array("q")
        self.lines = array("q")
        self.values: list[str] | None = [] if keeps_values else None
        self.section: Callable[[str], None] | None = None
        self.matrix_row: int | None = None  # while a matrix is being read
        self.matrix_cells: list[str] = []

    def take(self, number: int, line: str) -> bool:
        """Read a line, and return whether the network goes on."""
        self.line = number
        if line.startswith("*"):
            return self._open_section(line)
        if line and not line.startswith(("%", "#")):
            if self.section is None:
                raise self._error("expected '*Vertices' and the two sizes")
            self.section(line)
        return True

    def _open_section(self, line: str) -> bool:
        self.close_section()
        keyword, *words = line.lower().split()
        readers = {"*edges": self._edge, "*edgeslist": self._list, "*matrix": self._matrix}
        if self.size is None:
            if keyword == "*vertices":
                self._start(words)
            elif keyword != "*network":
                raise self._error("expected '*Vertices' and the two sizes")
        elif keyword in _OTHER_DATA:
            self.origin.note(f"read the first network, which ends at line {self.line - 1}.")
            return False
        elif reader := readers.get(keyword.replace("arcs", "edges")):
            self.section = reader
            self.matrix_row = 0 if keyword == "*matrix" else None
        else:
            raise self._error(f"{shown(line)} is not a section of a Pajek network")
        return True

    def _start(self, words: list[str]) -> None:
        if not 1 <= len(words) <= 2 or not all(re.fullmatch("[0-9]{1,30}", w) for w in words):
            raise self._error("expected the number of all vertices, then of the upper ones")
        self.size = int(words[0])
        self.uppers = int(words[1]) if len(words) == 2 else None
        if (self.uppers or 0) > self.size:
            raise self._error("the upper layer is larger than the whole")
        check_size(self.size // 2, 0, self.origin.name)
        self.section = self._vertex

    def _vertex(self, line: str) -> None:
        number = self._number(line.split(None, 1)[0])
        if label := _LABEL.match(line):
            self.labels[str(number)] = (label[1] or label[2] or "").strip()

    def _edge(self, line: str) -> None:
        words = line.split(None, 3)
        if len(words) < 2:
            raise self._error("an edge needs two vertices, so the file may be cut off")
        # Whatever else stands in the value's place is refused when it is used as a weight.
        value = words[2] if len(words) > 2 and not _NO_VALUE.fullmatch(words[2]) else "1"
        self._add(self._number(words[0]), self._number(words[1]), value)

    def _list(self, line: str) -> None:
        first, *others = map(self._number, line.split())
        for other in others:
            self._add(first, other, "1")

    def _matrix_shape(self) -> tuple[int, int]:
        size = self.size or 0
        return (size, size) if self.uppers is None else (self.uppers, size - self.uppers)

    def _matrix(self, line: str) -> None:
        """A row may be wrapped over several lines."""
        height, width = self._matrix_shape()
        self.matrix_cells += line.split()
        row = self.matrix_row or 0
        if len(self.matrix_cells) > width or row >= height:
            raise self._error(f"the matrix should have {height} rows of {width} numbers")
        if len(self.matrix_cells) == width:
            for column, value in enumerate(self.matrix_cells, 1 + (self.uppers or 0)):
                if not _NUMBER.fullmatch(value):
                    raise self._error(f"{shown(value)} is not a number")
                if float(value):
                    self._add(row + 1, column, value)
            self.matrix_row, self.matrix_cells = row + 1, []

    def close_section(self) -> None:
        height = self._matrix_shape()[0]
        if self.matrix_row is not None and self.matrix_row < height:
            found = counted(self.matrix_row, "row")
            raise self._error(f"the matrix ends after {found} of {height}, so it is cut off")
        self.matrix_row = None

    def _number(self, word: str) -> int:
        if word.isdecimal() and len(word) < 20 and 1 <= int(word) <= (self.size or 0):
            return int(word)
        raise self._error(f"{shown(word)} is not a vertex number from 1 to {self.size}")

    def _add(self, first: int, second: int, value: str) -> None:
        self.ends.extend(sorted((first, second)))
        self.lines.append(self.line)
        if self.values is not None:
            self.values.append(value)

    def _error(self, cause: str) -> InputError:
        return self.origin.error(self.line, f"{cause}. Mend the file, or fetch it again.")

    def edges(self, options: Options) -> Edges:
        if not self.lines:
            raise InputError(f"{self.origin.name} has no edges, so it may be cut off.")
        upper, lower = np.array(self.ends, np.int64).reshape(-1, 2).T
        self._check_layers(upper, lower)
        rows = numbered_rows([upper, lower])
        if self.labels:
            for side, layer in enumerate(rows.layers):
                names = Texts.of(self.labels.get(str(label), "") for label in listed(layer.ids))
                rows.layers[side] = replace(layer, names=names)
        values = Cells.of(self.origin, VALUE, Texts.of(self.values or []))
        values = replace(values, lines=np.array(self.lines, np.int64))
        return Edges(self.origin, rows, single_values(self.origin, options, values))

    def _check_layers(self, upper: np.ndarray, lower: np.ndarray) -> None:
        """Without a size for the upper layer, the edges must leave one way to cut the numbers."""
        uppers = int(upper.max()) if self.uppers is None else self.uppers
        inside = (upper > uppers) | (lower <= uppers)
        if inside.any() and self.uppers is None:
            raise InputError(
                f"{self.origin.name} is not a two-mode network. If it should be, number the upper "
                f"vertices first, and give their count as in '*Vertices {self.size} COUNT'."
            )
        if inside.any():
            row = int(inside.argmax())
            self.line = self.lines[row]
            raise self._error(f"vertices {upper[row]} and {lower[row]} are in the same layer")
        if self.uppers is None:
            self.origin.note(
                f"no layer size is given. Every edge joins one of vertices 1 to "
                f"{uppers} with a later one, so those are the upper layer."
            )
