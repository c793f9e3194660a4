"""The search for the top r communities: find good sets, then prove them."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction

import numpy as np

from bicrest.methods.mean import nodes
from bicrest.methods.mean.local.candidates import around_required, towards_hubs
from bicrest.methods.mean.local.moves import LocalSearch
from bicrest.methods.mean.pool import Pool, Threshold
from bicrest.methods.mean.proof.passes import Proof, WorkerThreads
from bicrest.methods.mean.proof.worker import LocalBudget, Worker
from bicrest.methods.mean.space import SearchSpace
from bicrest.model._flag import Flag
from bicrest.model.network import Mask, Network, Stopped
from bicrest.model.task import Outcome, Standing, Task

_ENOUGH_ARCS = 20_000  # in a heavy part, for local search to go on from
_PART_EFFORT = 2_000_000
_MOST_AROUND = 2000
_UNPEELED_SHARE = 0.15  # a larger heavy part costs more than peeling the whole graph

# Each thread holds a node or two, so a large root gets fewer threads.
_MOST_THREADS = 128
_ARCS_IN_HAND = 200_000_000


class Search:
    """Searches the `allowed` vertices. `best` is the greatest influence there, if it is known."""

    def __init__(
        self, network: Network, task: Task, allowed: Mask, best: Fraction | None = None
    ) -> None:
        self._network, self._task, self._allowed, self._best = network, task, allowed, best
        self._started = False
        self._nodes = 0

    @property
    def may_be_tied(self) -> bool:
        """Say whether a finished search passed over sets as good as its last."""
        return self._proof.threshold.strict

    def standing(self) -> Standing:
        if not self._started:
            return Standing(None, None)
        entries, bound = self._pool.best(1), self._proof.threshold.influence
        best = entries[0].influence if entries else None
        return Standing(best, bound if best is None else max(best, bound))

    def run(self, stop: Flag) -> Outcome:
        if not self._network.size:
            return Outcome([], 0, None, "optimal", 0)
        self._begin(stop)
        with suppress(Stopped):
            self._find_and_prove()
        pool, proof = self._pool, self._proof
        return Outcome(
            [entry.members for entry in pool.best()],
            proof.count_proved(),
            None if proof.exhausted and not pool.full else proof.threshold.influence,
            "optimal" if proof.complete else None,
            self._nodes,
        )

    def _begin(self, stop: Flag) -> None:
        network, task = self._network, self._task
        lowest, highest = (Fraction(sum(ends)) for ends in zip(*network.weight_ranges, strict=True))
        if self._best is not None:
            lowest = highest = self._best
        self._stop = stop
        self._pool: Pool = Pool(network, task, self._allowed, Threshold(lowest, False), stop)
        self._proof: Proof = Proof(self._pool, Threshold(highest, True))
        self._started = True

    def _find_and_prove(self) -> None:
        space = SearchSpace(self._network, self._task, self._allowed, self._stop)
        local = self._start_in(space)
        if local is not None and not self._find_first(local) and not space.is_peeled:
            # The heaviest vertices hold nothing cohesive, so the needs are high and the core small.
            local = self._start_in(space.peeled())
            if local is not None:
                self._find_first(local, 3 * _UNPEELED_SHARE)
        if local is not None:
            self._prove(local)

    def _start_in(self, space: SearchSpace) -> LocalSearch | None:
        """Take a first bound from the weights alone. Return None if there is no community."""
        best = space.best_possible()
        local = LocalSearch(space, self._pool, 0)
        if best is None or local.maker.shared_root().failed:
            if self._stop.is_set():  # which also makes nodes fail
                raise Stopped
            self._proof.threshold = self._pool.lowest
            return None
        self._proof.threshold = min(self._proof.threshold, Threshold(best, True))
        return local

    def _find_first(self, local: LocalSearch, share: float = 0) -> bool:
        """Look for a first answer, from this share of the vertices. Say whether a core was met."""
        for hint in self._task.hints:
            local.search_part(hint, 0)
        if local.maker.shared_root().partial:
            return self._search_heavy_parts(local, share) > 0
        local.peel_by_weight(local.maker.root())
        return True

    def _search_heavy_parts(self, local: LocalSearch, share: float) -> int:
        """Search ever more of the heaviest vertices, and count the arcs of the last part's core."""
        space = local.maker.space
        largest = max(layer.size for layer in space.layers)
        count, arcs = max(nodes.FIRST_TAKEN, int(share * largest)), 0
        paths = towards_hubs(self._network, self._task, space.allowed)
        while count < largest * (4 if space.is_peeled else _UNPEELED_SHARE):
            heavy = [layer.first(count * layer.size // largest + 1) for layer in space.layers]
            around = around_required(self._network, self._task, min(count // 4 + 2, _MOST_AROUND))
            part = np.concatenate([*heavy, around, paths])
            before, arcs = arcs, local.search_part(part, min(100 * count, _PART_EFFORT))
            if arcs > _ENOUGH_ARCS or (before and self._pool.full):
                break
            count *= 3
        return arcs

    def _prove(self, local: LocalSearch) -> None:
        space, arcs = local.maker.space, local.maker.most_arcs_of_root()
        count = min(self._task.threads, _MOST_THREADS, max(_ARCS_IN_HAND // (arcs + 1), 2))
        searches = [local, *(LocalSearch(space, self._pool, k) for k in range(1, count))]
        for search in searches[1:]:
            search.candidate_lists = local.candidate_lists.copy()
        budget = LocalBudget(self._pool)
        workers = [Worker(self._pool, search, budget) for search in searches]
        try:
            with ThreadPoolExecutor(count, "bicrest") as executor:
                self._proof.advance(WorkerThreads(workers, executor))
        finally:
            self._nodes += sum(worker.nodes for worker in workers)
