# The weights of a set of vertices. Index 0 is the upper layer and index 1 the lower one.
cdef struct Tally:
    long long high[2]
    long long low[2]
    long long count[2]

# The number whole + part / parts, where 0 <= part < parts.
cdef struct Exact:
    long long whole
    long long part
    long long parts

cdef Tally empty_tally() noexcept nogil
cdef void tally_add(Tally* tally, int layer, long long weight, int sign) noexcept nogil
cdef Exact exact_mean(Tally* tally, int layer) noexcept nogil
cdef Exact exact_sum(Exact first, Exact second) noexcept nogil
cdef Exact exact_influence(Tally* tally) noexcept nogil
cdef int compare(Exact first, Exact second) noexcept nogil
