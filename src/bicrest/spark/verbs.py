"""`core` and `search` for a Spark DataFrame."""

import time
from collections.abc import Iterable
from dataclasses import fields, replace
from difflib import get_close_matches
from fractions import Fraction
from typing import Any

import numpy as np
from pyspark.sql import DataFrame, Row

from bicrest.answer.result import Seconds
from bicrest.api.graph import Graph
from bicrest.api.result import Result
from bicrest.api.running import Run, Watcher, result_of
from bicrest.api.tasks import task_for
from bicrest.methods.choice import prepare
from bicrest.model.errors import InputError, shown
from bicrest.model.input_record import InputRecord
from bicrest.model.query import ID_FIELDS, Query, checked_query, whole_number
from bicrest.model.weights import check_normalization
from bicrest.readers.expressions.plan import with_expressions
from bicrest.readers.options import Column, Options
from bicrest.render.status_line import progress_text, status_line
from bicrest.spark.columns import Columns
from bicrest.spark.driver_search import DriverSearch
from bicrest.spark.labels import zoned
from bicrest.spark.naming import Names, gathered, names_of_spec, with_names
from bicrest.spark.normalising import Scale, Scales
from bicrest.spark.peeling import Peeler
from bicrest.spark.remainder import Fetcher, Remainder
from bicrest.spark.source import Source
from bicrest.spark.store import Store
from bicrest.spark.weighing import Weigher
from bicrest.weighing.recording import amended
from bicrest.weighing.specs import Rule, Spec, default_of

_DEFAULT_CAP = 5_000_000
_DEFAULT_BYTES = 200_000_000  # of ids, well within spark.driver.maxResultSize
_MOST_ROUNDS = 100  # after which a search treats the remainder as a core that is too large
_FILE_KEYWORDS = ("input_format", "delimiter", "header", "encoding", "decimal", "sheet")


def core(
    edges: DataFrame,
    *,
    upper: Column | None = None,
    lower: Column | None = None,
    where: str | None = None,
    alpha: int = 2,
    beta: int = 2,
    max_edges: int | None = None,
    progress: bool = False,
) -> DataFrame:
    """Return the distinct edges of the (α,β)-core, as the two id columns.

    Rows with a null or empty id are skipped. The core is exact whatever its size. It is computed
    now, and stays checkpointed while the DataFrame is in use.

    Args:
        edges: A Spark DataFrame with an edge on each row.
        upper, lower: The id columns, by name or by number from 1. The first two by default.
        where: An SQL condition, as in `bicrest.read`. Only the rows for which it holds count.
        alpha, beta: The neighbours that each upper and each lower vertex needs.
        max_edges: The most edges that the driver helps with at once.
        progress: True reports on standard error.

    >>> import bicrest.spark
    >>> rows = [("a", "x"), ("a", "y"), ("b", "x"), ("b", "y"), ("c", "y")]
    >>> edges = bicrest.spark.local_session().createDataFrame(rows, ["user", "item"])
    >>> bicrest.spark.core(edges, alpha=2, beta=2).count()
    4
    """
    needs = whole_number("alpha", alpha), whole_number("beta", beta)
    columns, cap = Columns(edges, "The table"), _checked_cap(max_edges)
    reading = with_expressions(Options(upper, lower), where, [])
    with status_line("Starting", shown=progress) as show, Store(edges, show) as store:
        source = Source.read(store, columns, reading)
        peeler = Peeler(store, needs, cap or _default_cap(source.width), source.width)
        inner = peeler.to_core(peeler.by_degrees(source.edges, source.degrees)).frame
        return store.hand_out(inner).toDF(*source.titles)


