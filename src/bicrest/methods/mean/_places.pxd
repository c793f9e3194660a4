cdef class Places:
    cdef int[:, ::1] slots  # 1 + a vertex and 1 + its place, or 0 twice in an empty slot
    cdef unsigned int multiplier, shift

cdef inline unsigned int slot_of(Places places, int vertex) noexcept nogil:
    """Return the slot that holds a vertex, or the empty one where it would be."""
    cdef unsigned int slot = (<unsigned int>vertex * places.multiplier) >> places.shift
    while places.slots[slot, 0] != vertex + 1 and places.slots[slot, 0]:
        slot = (slot + 1) & (places.slots.shape[0] - 1)
    return slot

cdef inline int place_of(Places places, int vertex) noexcept nogil:
    """Return -1 for a vertex that is not in the list."""
    return places.slots[slot_of(places, vertex), 1] - 1
