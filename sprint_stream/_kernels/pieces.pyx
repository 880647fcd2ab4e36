"""From HSPs to counts, pieces, and the entries of S and L.

Positions are places in the residue array. `marked` is that array with DROPPED added wherever a
dropped window starts, so one cache line tells both what is kept and what it scores.
"""

from libc.stdint cimport INT32_MAX, int8_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from sprint_stream._kernels.lanes cimport prefetch

cpdef enum:
    DROPPED = 128
    PAGE_BITS = 8

cdef enum:
    LETTER = DROPPED - 1
    HSPS_AHEAD = 16

cdef packed struct Hsp:
    uint32_t a, b, windows

cdef packed struct Piece:
    uint32_t row, protein
    int32_t s, l

cdef packed struct Place:
    uint32_t here, there

cdef packed struct Entry:
    uint32_t protein
    int32_t s, l

cdef packed struct Cross:
    uint32_t protein
    double terms


cdef class Cutter:
    """Counts and cuts the HSPs of one layout of proteins.

    `ends` and `proteins` are in order of position. `pages[position >> PAGE_BITS]` is the first of
    them that can hold the position. Without `mirror`, an HSP within a protein counts as it stands.
    """

    cdef const int64_t[::1] ends
    cdef const uint32_t[::1] proteins, pages
    cdef const int8_t[:, ::1] matrix
    cdef int k
    cdef bint mirror

    def __init__(self, ends, proteins, pages, matrix, k, mirror):
        self.ends, self.proteins, self.pages = ends, proteins, pages
        self.matrix, self.k, self.mirror = matrix, k, mirror

    cdef inline uint32_t owner(self, uint32_t position) noexcept nogil:
        cdef uint32_t at = self.pages[position >> PAGE_BITS]
        while self.ends[at] <= position:
            at += 1
        return self.proteins[at]

    def cover(self, const Hsp[::1] hsps, int32_t[::1] steps, int64_t low, int64_t longest):
        """Notes where counts rise and fall. The running sum of `steps` counts from `low` on."""
        cdef Py_ssize_t i, count = hsps.shape[0]
        cdef int64_t a, b, ahead, size = steps.shape[0]
        cdef int32_t weight
        with nogil:
            for i in range(count):
                if i + HSPS_AHEAD < count:
                    ahead = hsps[i + HSPS_AHEAD].b - low
                    if 0 <= ahead < size:
                        prefetch(&steps[ahead])
                a, b, weight = hsps[i].a, hsps[i].b, 1
                if self.mirror and -longest < a - b < longest:
                    weight += self.owner(hsps[i].a) == self.owner(hsps[i].b)
                step(&steps[0], size, a - low, hsps[i].windows, weight)
                step(&steps[0], size, b - low, hsps[i].windows, weight)

    def cut(
        self, const Hsp[::1] hsps, const uint8_t[::1] marked, Piece[::1] pieces, Place[::1] places
    ):
        """Lists each piece for each side, while there is room. Returns (HSPs cut, pieces listed).

        Raises OverflowError if a piece's score does not fit in 32 bits.
        """
        cdef Py_ssize_t done = 0, listed = 0, count = hsps.shape[0]
        cdef uint32_t a, b, windows, at, first, p, q
        cdef int64_t s = 0
        cdef uint8_t cutting
        with nogil:
            while done < count and listed + hsps[done].windows < pieces.shape[0]:
                if done + HSPS_AHEAD < count:
                    prefetch(&marked[hsps[done + HSPS_AHEAD].a])
                    prefetch(&marked[hsps[done + HSPS_AHEAD].b])
                a, b, windows = hsps[done].a, hsps[done].b, hsps[done].windows
                cutting = 0 if a == b else DROPPED
                at = 0
                while True:
                    while at < windows and cutting and all_dropped(&marked[a], &marked[b], at):
                        at = min(at + 8, windows)
                    while at < windows and (marked[a + at] | marked[b + at]) & cutting:
                        at += 1
                    if at == windows:
                        break
                    first = at
                    while at < windows and not (marked[a + at] | marked[b + at]) & cutting:
                        at += 1
                    s = self.score(&marked[a + first], &marked[b + first], at - first)
                    if not fits(s):
                        with gil:
                            raise OverflowError
                    p, q = self.owner(a), self.owner(b)
                    pieces[listed] = Piece(p, q, <int32_t>s, at - first)
                    places[listed] = Place(a + first, b + first)
                    listed += 1
                    if p != q or (self.mirror and a != b):
                        pieces[listed] = Piece(q, p, <int32_t>s, at - first)
                        places[listed] = Place(b + first, a + first)
                        listed += 1
                done += 1
        return done, listed

    cdef inline int64_t score(
        self, const uint8_t *x, const uint8_t *y, Py_ssize_t windows
    ) noexcept nogil:
        cdef int64_t window = 0, total
        cdef Py_ssize_t i, k = self.k
        for i in range(k):
            window += self.matrix[x[i] & LETTER, y[i] & LETTER]
        total = window
        for i in range(windows - 1):
            window += self.matrix[x[i + k] & LETTER, y[i + k] & LETTER]
            window -= self.matrix[x[i] & LETTER, y[i] & LETTER]
            total += window
        return total


