from bicrest.methods.mean._node cimport DEAD, Node, may_join
from bicrest.model._views cimport Ints, Longs

cdef class Credits:
    cdef Longs starts
    cdef Ints neighbours
    cdef int bits, count
    cdef long long arcs
    cdef int widest[2]
    cdef long long[::1] sizes, ends
    cdef int[:, ::1] offers
    cdef int[::1] vertices
    cdef float[::1] sums, table

    cdef void add_up(self, Node node, Ints dropped) noexcept nogil

cdef inline bint pays_outside(Node node, int i) noexcept nogil:
    return node.caps[i] > 0 and node.state[i] != DEAD and may_join(node, i < node.uppers)
