"""Read a graph from a plain or gzip table."""

import csv
import gzip
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from bicrest.model.errors import InputError
from bicrest.model.graph import Graph
from bicrest.model.layer import Layer
from bicrest.model.rows import Rows
from bicrest.model.rules import Rule, Spec, default_of, named, weigh
from bicrest.model.weights import Weights, exact


def _table(path: str | os.PathLike[str]) -> tuple[list[str], list[list[str]]]:
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    text = (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode("utf-8-sig")
    lines = [line for line in text.splitlines() if line and line[0] != "%"]
    mark = next((mark for mark in "\t;," if mark in lines[0] and text[0] != "%"), None)
    rows = list(csv.reader(lines, delimiter=mark)) if mark else [line.split() for line in lines]
    return (rows[0], rows[1:]) if mark else (["upper", "lower"], rows)


def files_of(edges: str, specs: list[str]) -> list[Path]:
    return [Path(name) for name in (edges, *specs) if Path(name).is_file()]


def read(
    source: Any,
    *,
    upper: str | None = None,
    lower: str | None = None,
    upper_weights: Spec = "degree",
    lower_weights: Spec = "degree",
    default_weight: object = None,
    normalize: str = "none",
    upper_names: Spec | None = None,
    lower_names: Spec | None = None,
    progress: Callable[[str], None] | None = None,
) -> Graph:
    """Read a graph from a table of edges."""
    header, table = _table(source)
    places = [header.index(name) if name else k for k, name in enumerate((upper, lower))]
    table = [row for row in table if row[places[0]] and row[places[1]]]
    rows = Rows.of_pairs((row[places[0]], row[places[1]]) for row in table)
    weights: list[Weights | None] = []
    for k, (spec, names) in enumerate([(upper_weights, upper_names), (lower_weights, lower_names)]):
        rule, ids = Rule.parse(spec), rows.layers[k].ids
        rows.layers[k] = Layer(header[places[k]], ids)
        if isinstance(names, str | os.PathLike):
            names = {row[0]: row[1] for row in _table(names)[1]}
        if names is not None:
            rows.layers[k] = named(rows.layers[k], names)
        if rule.kind == "file":
            rule = Rule("mapping", {row[0]: row[1] for row in _table(rule.argument)[1]})
        if rule.kind == "column":
            rule = Rule("mapping", {r[places[k]]: r[header.index(rule.argument)] for r in table})
        if rule.needs_column:
            values = Weights.of(exact(row[header.index(rule.argument)]) for row in table)
            gather = values.sums if rule.kind == "sum" else values.means
            weights.append(gather(rows.ends[k], len(ids)))
        else:
            weights.append(weigh(rule, k, ids, rows.ends[k], default_of(default_weight)))
    return Graph._of_rows(rows, weights, normalize)
