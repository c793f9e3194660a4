"""Which α and β leave a core. Each function raises Stopped once its `stop` flag is set."""

from collections.abc import Callable

from bicrest.model._flag import Flag
from bicrest.model.network import Network, marked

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
    """For an empty core, list pairs that have one: with β lowered, with both, and with α."""

    def beta_for(a: int) -> int:
        return _last_step(network, lambda step: (a, step), beta, stop)

    def alpha_for(b: int) -> int:
        return _last_step(network, lambda step: (step, b), alpha, stop)

    pairs = {(alpha, beta_for(alpha)), (alpha_for(beta), beta)}
    if equal := _last_step(network, lambda step: (step, step), min(alpha, beta), stop):
        middle = beta_for(equal)
        pairs.add((alpha_for(middle), middle))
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
        kept = marked(network.core(*pair_at(step), stop=stop))
        if len(kept) == 0:
            bad = step
            continue
        good = step
        if 2 * len(kept) < network.size:
            network = network.induced(kept, stop)
    return good
