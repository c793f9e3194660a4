"""Local search: find good sets, and prove nothing."""

from collections import deque
from fractions import Fraction
from math import exp, log

import numpy as np
from numpy.typing import NDArray

from bicrest.methods._sort import ascending
from bicrest.methods.mean._node import Node
from bicrest.methods.mean.branch._branch import Brancher
from bicrest.methods.mean.local._anneal import Annealing
from bicrest.methods.mean.local._climb import Climb
from bicrest.methods.mean.local._peel import Peeling
from bicrest.methods.mean.local.candidates import (
    MOST_CANDIDATES,
    candidates_around,
    candidates_by_value,
)
from bicrest.methods.mean.nodes import NodeMaker
from bicrest.methods.mean.pool import Entry, Pool
from bicrest.methods.mean.space import SearchSpace
from bicrest.model.network import Mask, Stopped, Vertices, marked

_MOST_STARTS = 20
_FIRST_STEP = Fraction(1, 16)  # of what the best entry falls short of the heaviest weights
_GRAIN = 1024  # the kernels hold a goal exactly only if its denominator is small

_CALL_WORK = 60_000  # what the Python around a move costs, in steps of a kernel
_SHORTEST_MOVE = 300_000


class LocalSearch:
    """The moves of one thread. `work` counts their cost."""

    def __init__(self, space: SearchSpace, pool: Pool, thread: int) -> None:
        self.candidate_lists: deque[Vertices] = deque(maxlen=6)
        self.maker = NodeMaker(space)
        self._network, self._task, self._stop = space.network, space.task, space.stop
        self._pool, self._brancher = pool, Brancher()
        self._work = self._varying = 0
        self._charged = [0.0] * 8
        self._varied: set[Entry] = set()
        self._random = np.random.default_rng([space.task.seed, thread])

    @property
    def work(self) -> int:
        return self._work + self.maker.work + self._brancher.work

    def search_part(self, part: Vertices, effort: int) -> int:
        """Peel some vertices by weight, and search them exactly for a while. Count their arcs."""
        node = self._node_of(part)
        if node is None:
            return 0
        arcs = node.arcs
        self.peel_by_weight(node)
        self._branch(node, effort)
        return arcs

    def peel_by_weight(self, node: Node) -> None:
        """Delete first what is furthest below the top of its layer, and keep that order."""
        weights = self._network.weights[node.vertices]
        keys = np.empty(node.size, np.float32)
        keys[: node.uppers] = weights[: node.uppers] - weights[0]
        keys[node.uppers :] = weights[node.uppers :] - weights[node.uppers]
        self.candidate_lists.append(self._peel(node, keys, min(self._task.r, _MOST_STARTS)))

    def vary_best(self, most_work: int) -> None:
        """Offer the near copies of the best entries, until all such calls have done this work."""
        for entry in self._pool.best(3 if self._task.r > 1 else 0):
            if entry not in self._varied and self._varying < most_work:
                before = self.work
                self._varied.add(entry)
                around = candidates_around(self._network, self._task, entry.members, 4)
                # Hubs in both layers make so large a node dearer than its near copies are worth.
                is_cheap = 4 * min(self._network.arcs_by_layer(around)) <= most_work
                if is_cheap and (node := self._node_of(around)):
                    places = marked(np.isin(node.vertices, entry.members))
                    self._offer_copies(node, Climb(node, places))
                self._varying += self.work - before

    def follow_prices(self, node: Node, values: NDArray[np.float32]) -> None:
        """Make one move, given the tuned values of the vertices of a node.

        It is the one that has been charged least work. A move that raises the pool's threshold is
        credited instead.
        """
        moves = (
            self._peel_by_value,
            self._anneal_by_value,
            self._anneal_earlier,
            self._anneal_near_entry,
            self._branch_by_value,
            self._branch_among_warm,
            self._branch_near_entry,
            self._rebuild_entry,
        )
        k = min(range(len(moves)), key=self._charged.__getitem__)
        before, threshold = self.work, self._pool.threshold
        moves[k](node, values)
        is_gain = self._pool.threshold.influence > threshold.influence
        self._work += _CALL_WORK // 4
        self._charged[k] += (self.work - before) * (-1 if is_gain else 1)

    def _anneal_by_value(self, node: Node, values: NDArray[np.float32]) -> None:
        self.anneal(candidates_by_value(node, values), self._move_work())

    def _anneal_earlier(self, *_: object) -> None:
        if self.candidate_lists:
            self.anneal(self._any_candidates(), self._move_work())

    def _anneal_near_entry(self, *_: object) -> None:
        if (candidates := self._candidates_around_entry()) is not None:
            self.anneal(candidates, self._move_work())

    def _branch_near_entry(self, *_: object) -> None:
        if (candidates := self._candidates_around_entry()) is not None:
            self._branch_within(candidates)

    def _rebuild_entry(self, *_: object) -> None:
        """Keep most of one layer of an entry, and choose all the rest anew, exactly."""
        if (members := self._any_entry()) is None:
            return
        layers = self._network.by_layer(members)
        room = np.subtract(self._task.most, [len(layer) for layer in layers])
        layer = layers[np.argmin(room) if room.min() < len(members) else self._random.integers(2)]
        freed = self._random.integers(1, len(layer) // 2 + 1, endpoint=True)
        kept = self._random.permutation(layer)[freed:]
        count = int(self._between(5, 40) * (len(members) + 10))
        if top := self._node_of(self._candidates_around(members)[:count]):
            top.require(kept)
            self._dive(top, self._pool.lowest.influence, self.work + self._move_work() // 2)

    def _branch_by_value(self, node: Node, values: NDArray[np.float32]) -> None:
        """Search the best entry together with the vertices that the relaxation likes most."""
        best = [entry.members for entry in self._pool.best(1)]
        self._branch_within(np.concatenate([*best, candidates_by_value(node, values)]))

    def _branch_among_warm(self, node: Node, values: NDArray[np.float32]) -> None:
        """Search the best entry together with all that has a share in the fractional solution."""
        best = [entry.members for entry in self._pool.best(1)]
        warm = node.vertices[values > -self._between(1.5, 3.4) * node.temperature]
        if top := self._node_of(np.concatenate([*best, warm])):
            self._branch(top, self._move_work())

    def explore_briefly(self) -> None:
        """Make a short move that needs no node, for a thread that has none."""
        if self._random.random() < 0.5 and (around := self._candidates_around_entry()) is not None:
            self.anneal(around, _SHORTEST_MOVE)
        elif self.candidate_lists:
            self.anneal(self._any_candidates(), _SHORTEST_MOVE)

    def _any_candidates(self) -> Vertices:
        return self.candidate_lists[self._random.integers(len(self.candidate_lists))]

    def _peel_by_value(self, node: Node, values: NDArray[np.float32]) -> None:
        if not node.partial:
            self._peel(node, values, 1)
        elif inside := self._node_of(node.members()):
            order = np.argsort(node.vertices)
            places = order[np.searchsorted(node.vertices, inside.vertices, sorter=order)]
            self._peel(inside, values[places], 1)

    def anneal(self, candidates: Vertices, work: int) -> None:
        """Anneal from the first candidates or from the best entry, with random settings."""
        part = candidates[: int(self._between(0.5, 2) * work**0.5)]
        entries = self._pool.best(1)
        afresh = not entries or self._random.random() < 0.7
        afresh = afresh or len(entries[0].members) > MOST_CANDIDATES
        start = part[: len(part) // 8] if afresh else entries[0].members
        if node := self._node_of(np.concatenate([part, start])):
            self._anneal_in(node, np.isin(node.vertices, start), work, afresh)

    def _branch_within(self, candidates: Vertices) -> None:
        """Search a few times as many vertices as the best entry has, exactly but not for long."""
        size = sum(len(entry.members) for entry in self._pool.best(1)) + 10
        if top := self._node_of(candidates[: int(self._between(2, 6) * size)]):
            self._branch(top, self._move_work())

    def _branch(self, top: Node, work: int) -> None:
        """Aim at the best entry first, and then ever lower: a low threshold prunes little."""
        end, pool = self.work + work, self._pool
        step = _FIRST_STEP
        while self.work < end and (best := pool.best(1)):
            goal = best[0].influence - (sum(top.tops) - best[0].influence) * step
            if goal <= pool.threshold.influence or step > 1:
                break
            self._dive(top.copy(), Fraction(int(goal * _GRAIN), _GRAIN), end)
            step *= 3
        self._dive(top, pool.lowest.influence, end)

    def _dive(self, top: Node, goal: Fraction, end: int) -> None:
        stack = [top]
        while stack and self.work < end and not self._stop.is_set():
            self._brancher.aim(max(goal, self._pool.threshold.influence), True, stack[-1].tops)
            stack += self._brancher.dive(stack.pop(), end - self.work, self._pool.offer, None)

    def _any_entry(self) -> Vertices | None:
        entries = [e for e in self._pool.best(3) if len(e.members) < MOST_CANDIDATES // 10]
        return entries[self._random.integers(len(entries))].members if entries else None

    def _candidates_around_entry(self) -> Vertices | None:
        members = self._any_entry()
        return None if members is None else self._candidates_around(members)

    def _candidates_around(self, members: Vertices) -> Vertices:
        candidates = candidates_around(self._network, self._task, members, self._between(0.5, 4))
        self._work += 50 * len(candidates) + _CALL_WORK
        return candidates

    def _move_work(self) -> int:
        """Make longer moves as the search goes on."""
        return min(max(self.work // 8, _SHORTEST_MOVE), 20_000_000)

    def _node_of(self, part: Vertices) -> Node | None:
        self._work += 20 * len(part) + _CALL_WORK
        return self.maker.of_part(part)

    def _anneal_in(self, node: Node, start: Mask, work: int, afresh: bool) -> None:
        annealing = Annealing(node, start, self._random)
        heat = self._between(0.2, 0.5) if afresh else self._between(0.1, 0.3)
        leeway = self._between(0.08, 1.2) if afresh else self._between(0.03, 0.4)
        entries = self._pool.best(1)
        spread = float(sum(node.tops) - entries[0].influence) / 2 if entries else 0.0
        best = annealing.run(work, spread, heat, leeway)
        self._work += annealing.work
        if best.any():
            node.keep(best)
        if not node.failed:
            self._peel(node, annealing.preferences(), 1)

    def _peel(self, node: Node, keys: NDArray[np.float32], starts: int) -> Vertices:
        """Peel from the least key to the greatest, and climb from the best components."""
        bits = keys.view(np.int32) >> 10  # 22 bits order floats closely enough
        ranks = np.where(bits < 0, ~bits, bits | 1 << 21).astype(np.int64)
        peeling = Peeling(node, ascending(ranks, self._stop))
        self._work += peeling.work + _CALL_WORK
        for places in peeling.best(starts):
            self._climb(node, places)
        return node.vertices[peeling.last_deleted(MOST_CANDIDATES)]

    def _climb(self, node: Node, places: Vertices) -> None:
        """Improve a connected cohesive set, and offer it with its near copies."""
        if len(places) > MOST_CANDIDATES:  # time may run out during so long a climb
            self._pool.offer(node.vertices[places])
        climb = Climb(node, places)
        climb.climb()
        peak = climb.members()
        if peak is None:
            self._pool.offer(node.vertices[places])
        elif self._pool.offer(node.vertices[peak]) and self._task.r > 1:
            self._offer_copies(node, climb)
        self._work += climb.work

    def _offer_copies(self, node: Node, climb: Climb) -> None:
        pool = self._pool
        above = float(pool.threshold.influence - sum(node.tops)) if pool.full else -np.inf
        for place in climb.best_moves(pool.r, above).tolist():
            if self._stop.is_set():
                raise Stopped
            self._work += _CALL_WORK // 20 + node.size
            if (copy := climb.near_copy(place)) is not None:
                pool.offer(node.vertices[copy])

    def _between(self, low: float, high: float) -> float:
        return exp(self._random.uniform(log(low), log(high)))
