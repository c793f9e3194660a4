"""The entry point of the default method."""

import numpy as np

from bicrest.model.method import Method, Task
from bicrest.model.network import Network
from bicrest.solver.disjoint import DisjointSearch
from bicrest.solver.search import Search


def prepare(name: str, network: Network, task: Task) -> Method:
    allowed = np.ones(network.size, np.bool_)
    allowed[np.asarray(task.excluded, np.int32)] = False
    return (DisjointSearch if task.disjoint else Search)(network, task, allowed)
