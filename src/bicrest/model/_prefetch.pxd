# A hint that memory will soon be used. It never faults, and other compilers may ignore it.
cdef extern from *:
    """
    #if defined(__GNUC__) || defined(__clang__)
    #define bicrest_prefetch(address) __builtin_prefetch(address)
    #else
    #define bicrest_prefetch(address) ((void)(address))
    #endif
    """
    void prefetch "bicrest_prefetch"(const void* address) noexcept nogil
