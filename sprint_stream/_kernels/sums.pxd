# Rows of S·A and L·A in doubles, which tiles and single pairs both start from.

from libc.stdint cimport int32_t, int64_t, uint32_t

cdef packed struct Entry:
    uint32_t protein
    int32_t s, l

cdef struct Sums:
    double s, l

cdef struct Partners:
    const int64_t *offsets
    const int32_t *proteins


cdef inline Py_ssize_t spread_row(
    const Entry *entry, const Entry *end, Partners partners, Sums *sums, double sign
) noexcept nogil:
    """Adds a row of S and L, times A, to `sums`. Returns the number of additions."""
    cdef Py_ssize_t at, start, stop, added = 0
    cdef double entry_s, entry_l
    while entry < end:
        start, stop = partners.offsets[entry.protein], partners.offsets[entry.protein + 1]
        entry_s, entry_l = sign * entry.s, sign * entry.l
        for at in range(start, stop):
            sums[partners.proteins[at]].s += entry_s
            sums[partners.proteins[at]].l += entry_l
        added += stop - start
        entry += 1
    return added
