"""What a user should know about an answer: why it is empty, or how to get a more useful one."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from bicrest.api.running import Run, left_to, within
from bicrest.model._flag import Flag
from bicrest.model.cores import nearby
from bicrest.model.errors import counted
from bicrest.model.graph import Graph
from bicrest.model.method import Task
from bicrest.model.network import Mask, Network, Stopped, marked
from bicrest.model.query import LAYERS, Query
from bicrest.output.overlap import originals
from bicrest.output.vertices import ids_of, names_of
from bicrest.output.wording import AS_PUBLISHED

_GRACE = 0.15  # seconds that an explanation may take even when the time is up
_PATIENCE = 10.0  # and the most that it is worth
_COPIES_JUDGED = 20
_REASONS_GIVEN = 3


def notes_on(graph: Graph, query: Query, task: Task, run: Run, deadline: float) -> list[str]:
    notes = [AS_PUBLISHED] if query.as_published else []
    found = run.outcome.communities
    if found:
        copies = sum(like is not None for like in originals(found[:_COPIES_JUDGED]))
        is_default_list = query.method == "auto" and not task.required and not query.disjoint
        if is_default_list and copies >= max(2, len(found[:_COPIES_JUDGED]) / 2):
            notes.append("Most of these are near copies. --disjoint lists different groups.")
    elif run.status in ("optimal", "heuristic"):
        seconds = min(max(left_to(deadline), _GRACE), _PATIENCE)
        with suppress(Stopped, KeyboardInterrupt):  # the answer stands without its explanation
            within(seconds, lambda stop: _explain(graph, query, task, stop, notes))
    return notes


def _explain(graph: Graph, query: Query, task: Task, stop: Flag, notes: list[str]) -> None:
    """Add each reason as soon as it is known, since the time may end before the next."""
    reasons = list(_limit_conflicts(query, task, graph._network.uppers))
    notes += reasons
    if reasons:
        return
    network, name = graph._network, f"({query.alpha},{query.beta})-core"
    allowed = task.allowed_in(network)
    core = network.core(task.alpha, task.beta, allowed, stop)
    if task.excluded:
        name += " of what is left after the removals"
    if not core.any():
        notes.append(f"The {name} is empty.")
        if task.excluded:
            network = network.induced(marked(allowed), stop)
        notes[-1] += advice_on_empty_core(network, query.alpha, query.beta, stop)
    elif outside := [vertex for vertex in task.required if not core[vertex]]:
        notes += [_why_outside(graph, task, vertex, name) for vertex in outside[:_REASONS_GIVEN]]
    else:
        notes += _why_none_in_core(graph, query, task, core, name, stop)


def advice_on_empty_core(network: Network, alpha: int, beta: int, stop: Flag) -> str:
    pairs = [f"--alpha {a} --beta {b}" for a, b in nearby(network, alpha, beta, stop)]
    return f" The nearest that are not: {', or '.join(pairs)}." if pairs else ""


def _limit_conflicts(query: Query, task: Task, uppers: int) -> Iterator[str]:
    for k, (layer, most) in enumerate(zip(LAYERS, query._most, strict=True)):
        name, need = (("beta", query.beta), ("alpha", query.alpha))[k]
        required = sum((vertex >= uppers) == k for vertex in task.required)
        if most is not None and most < need:
            yield (
                f"With {name} {need}, each {LAYERS[1 - k]} member needs {need} {layer} members, "
                f"but --max-{layer} is {most}."
            )
        elif most is not None and most < required:
            yield f"{required} {layer} vertices are required, but --max-{layer} is {most}."


def _why_outside(graph: Graph, task: Task, vertex: int, core_name: str) -> str:
    network = graph._network
    degree = int(network.starts[vertex + 1] - network.starts[vertex])
    is_upper = vertex < network.uppers
    if degree < (task.alpha if is_upper else task.beta):
        cause = f"it has only {counted(degree, 'neighbour')}"
    else:
        cause = f"too few of its {degree:,} neighbours are in it"
    remedy = f"Lower --{'alpha' if is_upper else 'beta'}."
    return f"{_described(graph, vertex)} is outside the {core_name}: {cause}. {remedy}"


def _why_none_in_core(
    graph: Graph, query: Query, task: Task, core: Mask, name: str, stop: Flag
) -> list[str]:
    if task.required:
        first = _described(graph, task.required[0])
        core = _reached(graph._network, core, task.required[0], stop)
        if apart := [vertex for vertex in task.required if not core[vertex]]:
            return [f"{first} and {_described(graph, apart[0])} are not connected in the {name}."]
        name = f"part of the {name} that holds {first}"
    for layer, side, fewest in zip(
        LAYERS, np.split(core, [graph._network.uppers]), query._fewest, strict=True
    ):
        if (count := np.count_nonzero(side)) < fewest:
            vertices = counted(int(count), f"{layer} vertex", f"{layer} vertices")
            return [f"The {name} has {vertices}, but --min-{layer} is {fewest}."]
    if any(query._most) or query._fewest != (1, 1):
        return [f"The {name} has communities, but none within the size limits. Widen them."]
    return []


def _reached(network: Network, core: Mask, source: int, stop: Flag) -> Mask:
    """Mark what is connected to the source inside the core."""
    reached = np.zeros(network.size, np.bool_)
    reached[source] = True
    pending = [source]
    while pending:
        if stop.is_set():
            raise Stopped
        vertex = pending.pop()
        near = network.neighbours[network.starts[vertex] : network.starts[vertex + 1]]
        fresh = near[core[near] & ~reached[near]]
        reached[fresh] = True
        pending += fresh.tolist()
    return reached


def _described(graph: Graph, vertex: int) -> str:
    one = np.array([vertex], np.int32)
    title, name = graph._layers[vertex >= graph._network.uppers].title, names_of(graph, one)[0]
    return f"{title} {ids_of(graph, one)[0]}" + (f" ({name})" if name else "")
