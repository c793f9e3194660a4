from bicrest.methods.mean._node cimport Node

cdef class Pricer:
    cdef float[::1] values, paid, offers, near, heap
    cdef float temperature, outside_offer, deepest
    cdef Py_ssize_t near_count
    cdef unsigned int turn

    cdef void reprice_all(self, Node node) noexcept nogil
    cdef float least_warm(self) noexcept nogil

# The value of a forced vertex, and minus that of a dead one: no price can move it.
cdef inline float far() noexcept nogil:
    return 1e36
