from libc.stdint cimport uint8_t, uintptr_t


cdef inline void *workspace_of(uint8_t *row) noexcept nogil:
    """A thread's row of bytes, which has 63 to spare, aligned to a cache line."""
    return <void *> ((<uintptr_t> row + 63) & ~(<uintptr_t> 63))
