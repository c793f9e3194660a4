"""Which α and β leave a core. A `largest` function raises Stopped once `stop` is set."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from bicrest.model._flag import Flag
from bicrest.model.network import Network, Stopped, Vertices, marked

Pair = tuple[int, int]


def largest_beta(network: Network, alpha: int, stop: Flag | None = None) -> int:
    """Return the largest β whose (alpha,β)-core is not empty, or 0 if there is none."""
    return _last_step(network, lambda step: (alpha, step), network.size, stop)


def largest_alpha(network: Network, beta: int, stop: Flag | None = None) -> int:
    """Return the largest α whose (α,beta)-core is not empty, or 0 if there is none."""
    return _last_step(network, lambda step: (step, beta), network.size, stop)


def largest_equal(network: Network, stop: Flag | None = None) -> int:
    """Return the largest k whose (k,k)-core is not empty, or 0 if there is none."""
    return _last_step(network, lambda step: (step, step), network.size, stop)


def nearby(network: Network, alpha: int, beta: int, stop: Flag | None = None) -> list[Pair]:
    """For an empty core, list pairs that have one: with β lowered, with both, and with α.

    If it is stopped, it returns those that it has.
    """

    def beta_for(a: int) -> int:
        return _last_step(network, lambda step: (a, step), beta, stop)

    def alpha_for(b: int) -> int:
        return _last_step(network, lambda step: (step, b), alpha, stop)

    pairs = set()
    with suppress(Stopped):
        if equal := _last_step(network, lambda step: (step, step), min(alpha, beta), stop):
            pairs = {(equal, equal)}
            middle = beta_for(equal)
            pairs = {(alpha_for(middle), middle)}
        pairs.add((alpha, beta_for(alpha)))
        pairs.add((alpha_for(beta), beta))
    return sorted((pair for pair in pairs if all(pair)), reverse=True)


def _last_step(
    network: Network, pair_at: Callable[[int], Pair], last: int, stop: Flag | None
) -> int:
    """Find the last step that has a core, along pairs that never decrease.

    Cores are nested, so each probe may run inside the last core found. Doubling from below makes
    the graph small before the probes that fail, which cost the most.
    """
    good, bad = 0, min(last, network.size) + 1
    while bad - good > 1:
        step = min(2 * good + 1, (good + bad) // 2)
        kept = _core_vertices(network, *pair_at(step), stop)
        if len(kept) == 0:
            bad = step
            continue
        good = step
        if 2 * len(kept) < network.size:
            network = network.induced(kept, stop)
    return good


def _core_vertices(network: Network, alpha: int, beta: int, stop: Flag | None) -> Vertices:
    """Skip the peeling if degrees rule a core out: it has β upper members and α lower ones."""
    upper, lower = np.split(np.diff(network.starts), [network.uppers])
    if np.count_nonzero(upper >= alpha) < beta or np.count_nonzero(lower >= beta) < alpha:
        return np.empty(0, np.int32)
    return marked(network.core(alpha, beta, stop=stop))
