cdef class Flag:
    cdef volatile int _up
    cdef Flag _parent

    cdef bint up(self) noexcept nogil