def search(
    edges: DataFrame,
    *,
    upper: Column | None = None,
    lower: Column | None = None,
    where: str | None = None,
    upper_weights: Spec | DataFrame = "degree",
    lower_weights: Spec | DataFrame = "degree",
    default_weight: object = None,
    normalize: str = "none",
    upper_names: Spec | DataFrame | None = None,
    lower_names: Spec | DataFrame | None = None,
    max_edges: int | None = None,
    progress: bool | Watcher = False,
    **options: Any,
) -> Result:
    """Find the r communities of greatest influence in a Spark DataFrame of edges.

    The keywords are those of `bicrest.read` for a table and, as `options`, those of
    `bicrest.search`: alpha, beta, r and the rest. Weights and names may also be a DataFrame of id
    and value. Weights and their normalisation come from the whole table. `time_limit` is for the
    search on the driver, and Spark's time counts as loading.

    At most `max_edges` edges go to the driver at once: by default 5 million, or fewer if ids are
    long. If the core is larger, its most promising part is searched. `proved` and `upper_bound`
    then still hold for the whole graph, and `status` is "heuristic" if they prove less than r.

    >>> import bicrest.spark
    >>> rows = [("a", "x"), ("a", "y"), ("b", "x"), ("b", "y"), ("c", "y")]
    >>> edges = bicrest.spark.local_session().createDataFrame(rows, ["user", "item"])
    >>> bicrest.spark.search(edges, alpha=2, beta=2).communities[0].upper
    ('a', 'b')
    """
    start = time.perf_counter()
    columns, cap, query = Columns(edges, "The table"), _checked_cap(max_edges), _query(options)
    weights = [_weight_rule(spec) for spec in (upper_weights, lower_weights)]
    names = [names_of_spec(x) for x in (upper_names, lower_names)]
    values = {
        x.argument: None for x in (*weights, *names) if isinstance(x, Rule) and x.needs_column
    }
    formulas = [x.argument for x in weights if isinstance(x, Rule) and x.needs_column]
    reading = with_expressions(Options(upper, lower, tuple(values)), where, formulas)
    by_rows = [k for k, x in enumerate(weights) if isinstance(x, Rule) and x.kind == "count"]
    default, normalize = default_of(default_weight), check_normalization(normalize)
    shown = bool(progress) and not callable(progress)
    with status_line("Starting", shown=shown) as show, Store(edges, show) as store:
        source = Source.read(store, columns, reading, by_rows)
        query = _with_zones(query, source)
        required, excluded = _named_vertices(store, source, query)
        names = [gathered(store, source, side, rule) for side, rule in enumerate(names)]
        scales = _scales(store, source, weights, default, normalize, cap)
        store.release(source.rows)

        cap = cap or _default_cap(source.width + scales.width)
        peeler = Peeler(store, (query.alpha, query.beta), cap, source.width)
        left = peeler.by_degrees(peeler.without(source.edges, excluded), source.degrees)
        left = peeler.until_it_fits(left, _MOST_ROUNDS)
        watcher = progress if callable(progress) else lambda now: show(progress_text(now))
        fetcher = Fetcher(store, scales, source.titles)
        on_driver = DriverSearch(fetcher, query, required, watcher)
        if left.count <= cap:
            graph, run, notes = on_driver.whole(left, untouched=left is source.edges)
        else:
            remainder = Remainder.of(fetcher, left)
            store.release(*source.degrees, *(scale.frame for scale in scales.layers))
            graph, run, notes = on_driver.capped(remainder, peeler)
        graph = _named(store, graph, run, names)
    record = amended(
        InputRecord(columns=tuple(source.titles)),
        upper=upper,
        lower=lower,
        where=where,
        upper_weights=upper_weights,
        lower_weights=lower_weights,
        default_weight=default_weight,
        normalize=normalize,
        upper_names=upper_names,
        lower_names=lower_names,
    )
    graph = replace(graph, _input=record, _is_whole=False)
    result = result_of(graph, query, run, [*dict.fromkeys(source.notes), *scales.notes(), *notes])
    load = time.perf_counter() - start - run.seconds
    return replace(result, seconds=Seconds(round(load, 4), result.seconds.search))