cdef class Adder:
    """Adds sorted pieces up into entries, across batches. It counts each row's in `sizes`.

    An entry of several pieces also has cross terms: S·L less the sum of its pieces' s·l.
    """

    cdef int64_t[:, ::1] sizes
    cdef int64_t row, protein, s, l
    cdef double cross

    def __init__(self, sizes):
        self.sizes = sizes

    def add(self, const Piece[::1] pieces, Entry[::1] entries, Cross[::1] crosses):
        """Writes the entries that these pieces close, and returns (entries, crosses) written.

        Raises OverflowError if a sum does not fit in 32 bits.
        """
        cdef Py_ssize_t i, closed = 0, crossed = 0
        cdef Piece piece
        with nogil:
            for i in range(pieces.shape[0]):
                piece = pieces[i]
                if self.l and (piece.row != self.row or piece.protein != self.protein):
                    if not (fits(self.s) and fits(self.l)):
                        with gil:
                            raise OverflowError
                    entries[closed] = Entry(self.protein, <int32_t>self.s, <int32_t>self.l)
                    closed += 1
                    self.sizes[0, self.row] += 1
                    if self.cross:
                        crosses[crossed] = Cross(self.protein, self.cross)
                        crossed += 1
                        self.sizes[1, self.row] += 1
                    self.s, self.l, self.cross = 0, 0, 0
                self.row, self.protein = piece.row, piece.protein
                self.cross += <double>self.s * piece.l + <double>self.l * piece.s
                self.s += piece.s
                self.l += piece.l
        return closed, crossed


def touching(const Hsp[::1] hsps, const uint8_t[::1] flags, uint8_t[::1] found):
    """Notes for each HSP whether one of its windows starts at a flagged position."""
    cdef Py_ssize_t i, at, count = hsps.shape[0]
    cdef uint8_t flagged
    with nogil:
        for i in range(count):
            if i + HSPS_AHEAD < count:
                prefetch(&flags[hsps[i + HSPS_AHEAD].b])
            flagged = 0
            for at in range(hsps[i].windows):
                flagged |= flags[hsps[i].a + at] | flags[hsps[i].b + at]
            found[i] = flagged


cdef inline bint all_dropped(const uint8_t *x, const uint8_t *y, uint32_t at) noexcept nogil:
    """Tests eight windows at once, since most HSPs lie in repeats. The margin makes it safe."""
    cdef uint64_t here, there, marks = <uint64_t>0x0101010101010101 * DROPPED
    memcpy(&here, x + at, sizeof(here))
    memcpy(&there, y + at, sizeof(there))
    return (here | there) & marks == marks


cdef inline bint fits(int64_t number) noexcept nogil:
    return -INT32_MAX <= number <= INT32_MAX


cdef inline void step(
    int32_t *steps, int64_t size, int64_t start, int64_t windows, int32_t weight
) noexcept nogil:
    cdef int64_t stop = start + windows
    if start < size and stop > 0:
        steps[max(start, 0)] += weight
        if stop < size:
            steps[stop] -= weight
