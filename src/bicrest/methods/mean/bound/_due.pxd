from bicrest.methods.mean._node cimport Goal, Node

cdef double interval_width(Node node, Goal* goal) noexcept nogil
cdef double open_width(Node node, Goal* goal) noexcept nogil
cdef double least_ratio(Node node) noexcept nogil
cdef double greatest_ratio(Node node) noexcept nogil
cdef bint is_ratio_fixed(Node node) noexcept nogil
cdef void place_centres(Node node, Goal* goal) noexcept nogil
cdef double profit_due(Node node, Goal* goal) noexcept nogil
