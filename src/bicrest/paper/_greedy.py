"""The greedy algorithms: 5 (NewFra) and 6 (Pruning).

Both grow a set G' from a heavy upper vertex, the seed: each member brings in its heaviest
neighbours in the core, as many as it needs. G' is thus always connected and cohesive.

The repairs: a component has r seeds rather than one; a vertex that leaves the influence unchanged
joins G'; and Algorithm 6 compares f(h_min) with a bound, rather than with the influence so far.
"""

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.bicrest.model._exact import (
    Exact,
    Tally,
    empty_tally,
    exact_influence,
    exact_mean,
    tally_add,
)
from cython.cimports.bicrest.model._flag import Flag
from cython.cimports.bicrest.model._views import Ints, Longs
from cython.cimports.bicrest.paper._bounds import Bounds
from cython.cimports.bicrest.paper._heaviest import Heaviest
from cython.cimports.bicrest.paper._picks import Picks
from cython.cimports.bicrest.paper._top import TopList

if TYPE_CHECKING:
    from cython.cimports.bicrest.paper._greedy import (
        FRESH,
        GROWN,
        MEMBER,
        OUTSIDE,
        REACHED,
        SEED_BATCH,
    )

    from bicrest.model.method import Task
    from bicrest.model.network import Mask, Network


