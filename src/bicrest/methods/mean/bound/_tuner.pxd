from bicrest.methods.mean._node cimport Goal, Node
from bicrest.methods.mean.bound._bound cimport Bound
from bicrest.methods.mean.bound._multipliers cimport Multipliers
from bicrest.methods.mean.bound._prices cimport Pricer

cdef class Tuner:
    cdef Pricer pricer
    cdef Multipliers multipliers
    cdef double total, scale

    cdef void load(self, Node node, Bound bound) noexcept nogil
    cdef bint tune(self, Node node, Goal* goal) noexcept nogil
    cdef float share(self, int i) noexcept nogil
