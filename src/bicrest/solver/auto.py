"""The entry point of the default method."""

from bicrest.model.method import Method, Task
from bicrest.model.network import Network
from bicrest.solver.disjoint import DisjointSearch
from bicrest.solver.search import Search


def prepare(name: str, network: Network, task: Task) -> Method:
    return (DisjointSearch if task.disjoint else Search)(network, task, task.allowed_in(network))
