from bicrest.solver._bound cimport Bound
from bicrest.solver._node cimport Goal, Node

cdef double P[40]

cdef class Tuner:
    cdef float[::1] values, paid, offers, heap, near
    cdef float temperature
    cdef double total, scale, heat
    cdef double mass[2]
    cdef double surplus[2]
    cdef double steps[3]
    cdef public long long sweeps

    cdef void begin(self) noexcept nogil
    cdef void load(self, Node node, Bound bound) noexcept nogil
    cdef void sweep(self, Node node, Goal* goal) noexcept nogil
    cdef float share(self, int i) noexcept nogil
