from bicrest.methods.mean.bound._bound cimport Bound
from bicrest.methods.mean._node cimport Goal, Node, Side
from bicrest.methods.mean.bound._tuner cimport Tuner

cdef bint interval_is_very_wide(Node node, Goal* goal) noexcept nogil
cdef bint interval_is_wide(Node node, Goal* goal, Bound bound) noexcept nogil
cdef double choose_ratio(Node node, Goal* goal, Bound bound) noexcept nogil
cdef int choose_vertex(Node node, Bound bound, Tuner tuner) noexcept nogil

cdef inline bint is_settled(Node node, int layer) noexcept nogil:
    """Say whether all live vertices of a layer can be taken at once, with no change to its mean."""
    cdef int vertices = node.sides[layer].live + node.sides[layer].outside
    return node.sides[layer].neutral and vertices <= node.sides[layer].limit

cdef inline bint is_selection(Node node, int layer) noexcept nogil:
    """Say whether the other layer is full, so that little is left but to choose the heaviest."""
    cdef Side* other = &node.sides[1 - layer]
    return other.forced == other.most and node.sides[layer].live > node.sides[layer].limit
