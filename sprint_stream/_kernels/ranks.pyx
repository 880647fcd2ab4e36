"""Sweeps over a panel, whose cell [i, j] is the value of the pair (first + i, first + j).

Only cells with j >= i and a value of at least `floor` count. The floor is above zero, and the bits
of positive doubles rise with their values, so the top bits of a value serve as its bin.
Pairs rank by falling value, then by rising (a, b).
"""

from cython.parallel cimport prange, threadid
from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.string cimport memcpy

cpdef enum:
    # Leaves the exponent and six bits more: 64 bins for each doubling.
    BIN_SHIFT = 46

cdef enum:
    COLUMNS_A_THREAD = 512

cdef packed struct Best:
    double value
    int32_t partner

cdef packed struct Pair:
    double value
    uint32_t a, b


def survey(
    const double[:, ::1] values,
    Py_ssize_t first,
    double floor,
    int64_t[:, ::1] histograms,
    Best[:, ::1] best,
    double[::1] bars,
):
    """Counts the cells by bin, one histogram to a thread, and offers each to both its proteins.

    `best[protein]` is a heap with its worst partner on top; unused places have the value zero.
    No value below `bars[protein]` can enter it.
    """
    cdef Py_ssize_t i, j, part, threads = histograms.shape[0], size = best.shape[1]
    cdef Py_ssize_t rows = values.shape[0], columns = values.shape[1]
    cdef int64_t *histogram
    cdef double value
    for i in prange(rows, nogil=True, num_threads=threads, schedule="dynamic"):
        histogram = &histograms[threadid(), 0]
        for j in range(i, columns):
            value = values[i, j]
            if value >= floor:
                histogram[bits_of(value) >> BIN_SHIFT] += 1
                if size and value >= bars[first + i]:
                    offer(&best[first + i, 0], size, &bars[first + i], value, first + j)
    if not size:
        return
    for part in prange(0, columns, COLUMNS_A_THREAD, nogil=True, num_threads=threads,
                       schedule="dynamic"):
        for i in range(rows):
            for j in range(max(part, i + 1), min(part + COLUMNS_A_THREAD, columns)):
                if values[i, j] >= bars[first + j]:
                    offer(&best[first + j, 0], size, &bars[first + j], values[i, j], first + i)


def merge_best(const Best[:, ::1] others, Best[:, ::1] best, double[::1] bars):
    """Offers each protein the partners that another survey found for it."""
    cdef Py_ssize_t protein, place, size = best.shape[1]
    cdef Best other
    with nogil:
        for protein in range(others.shape[0]):
            for place in range(size):
                other = others[protein, place]
                if other.value >= bars[protein]:
                    offer(&best[protein, 0], size, &bars[protein], other.value, other.partner)


def tally(
    const double[:, ::1] values,
    Py_ssize_t first,
    const Pair[::1] chosen,
    const uint32_t[::1] above,
    int shift,
    int64_t[:, ::1] tallies,
):
    """Counts each cell at the first of the `chosen`, in rank order, that does not outrank it.

    The running sum of the tallies of all panels and threads is then the rank of each.
    `above[bin]` chosen pairs lie in that bin or higher; bins are `shift` bits wide and begin at the
    last chosen value. The last two items of `above` are zero, and stand for all higher bins.
    """
    cdef Py_ssize_t i, j, low, high, middle, threads = tallies.shape[0], last = chosen.shape[0] - 1
    cdef double value, floor = chosen[last].value
    cdef int64_t place, base = bits_of(floor), top = above.shape[0] - 2
    cdef int64_t *own
    for i in prange(values.shape[0], nogil=True, num_threads=threads, schedule="dynamic"):
        own = &tallies[threadid(), 0]
        for j in range(i, values.shape[1]):
            value = values[i, j]
            if value >= floor:
                place = min((bits_of(value) - base) >> shift, top)
                low, high = above[place + 1], above[place]
                while low < high:
                    middle = (low + high) >> 1
                    if outranks(&chosen[middle], value, first + i, first + j):
                        low = middle + 1
                    else:
                        high = middle
                if low <= last:
                    own[low] += 1


cdef inline int64_t bits_of(double value) noexcept nogil:
    cdef int64_t bits
    memcpy(&bits, &value, sizeof(bits))
    return bits


cdef inline bint outranks(
    const Pair *pair, double value, Py_ssize_t a, Py_ssize_t b
) noexcept nogil:
    if pair.value != value:
        return pair.value > value
    return pair.a < a or (pair.a == a and pair.b < b)


cdef inline bint worse(Best one, Best other) noexcept nogil:
    return one.value < other.value or (one.value == other.value and one.partner > other.partner)


cdef inline void offer(
    Best *heap, Py_ssize_t size, double *bar, double value, Py_ssize_t partner
) noexcept nogil:
    cdef Best new = Best(value, <int32_t>partner)
    cdef Py_ssize_t place = 0, child = 1
    if not worse(heap[0], new):
        return
    while child < size:
        child += child + 1 < size and worse(heap[child + 1], heap[child])
        if not worse(heap[child], new):
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = new
    bar[0] = max(bar[0], heap[0].value)
