from bicrest.methods.mean._node cimport Goal, Node, Side

cdef class Multipliers:
    cdef double loose[2]
    cdef double loose_squares[2]
    cdef double loose_payments[2]
    cdef double rate_step
    cdef double bonus_steps[2]
    cdef bint follows_sizes, scales_prices

    cdef void balance_rates(self, Node node, Goal* goal, double scale) noexcept nogil
    cdef void move_bonus(self, Node node, int layer) noexcept nogil

cdef inline double spread_of(Node node, int layer) noexcept nogil:
    return 0 if node.sides[layer].neutral else node.sides[layer].heaviest - node.sides[layer].floor

cdef inline double scale_at(Node node, double upper_rate, double lower_rate) noexcept nogil:
    """Sum the greatest profit of each layer."""
    return upper_rate * spread_of(node, 0) + lower_rate * spread_of(node, 1)

cdef inline double profit_at_floor(Side side) noexcept nogil:
    return side.bonus - side.rate * (side.centre - side.floor)

cdef inline double charge_of(Side side) noexcept nogil:
    """Return what each member is charged for the size limit, as a weight."""
    return -side.bonus / side.rate if side.bonus < 0 < side.rate else 0
