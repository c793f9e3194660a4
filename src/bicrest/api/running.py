"""Run a task under its time limit, and turn what it found into a result."""

import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from importlib import import_module
from typing import TypeVar

from bicrest.model._flag import Flag
from bicrest.model.graph import Graph
from bicrest.model.method import Method, Outcome, Standing, Status, Task, supervise
from bicrest.model.query import Query
from bicrest.output.community import Community
from bicrest.output.numbers import float_above
from bicrest.output.progress import Progress
from bicrest.output.result import Result, Seconds

T = TypeVar("T")
Watcher = Callable[[Progress], object]

_LONGEST_HISTORY = 1000


@dataclass(frozen=True)
class Run:
    """An outcome, with how it ended and how it got there."""

    outcome: Outcome
    status: Status
    seconds: float
    history: tuple[Progress, ...] = ()


def left_to(deadline: float) -> float:
    return max(deadline - time.perf_counter(), 0)


def run_task(graph: Graph, method: str, task: Task, watcher: Watcher | None = None) -> Run:
    start = time.perf_counter()
    home = import_module("bicrest.solver.auto" if method == "auto" else "bicrest.paper.methods")
    prepared: Method = home.prepare(method, graph._network, task)
    history: list[Progress] = []

    def watch(seconds: float, standing: Standing) -> None:
        now = Progress(
            round(seconds, 4),
            None if standing.best is None else float(standing.best * graph._unit),
            None if standing.bound is None else float_above(standing.bound * graph._unit),
        )
        _record(history, now)
        if watcher:
            watcher(now)

    outcome, status = supervise(prepared, left_to(start + task.time_limit), watch)
    return Run(outcome, status, time.perf_counter() - start, tuple(history))


def within(seconds: float, work: Callable[[Flag], T]) -> T:
    """Call `work`, whose kernels raise Stopped when the time is up. Ctrl-C gets through at once."""
    stop = Flag()
    with ThreadPoolExecutor(1, "bicrest") as worker:
        try:
            running, deadline = worker.submit(work, stop), time.perf_counter() + seconds
            while not running.done() and (left := left_to(deadline)):
                wait([running], min(left, 0.05))
        finally:
            stop.set()
    return running.result()


def _record(history: list[Progress], now: Progress) -> None:
    """Keep each change and the latest moment, thinned when a long search has very many."""
    if len(history) >= 2 and history[-2][1:] == history[-1][1:]:
        history.pop()
    history.append(now)
    if len(history) > _LONGEST_HISTORY:
        del history[1:-1:2]


def result_of(graph: Graph, query: Query, run: Run, notes: Iterable[str] = ()) -> Result:
    """Wrap a run. This does no work per member: communities look into the graph on demand."""
    outcome = run.outcome
    return Result(
        communities=tuple(
            Community(rank, rank <= outcome.proved, graph, members)
            for rank, members in enumerate(outcome.communities, 1)
        ),
        status=run.status,
        exact_upper_bound=None if outcome.bound is None else outcome.bound * graph._unit,
        query=query,
        seconds=Seconds(0.0, round(run.seconds, 4)),
        nodes=outcome.nodes,
        history=run.history,
        notes=(*graph._notes, *notes),
        rounding=graph._rounding,
        _graph=graph,
    )
