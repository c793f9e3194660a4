"""The search for the top-r influential communities."""

from collections.abc import Hashable, Iterable

from bicrest.api.running import Watcher, result_of, run_task
from bicrest.api.tasks import task_for
from bicrest.model.graph import Graph
from bicrest.model.query import Query
from bicrest.output.result import Result

IdOrIds = Hashable | Iterable[Hashable]


def search(
    graph: Graph,
    *,
    alpha: int = 2,
    beta: int = 2,
    r: int = 10,
    method: str = "auto",
    as_published: bool = False,
    time_limit: float | None = 10,
    threads: int | None = None,
    seed: int = 0,
    disjoint: bool = False,
    with_upper: IdOrIds = (),
    with_lower: IdOrIds = (),
    without_upper: IdOrIds = (),
    without_lower: IdOrIds = (),
    min_upper: int | None = None,
    max_upper: int | None = None,
    min_lower: int | None = None,
    max_lower: int | None = None,
    progress: bool | Watcher = False,
) -> Result:
    """Find the r communities of greatest influence."""
    query = Query.checked(
        alpha=alpha,
        beta=beta,
        r=r,
        method=method,
        as_published=as_published,
        time_limit=time_limit,
        threads=threads,
        seed=seed,
        disjoint=disjoint,
        with_upper=with_upper,
        with_lower=with_lower,
        without_upper=without_upper,
        without_lower=without_lower,
        min_upper=min_upper,
        max_upper=max_upper,
        min_lower=min_lower,
        max_lower=max_lower,
    )
    watcher = progress if callable(progress) else None
    return result_of(graph, query, run_task(graph, query.method, task_for(graph, query), watcher))
