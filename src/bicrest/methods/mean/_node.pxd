from bicrest.model._exact cimport Exact
from bicrest.model._flag cimport Flag

cdef enum:
    FREE = 0
    FORCED = 1
    DEAD = 2

# What a node knows of one layer. Weights and means, as doubles, are measured from `top`.
cdef struct Side:
    int need          # neighbours that each member must have
    int least, limit  # the query's limits on members
    int fewest, most  # the sets of the node have this many members
    int live, forced
    int outside       # at most so many vertices are not taken in; 0 in a whole node
    long long beyond  # none of those is heavier
    long long top     # the heaviest weight at the root
    long long bottom  # and no vertex is lighter than this
    double floor      # every set that meets the goal has at least this mean
    double heaviest   # the heaviest live weight
    bint level        # all live vertices weigh the same
    bint neutral      # no choice of free vertices can change the mean
    double joinable   # no free vertex that is lighter can join such a set
    double rate       # profit per unit of weight above the centre
    double centre     # the floor, or a little above it
    double bonus      # profit per member: the multiplier of the size limits
    double mass       # members of the last fractional solution
    double rise       # how far its mean is above the floor
    double entropy    # of its shares

# The influence to reach, or to exceed if `strict`.
cdef struct Goal:
    Exact value
    bint strict
    double influence  # measured from both tops, and rounded down


cdef class Node:
    cdef readonly int size, uppers
    cdef readonly long long work
    cdef readonly bint failed, partial
    cdef Side sides[2]
    cdef double low, high
    cdef double least_ratio, greatest_ratio  # of upper to lower members
    cdef readonly double temperature
    cdef readonly double promise  # waiting nodes are searched in falling order of this
    cdef int connected_at
    cdef public int decisions, intakes
    cdef public object dropped, purpose
    cdef int[::1] ids, neighbours, spare, held, queue
    cdef long long[::1] weights, starts
    cdef float[::1] prices, caps, cuts
    cdef unsigned char[::1] state
    cdef int done, pending
    cdef Flag stop

    cdef void drop(self, int i) noexcept nogil
    cdef void force(self, int i) noexcept nogil
    cdef bint cascade(self) noexcept nogil
    cdef bint halted(self, int i) noexcept nogil
    cdef long long live_arcs(self) noexcept nogil
    cdef void pack_into(self, Node target) noexcept nogil
    cdef void copy_into(self, Node twin)
    cdef void adopt_limits(self, Node other)
    cpdef Node copy(self)


cdef inline double weight_of(Node node, int i) noexcept nogil:
    return <double>(node.weights[i] - node.sides[i >= node.uppers].top)

cdef inline int first_of(Node node, int layer) noexcept nogil:
    return node.uppers if layer else 0

cdef inline int end_of(Node node, int layer) noexcept nogil:
    return node.size if layer else node.uppers

cdef inline int forced_in(Node node) noexcept nogil:
    return node.sides[0].forced + node.sides[1].forced

cdef inline int live_in(Node node) noexcept nogil:
    return node.sides[0].live + node.sides[1].live

cdef inline int lacking_of(Node node, int i) noexcept nogil:
    """Count the neighbours that a vertex needs beside its forced ones."""
    return node.sides[i >= node.uppers].need - node.held[i]

cdef inline double beyond_of(Node node, int layer) noexcept nogil:
    return <double>(node.sides[layer].beyond - node.sides[layer].top)

cdef inline bint may_join(Node node, int layer) noexcept nogil:
    """Say whether a vertex outside may be heavy enough for a set of the node."""
    return node.sides[layer].outside and beyond_of(node, layer) >= node.sides[layer].joinable
