"""Check a query, pick its method and put the answer in the caller's terms."""

from importlib import import_module

from bicrest.model.graph import Graph
from bicrest.model.method import Method, Task, supervise
from bicrest.output.result import Community, Result


def search(
    graph: Graph,
    *,
    alpha: int = 2,
    beta: int = 2,
    r: int = 10,
    method: str = "auto",
    as_published: bool = False,
    time_limit: float = 10,
    threads: int = 1,
    seed: int = 0,
) -> Result:
    """Find the top-r influential communities."""
    network = graph._network
    task = Task(alpha, beta, r, time_limit, threads, seed, as_published)
    home = import_module("bicrest.solver.auto" if method == "auto" else "bicrest.paper.methods")
    chosen: Method = home.prepare(method, network, task)
    outcome, status = supervise(chosen, time_limit, lambda seconds, standing: None)
    upper, lower = (layer.ids for layer in graph._layers)
    communities = tuple(
        Community(
            rank,
            tuple(upper.take(members[members < network.uppers])),
            tuple(lower.take(members[members >= network.uppers] - network.uppers)),
            network.influence(members) * graph._unit,
            rank <= outcome.proved,
        )
        for rank, members in enumerate(outcome.communities, 1)
    )
    bound = None if outcome.bound is None else float(outcome.bound * graph._unit)
    return Result(communities, status, bound, outcome.nodes)
