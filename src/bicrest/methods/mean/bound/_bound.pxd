from bicrest.methods.mean._node cimport Goal, Node, Side

cdef class Bound:
    cdef double[::1] values, paid, unearned, relied
    cdef float[::1] heap
    cdef int[:, ::1] tallies
    cdef double total

    cdef void evaluate(self, Node node, Goal* goal) noexcept nogil
    cdef void fix_vertices(self, Node node) noexcept nogil
    cdef void limit_sizes(self, Node node) noexcept nogil

cdef double profit_of(Side* side, double weight) noexcept nogil
