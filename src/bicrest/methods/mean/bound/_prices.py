"""Set the prices of one vertex at a time, to minimise a smoothed form of the price bound.

At temperature T a free vertex counts T exp(value / T) below 0 and T + value above, so its share in
a fractional solution is min(1, exp(value / T)). The work is in floats and is approximate. Only the
strength of the bound depends on it: see _bound.

A neighbour's offer is its value without the price in hand. The cut is the soft k-th largest offer.
"""

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.bicrest.methods.mean._node import DEAD, Node, lacking_of
from cython.cimports.bicrest.methods.mean.bound._select import heap_push, heap_replace
from cython.cimports.libc.math import fabs

if TYPE_CHECKING:
    from cython.cimports.bicrest.methods.mean.bound._prices import far

# A vertex this many temperatures below 0 is out of the fractional solution, and need pay no more.
# Most vertices are, which makes an iteration far cheaper than a pass over the edges.
COLD = cython.declare(cython.float, 3.5)


@cython.final
@cython.cclass
class Pricer:
    def __init__(self, size: cython.int) -> None:
        self.values = np.empty(size, np.float32)
        self.paid = np.empty(size, np.float32)
        self.offers = np.empty(size, np.float32)
        self.near = np.empty(size + 4, np.float32)  # the offers that are not far below the cut
        self.heap = np.empty(size, np.float32)
        self.temperature, self.outside_offer, self.deepest = 1.0, -1.0, 0.0
        self.near_count = self.turn = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def reprice_all(self, node: Node) -> cython.void:
        """Reprice the warm vertices, and in turns a quarter of those that have paid enough."""
        warm: cython.float = self.least_warm()
        i: cython.int
        self.turn += 1
        for i in range(node.size):
            if i & 63 == 0 and node.halted(i):
                return
            if self.values[i] > warm or (
                ((i >> 4) + self.turn) & 3 == 0 and node.caps[i] > 0 and node.state[i] != DEAD
            ):
                _reprice(self, node, i)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def least_warm(self) -> cython.float:
        """Return a value a little above that at which vertices stop paying."""
        return -0.9 * COLD * self.temperature


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _reprice(pricer: Pricer, node: Node, i: cython.int) -> cython.void:
    lacking: cython.int = lacking_of(node, i)
    if lacking <= 0 or _is_still_supported(pricer, node, i, lacking):
        return
    degree: cython.Py_ssize_t = node.starts[i + 1] - node.starts[i]
    cut: cython.float = node.cuts[i]
    k: cython.Py_ssize_t
    node.work += degree + 8
    _gather_offers(pricer, node, i, cut - 7 * pricer.temperature)
    if not _follow_cut(pricer, lacking, cython.address(cut)):
        offers: cython.Py_ssize_t = degree
        if node.partial:  # too few neighbours may be taken in, so poor ones stand in for the rest
            offers += lacking
            for k in range(degree, offers):
                pricer.offers[k] = pricer.outside_offer
        cut = _restart_cut(pricer, offers, lacking)
        node.work += degree
    node.cuts[i] = cut
    own: cython.float = pricer.values[i] + pricer.paid[i]
    cap: cython.float = 0
    paid: cython.float = 0
    if cut < 0 and own > max(cut, -COLD * pricer.temperature):
        cap = _fair_cap(pricer, lacking, own, cut, cython.address(paid))
    if cap > 0 or node.caps[i] > 0:
        _post_prices(pricer, node, i, cut, cap)
        pricer.paid[i] = paid
        pricer.values[i] = own - paid


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_still_supported(
    pricer: Pricer, node: Node, i: cython.int, lacking: cython.int
) -> cython.bint:
    """Say whether a hub that pays nothing has warm neighbours enough, with no look at the rest.

    Those are moved to the front of its list, where the next look will find them.
    """
    first: cython.Py_ssize_t = node.starts[i]
    if node.caps[i] > 0 or node.cuts[i] < 0 or node.starts[i + 1] - first <= 3 * lacking:
        return False
    front: cython.Py_ssize_t = first
    inverse: cython.float = 0.0625 / pricer.temperature
    total: cython.float = 0
    e: cython.Py_ssize_t
    for e in range(first, node.starts[i + 1]):
        j: cython.int = node.neighbours[e]
        if -2 * pricer.temperature < pricer.values[j] < far() / 2:
            node.neighbours[e], node.neighbours[front] = node.neighbours[front], j
            front += 1
            total += _share(pricer.values[j] * inverse)
            if total >= lacking:
                node.work += e - first + 4
                return True
    node.work += node.starts[i + 1] - first
    return False


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _share(sixteenth: cython.float) -> cython.float:
    """Return about min(1, exp(x)), given x / 16, in a form that lets a loop vectorise."""
    zero: cython.float = 0
    one: cython.float = 1
    share: cython.float = min(max(one + sixteenth, zero), one)
    share *= share
    share *= share
    share *= share
    return share * share


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _gather_offers(pricer: Pricer, node: Node, i: cython.int, least: cython.float) -> cython.void:
    first: cython.Py_ssize_t = node.starts[i]
    count: cython.Py_ssize_t = 0
    k: cython.Py_ssize_t
    for k in range(node.starts[i + 1] - first):
        offer: cython.float = pricer.values[node.neighbours[first + k]] - node.prices[first + k]
        pricer.offers[k] = offer
        pricer.near[count] = offer
        count += (offer > least) & (offer < far() / 2)
    _end_near(pricer, count)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _end_near(pricer: Pricer, count: cython.Py_ssize_t) -> cython.void:
    """Pad the near offers to whole vectors with hopeless ones."""
    k: cython.Py_ssize_t
    for k in range(3):
        pricer.near[count + k] = -1e25
    pricer.near_count = (count + 3) & ~3


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _follow_cut(pricer: Pricer, wanted: cython.int, cut: cython.p_float) -> cython.bint:
    """Solve Σ min(1, exp((offer - cut) / T)) = wanted for a cut of at most 0, by Newton's method.

    Say whether the root was near the last cut. 2 (x - 1) / (x + 1) stands for log(x).
    """
    inverse: cython.float = 0.0625 / pricer.temperature
    lowest: cython.float = cut[0] - 3 * pricer.temperature
    zero: cython.float = 0
    k: cython.Py_ssize_t
    for _ in range(5):
        here: cython.float = cut[0]
        total: cython.float = 0
        above: cython.int = 0
        for k in range(pricer.near_count):
            total += _share((pricer.near[k] - here) * inverse)
            above += pricer.near[k] > here
        if here >= 0 and total >= wanted:
            return True
        step: cython.float = 2
        if above < wanted:
            step = 2 * (total - wanted) / (total + wanted - 2 * above)
        cut[0] = min(here + step * pricer.temperature, zero)
        if fabs(step) < 0.7:
            return True
        if cut[0] < lowest:
            break
    return False


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _restart_cut(pricer: Pricer, degree: cython.Py_ssize_t, wanted: cython.int) -> cython.float:
    """Find the cut from the true k-th largest offer of a free neighbour."""
    size: cython.int = 0
    count: cython.Py_ssize_t = 0
    k: cython.Py_ssize_t
    for k in range(degree):
        offer: cython.float = pricer.offers[k]
        if size < wanted and offer < far() / 2:
            heap_push(pricer.heap, size, offer)
            size += 1
        elif offer > pricer.heap[0] and offer < far() / 2:
            heap_replace(pricer.heap, size, offer)
    least: cython.float = pricer.heap[0] - 6 * pricer.temperature
    for k in range(degree):
        pricer.near[count] = pricer.offers[k]
        count += (pricer.offers[k] >= least) & (pricer.offers[k] < far() / 2)
    _end_near(pricer, count)
    cut: cython.float = min(pricer.heap[0] + pricer.temperature, 0)
    _follow_cut(pricer, wanted, cython.address(cut))
    return cut


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _fair_cap(
    pricer: Pricer, lacking: cython.int, own: cython.float, cut: cython.float, paid: cython.p_float
) -> cython.float:
    """Find the cap that leaves a vertex as likely to join as its marginal neighbours.

    It solves cut + cap = own - paid(cap), but stops at -cut, or where the vertex turns cold. What
    is paid is convex in the cap, so Newton's method reaches the root from above in a few steps.
    """
    cap: cython.float = min(own - cut, -cut)
    enough: cython.float = own + max(COLD * pricer.temperature, min(-0.3 * cut, pricer.deepest))
    zero: cython.float = 0
    k: cython.Py_ssize_t
    turn: cython.int
    for turn in range(6):
        discounts: cython.float = 0
        unpaid: cython.int = 0
        for k in range(pricer.near_count):
            discounts += min(max(pricer.near[k] - cut, zero), cap)
            unpaid += pricer.near[k] - cut >= cap
        paid[0] = lacking * cap - discounts
        slope: cython.float = max(lacking - unpaid, 1)
        excess: cython.float = (cut + cap + paid[0] - own) / (1 + slope)
        excess = max(excess, (paid[0] - enough) / slope)
        if excess < 0.01 * pricer.temperature or turn == 5:
            break
        cap = max(cap - excess, zero)
    return cap


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _post_prices(
    pricer: Pricer, node: Node, i: cython.int, cut: cython.float, cap: cython.float
) -> cython.void:
    """Offer each neighbour the cap, less what it stands above the cut."""
    first: cython.Py_ssize_t = node.starts[i]
    degree: cython.Py_ssize_t = node.starts[i + 1] - first
    zero: cython.float = 0
    k: cython.Py_ssize_t
    for k in range(degree):
        price: cython.float = min(max(cut + cap - pricer.offers[k], zero), cap)
        node.prices[first + k] = price
        pricer.offers[k] += price
    for k in range(degree):
        pricer.values[node.neighbours[first + k]] = pricer.offers[k]
    node.caps[i] = cap
