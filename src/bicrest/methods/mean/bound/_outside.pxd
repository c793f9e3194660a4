from bicrest.methods.mean._node cimport Node
from bicrest.methods.mean.bound._credits cimport Credits
from bicrest.model._views cimport Bytes, Ints, Longs

cdef class Outside:
    cdef Longs starts, weights
    cdef Bytes allowed
    cdef int uppers, count
    cdef readonly double depth
    cdef readonly double common[2]
    cdef readonly bint counts_unlisted
    cdef int hub
    cdef Credits credits
    cdef float[::1] values

    cdef double excess(self, Node node, Ints dropped, double depth) noexcept nogil