@cython.final
@cython.cclass
class Greedy:
    """A search of the vertices that `core` marks. It overwrites `core`, and copies no edges."""

    starts: Longs
    neighbours: Ints
    weights: Longs
    uppers: cython.int
    need: cython.int[2]
    bounds: Bounds
    picks: Picks
    heap: Heaviest
    top: TopList
    stop: Flag
    published: cython.bint
    pruned: cython.bint
    state: cython.uchar[::1]
    component: cython.int[::1]  # h is component[:reached]
    reached: cython.int
    seeds: cython.int[::1]  # the next ones, heaviest last
    members: cython.int[::1]  # G' and then Q are members[:size]
    size: cython.int
    tally: Tally  # the weights of G'
    support: cython.int[::1]  # a vertex's neighbours in G', while neutral vertices are sought
    nodes = cython.declare(cython.longlong, visibility="readonly")

    def __init__(
        self,
        network: "Network",
        core: "Mask",
        task: "Task",
        top: TopList,
        stop: Flag,
        *,
        pruned: bool,
    ) -> None:
        self.starts, self.neighbours = network.starts, network.neighbours
        self.weights, self.uppers = network.weights, network.uppers
        self.need = [task.alpha, task.beta]
        self.bounds = Bounds(network, task.alpha, task.beta, stop)
        self.heap = Heaviest(SEED_BATCH)
        self.top, self.stop, self.published, self.pruned = top, stop, task.as_published, pruned
        self.state = core.view(np.uint8)
        self.picks = Picks(network, self.state, max(task.alpha, task.beta), stop)
        self.seeds = np.empty(int(SEED_BATCH), np.int32)
        # Pages that are never written cost no memory.
        self.component = np.empty(network.size, np.int32)
        self.members = np.empty(network.size, np.int32)
        self.support = np.zeros(network.size, np.int32)
        self.nodes = 0

    def run(self) -> None:
        """Line 4: take the components in the order of their lowest vertices."""
        vertex: cython.int
        with cython.nogil:
            for vertex in range(self.uppers):
                if self.state[vertex] == FRESH:
                    if self.stop.up():
                        break
                    self.gather_component(vertex)
                    self.search_component()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def gather_component(self, vertex: cython.int) -> cython.void:
        """Search breadth first. A long queue is cleared by one sweep, so there are at most 32."""
        done: cython.int = 0
        e: cython.longlong
        self.reached = 0
        self.reach(vertex)
        while done < self.reached and not self.stop.up():
            if self.reached - done > 4 + self.state.shape[0] // 32:
                done = self.reached
                self.sweep()
                continue
            vertex = self.component[done]
            done += 1
            for e in range(self.starts[vertex], self.starts[vertex + 1]):
                if self.state[self.neighbours[e]] == FRESH:
                    self.reach(self.neighbours[e])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sweep(self) -> cython.void:
        """Reach every vertex next to the component, reading memory mostly in order."""
        vertex: cython.int
        e: cython.longlong
        for vertex in range(self.state.shape[0]):
            if self.state[vertex] == FRESH:
                if self.stop.up():
                    break
                for e in range(self.starts[vertex], self.starts[vertex + 1]):
                    if self.state[self.neighbours[e]] == REACHED:
                        self.reach(vertex)
                        break

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def reach(self, vertex: cython.int) -> cython.void:
        self.state[vertex] = REACHED
        self.component[self.reached] = vertex
        self.reached += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def search_component(self) -> cython.int:
        """Grow r sets, each from the heaviest upper vertex that is in none of the earlier ones."""
        bound: Exact = Exact(0, 0, 1)
        waiting: cython.int = 0
        grown: cython.Py_ssize_t = 0
        if self.pruned and not self.published:
            bound = self.bounds.ub3(cython.address(self.component[0]), self.reached)
        # A set can displace its subsets from S, so r seeds may not be enough to fill it.
        while (grown < self.top.r or not self.top.full) and not self.stop.up():
            # Algorithm 6, repaired. Safe: line 14 would turn down every set in this component.
            if self.pruned and not self.published and not self.top.admits(bound):
                break
            if waiting == 0:
                waiting = self.choose_seeds()
                if waiting == 0:
                    break
            waiting -= 1
            if self.state[self.seeds[waiting]] == REACHED:
                self.try_seed(self.seeds[waiting])
                grown += 1
                if self.published:
                    break
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose_seeds(self) -> cython.int:
        i: cython.int
        self.heap.reset(1 if self.published else SEED_BATCH)
        for i in range(self.reached):
            if self.stop.up():
                return 0
            if self.component[i] < self.uppers and self.state[self.component[i]] == REACHED:
                self.heap.push(self.component[i], self.weights[self.component[i]])
        count: cython.int = self.heap.size
        for i in range(count):
            self.seeds[i] = self.heap.pop_lightest()
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def try_seed(self, seed: cython.int) -> cython.int:
        """Grow G', and offer it to S (lines 12 and 13 of Algorithm 5)."""
        value: Exact
        i: cython.int
        if self.grow(seed):
            value = exact_influence(cython.address(self.tally))
            if self.top.admits(value):
                if not self.published:
                    self.add_neutral_vertices()
                with cython.gil:
                    self.top.offer(value, self.members[: self.size], True)
        for i in range(self.size):
            if self.stop.up():
                break
            self.state[self.members[i]] = GROWN
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def grow(self, seed: cython.int) -> cython.bint:
        """Lines 5 to 11 of Algorithm 5. Return whether Q was emptied."""
        done: cython.int = 0
        vertex: cython.int
        picks: cython.p_int
        i: cython.int
        self.size, self.tally = 0, empty_tally()
        self.enqueue(seed)
        while done < self.size and not self.stop.up():
            if done + 16 < self.size:
                self.picks.expect(cython.address(self.members[done]))
            vertex = self.members[done]
            done += 1
            self.nodes += 1
            tally_add(cython.address(self.tally), vertex >= self.uppers, self.weights[vertex], 1)
            # Line 6 of Algorithm 6 as printed. It is not safe: the influence can rise again.
            if (
                self.pruned
                and self.published
                and self.tally.count[1] > 0
                and self.top.exceeds(exact_influence(cython.address(self.tally)))
            ):
                return False
            picks = self.picks.of(vertex, self.need[vertex >= self.uppers])
            for i in range(1, 1 + picks[0]):
                if self.state[picks[i]] != MEMBER:
                    self.enqueue(picks[i])
        return not self.stop.up()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def enqueue(self, vertex: cython.int) -> cython.void:
        self.state[vertex] = MEMBER
        self.members[self.size] = vertex
        self.size += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_neutral_vertices(self) -> cython.void:
        """Add each vertex that weighs its layer's mean, once it has enough neighbours in G'."""
        if self.size < self.reached:
            self.count_support(1)
            self.count_support(0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def count_support(self, step: cython.int) -> cython.void:
        """Count each member for its neutral neighbours (step 1), or clear the counts (step 0)."""
        done: cython.int = 0
        vertex: cython.int
        other: cython.int
        layer: cython.int
        mean: Exact
        e: cython.longlong
        while done < self.size and not self.stop.up():
            vertex = self.members[done]
            done += 1
            layer = vertex < self.uppers  # that of its neighbours
            mean = exact_mean(cython.address(self.tally), layer)
            if mean.part != 0:  # weights are whole numbers
                continue
            for e in range(self.starts[vertex], self.starts[vertex + 1]):
                other = self.neighbours[e]
                if OUTSIDE < self.state[other] < MEMBER and self.weights[other] == mean.whole:
                    self.support[other] = step * (self.support[other] + 1)
                    if self.support[other] == self.need[layer]:
                        self.support[other] = 0
                        self.enqueue(other)
