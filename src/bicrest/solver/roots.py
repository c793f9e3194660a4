"""Make the node that holds every set of a core."""

import numpy as np

from bicrest.model._flag import Flag
from bicrest.model.method import Task
from bicrest.model.network import Network, Stopped, Vertices
from bicrest.solver._node import Node, root
from bicrest.solver._order import ascending


def node_of_core(network: Network, task: Task, core: Vertices, stop: Flag) -> Node | None:
    """Take a sorted core. Return None if it lacks a required vertex or is empty."""
    if not len(core):
        return None
    layers = []
    for layer in np.split(core, [np.searchsorted(core, network.uppers)]):
        weights = network.weights[layer]
        layers.append(layer[ascending(weights.max() - weights, stop)])
    node = root(network, np.concatenate(layers), task, stop)
    if stop.is_set():
        raise Stopped
    return None if node.failed else node


def node_of_part(network: Network, task: Task, part: Vertices, stop: Flag) -> Node | None:
    """Do the same for the core of some sorted vertices, at a cost in their degrees alone."""
    core = network.induced(part, stop).core(task.alpha, task.beta, None, stop)
    return node_of_core(network, task, part[core], stop)
