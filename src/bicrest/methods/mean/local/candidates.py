"""Candidates: lists of promising vertices, the best first, within which local search stays."""

import numpy as np
from numpy.typing import NDArray

from bicrest.methods._sort import ascending
from bicrest.methods.mean._node import Node
from bicrest.model._flag import Flag
from bicrest.model.incidence import neighbours_of
from bicrest.model.network import Mask, Network, Vertices
from bicrest.model.task import Task

MOST_CANDIDATES = 10_000
_MOST_ASKED = 1000
_MOST_ARCS = 200_000
_MOST_ON_PATHS = 100
_MOST_COMPARED = 2000


def candidates_by_value(node: Node, values: NDArray[np.float32]) -> Vertices:
    """Rank the vertices of a node by the values that the price bound gave them."""
    return node.vertices[_best_first(values)]


def candidates_around(network: Network, task: Task, members: Vertices, greed: float) -> Vertices:
    """List a set, then its neighbours by their support in it plus `greed` times their weight."""
    asked = members[:: len(members) // _MOST_ASKED + 1]
    near, support = np.unique(_some_neighbours(network, asked, _MOST_ARCS), return_counts=True)
    upper = near < network.uppers
    fit = np.minimum(support / np.where(upper, task.alpha, task.beta), 1.5)
    for layer in (upper, ~upper):
        weights = network.weights[near[layer]]
        order = ascending(weights - weights.min(initial=0), Flag())
        fit[np.flatnonzero(layer)[order]] += greed * np.arange(len(order)) / len(order)
    return np.concatenate([members, near[_best_first(fit)]])


def _best_first(scores: NDArray[np.floating]) -> NDArray[np.intp]:
    """Return the places of the best scores. Only those are sorted, and ties keep their order."""
    places = np.arange(len(scores))
    if (rest := len(scores) - MOST_CANDIDATES) > 0:
        places = places[scores >= np.partition(scores, rest)[rest]]
    return places[np.argsort(-scores[places], kind="stable")[:MOST_CANDIDATES]]


def around_required(network: Network, task: Task, count: int) -> Vertices:
    """List the required vertices, and for some steps the best `count` neighbours of the last.

    Half are the heaviest. The others have the most neighbours, and are the likeliest to close a
    cohesive set.
    """
    steps = [np.array(task.required, np.int32)]
    while len(steps[-1]) and len(steps) < 5:
        asked = steps[-1][:_MOST_ASKED]
        near = np.unique(_some_neighbours(network, asked, 100 * count))
        if len(near) > count:
            keys = (network.weights[near], network.degrees(near))
            near = np.concatenate(
                [near[np.argpartition(-k, count // 2)[: count // 2]] for k in keys]
            )
        steps.append(near)
    return np.concatenate(steps)


def towards_hubs(network: Network, task: Task, allowed: Mask) -> Vertices:
    """Give each required vertex the neighbours that it needs, and then those theirs, and so on.

    Those with the greatest degrees are chosen, so the paths soon meet and make a cohesive set.
    """
    needs, reached = (task.alpha, task.beta), list(task.required)
    for vertex in reached:  # the list grows meanwhile
        if len(reached) > _MOST_ON_PATHS:
            break
        near = neighbours_of(network, vertex)[:_MOST_COMPARED]
        near = near[allowed[near]]
        order = np.argsort(-network.degrees(near), kind="stable")
        best = near[order[: needs[vertex >= network.uppers]]]
        reached += np.setdiff1d(best, reached, assume_unique=True).tolist()
    return np.array(reached, np.int32)


def _some_neighbours(network: Network, vertices: Vertices, most: int) -> Vertices:
    """Of a hub only the first neighbours count, so that there are at most so many in all."""
    starts = network.starts[vertices]
    counts = np.minimum(network.degrees(vertices), most // len(vertices) + 1)
    arcs = np.repeat(starts + counts - np.cumsum(counts), counts) + np.arange(counts.sum())
    return network.neighbours[arcs]