def _checked_cap(max_edges: int | None) -> int | None:
    return None if max_edges is None else min(whole_number("max_edges", max_edges), 10**9)


def _default_cap(width: float) -> int:
    return max(1, min(_DEFAULT_CAP, int(_DEFAULT_BYTES / max(width, 1))))


def _query(options: dict[str, Any]) -> Query:
    """Refuse now what would otherwise be refused after all of Spark's work."""
    known = [field.name for field in fields(Query)]
    for keyword in options:
        if keyword in _FILE_KEYWORDS:
            raise InputError(f"{keyword} describes a file, not a DataFrame. Give it to spark.read.")
        if keyword not in known:
            close = get_close_matches(keyword, [*known, *search.__annotations__], 1)
            advice = f" Did you mean {close[0]!r}?" if close else ""
            raise TypeError(f"search() got an unexpected keyword argument {keyword!r}.{advice}")
    query = checked_query(**options | {k: _collected(options.get(k)) for k in ID_FIELDS})
    if query.method != "auto":
        pair = Graph.from_edges([(0, 0)])
        upper, lower = ((0,) * bool(ids) for ids in query._required)
        alike = replace(
            query, with_upper=upper, with_lower=lower, without_upper=(), without_lower=()
        )
        prepare(query.method, pair._network, task_for(pair, alike))
    return query


def _collected(ids: Any) -> Any:
    """Take ids as `collect` gives them: in rows of one field, and binary ones as bytearrays."""
    if isinstance(ids, bytearray):
        return bytes(ids)
    if isinstance(ids, str | bytes) or hasattr(ids, "tolist") or not isinstance(ids, Iterable):
        return ids
    values = (x[0] if isinstance(x, Row) and len(x) == 1 else x for x in ids)
    return [bytes(x) if isinstance(x, bytearray) else x for x in values]


def _with_zones(query: Query, source: Source) -> Query:
    """A result names an instant with its zone, so that it means the same on every machine."""
    changes: dict[str, Any] = {}
    for keyword in ID_FIELDS:
        kind = source.arrow_type(keyword.endswith("lower"))
        changes[keyword] = tuple(zoned(label, kind) for label in getattr(query, keyword))
    return replace(query, **changes)


def _named_vertices(store: Store, source: Source, query: Query) -> tuple[list[Any], list[Any]]:
    required, excluded = (
        [source.known(store, side, ids[side]) for side in (0, 1)]
        for ids in (query._required, query._excluded)
    )
    if any(set(required[k]) & set(excluded[k]) for k in (0, 1)):
        raise InputError("The same vertex is both required and removed.")
    return required, excluded


def _scales(
    store: Store,
    source: Source,
    rules: list[Rule | DataFrame],
    default: Fraction | None,
    normalize: str,
    cap: int | None,
) -> Scales:
    most = max(cap or 0, _default_cap(source.width))
    weighed = [Weigher(store, source, k, default, most).weigh(rule) for k, rule in enumerate(rules)]
    return Scales.of(store, [Scale(store, layer, normalize) for layer in weighed])


def _named(store: Store, graph: Graph, run: Run, names: list[Names]) -> Graph:
    held = np.unique(np.concatenate([np.empty(0, np.int32), *run.outcome.communities]))
    upper, lower = (
        with_names(store, graph._layers[k], k, side - np.int32(k * graph.upper_count), names[k])
        for k, side in enumerate(np.split(held, [np.searchsorted(held, graph.upper_count)]))
    )
    return replace(graph, _layers=(upper, lower))


def _weight_rule(spec: Spec | DataFrame) -> Rule | DataFrame:
    if isinstance(spec, DataFrame):
        return spec
    rule = Rule.parse(spec)
    if rule.kind in ("lockstep", "near"):
        raise InputError(
            f"{shown(spec)} needs the whole graph on one machine, so Spark cannot work it out. "
            "Give bicrest.read the table, or a core of it from bicrest.spark.core, as "
            "frame.toArrow(), and use bicrest.search."
        )
    return rule
