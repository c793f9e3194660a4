"""Rules that look at the edges and ignore the weights: connectivity, and room under a size limit.

Each takes a cascaded node, and an array of scratch space with a place for every vertex.
"""

import cython
from cython.cimports.bicrest.methods.mean._node import (
    DEAD,
    FORCED,
    Node,
    end_of,
    first_of,
    live_in,
)

# Each comparison with a forced member costs a pass over its layer, and the first do the most.
MOST_COMPARED = cython.declare(cython.int, 64)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def label_components(node: Node, labels: cython.int[::1]) -> cython.int:
    """Number the components of the live vertices from 1, and return how many there are."""
    count: cython.int = 0
    i: cython.int
    _clear_labels(node, labels)
    for i in range(node.size):
        if labels[i] == 0 and not node.failed:
            count += 1
            _spread_label(node, labels, i, count)
    return count


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def keep_forced_component(node: Node, labels: cython.int[::1]) -> cython.void:
    """Safe: a set is connected, so it lies in the component of any forced vertex."""
    i: cython.int = 0
    while node.state[i] != FORCED:
        i += 1
    _clear_labels(node, labels)
    _spread_label(node, labels, i, 1)
    for i in range(node.size):
        if labels[i] == 0:
            node.drop(i)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _clear_labels(node: Node, labels: cython.int[::1]) -> cython.void:
    i: cython.int
    for i in range(node.size):
        labels[i] = -(node.state[i] == DEAD)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _spread_label(
    node: Node, labels: cython.int[::1], seed: cython.int, label: cython.int
) -> cython.void:
    done: cython.int = 0
    pending: cython.int = 1
    e: cython.longlong
    node.queue[0] = seed
    labels[seed] = label
    while done < pending < live_in(node) and not node.halted(done):
        i: cython.int = node.queue[done]
        done += 1
        node.work += node.starts[i + 1] - node.starts[i]
        for e in range(node.starts[i], node.starts[i + 1]):
            j: cython.int = node.neighbours[e]
            if labels[j] == 0:
                labels[j] = label
                node.queue[pending] = j
                pending += 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def drop_without_room(node: Node, shared: cython.int[::1]) -> cython.void:
    """Drop the vertices that are too far from the forced ones for a small set to hold both."""
    layer: cython.int
    i: cython.int
    for layer in range(2):
        need: cython.int = node.sides[layer].need
        most: cython.int = node.sides[1 - layer].most
        room: cython.int = most - node.sides[1 - layer].forced
        if room >= need and most - need >= need:
            continue
        members: cython.int = MOST_COMPARED if most - need < need and not node.partial else 0
        for i in range(first_of(node, layer), end_of(node, layer)):
            # Safe: only `room` more vertices can join the other layer to support this one.
            if node.held[i] < need - room:
                node.drop(i)
            elif node.state[i] == FORCED and members and not node.halted(0):
                members -= 1
                _drop_unlike(node, i, need - (most - need), shared)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _drop_unlike(
    node: Node, member: cython.int, fewest: cython.int, shared: cython.int[::1]
) -> cython.void:
    """Safe: two members with `need` neighbours each, among `most`, share 2 need - most of them."""
    layer: cython.int = member >= node.uppers
    i: cython.int
    e: cython.longlong
    f: cython.longlong
    for i in range(first_of(node, layer), end_of(node, layer)):
        shared[i] = 0
    for e in range(node.starts[member], node.starts[member + 1]):
        j: cython.int = node.neighbours[e]
        if node.state[j] != DEAD and not node.halted(0):
            node.work += node.starts[j + 1] - node.starts[j]
            for f in range(node.starts[j], node.starts[j + 1]):
                shared[node.neighbours[f]] += 1
    for i in range(first_of(node, layer), end_of(node, layer)):
        if shared[i] < fewest:
            node.drop(i)
