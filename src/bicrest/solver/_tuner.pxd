from bicrest.solver._bound cimport Bound
from bicrest.solver._node cimport Goal, Node
from bicrest.solver._prices cimport Pricer

cdef class Tuner:
    cdef Pricer pricer
    cdef double total, scale
    cdef double surplus[2]
    cdef double steps[3]

    cdef void begin(self) noexcept nogil
    cdef void load(self, Node node, Bound bound) noexcept nogil
    cdef bint tune(self, Node node, Goal* goal) noexcept nogil
    cdef float share(self, int i) noexcept nogil
