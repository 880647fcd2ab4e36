"""T = S·A·L + L·A·S, by tiles of TILE_ROWS rows or by single pairs.

S and L are one symmetric sparse matrix of (protein, s, l) entries; `offsets` marks its rows.
A tile has `sums[protein, lane]`, its rows of S·A and L·A, valid where `reached[protein]` is set,
and `totals[protein - low, lane]`, its rows of T from the column `low` on.
Every number is whole and exact in a double, so the order of the work cannot show.
"""

from cython.parallel cimport prange, threadid
from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memset

cdef extern from "tiles_c/scatter.h" nogil:
    enum:
        LANES "TILE_ROWS"

    ctypedef struct Entry:
        uint32_t protein
        int32_t s
        int32_t l

    ctypedef struct Sums:
        double s
        double l

    ctypedef void (*Scatter)(const Entry *, const Entry *, const Sums *, double *, int64_t) noexcept
    Scatter choose_scatter(bint want_avx2)

cdef enum:
    # So many columns of a tile's totals are turned into rows at a time, within the first cache.
    TURNED_COLUMNS = 64

TILE_ROWS = LANES


def spread_tiles(
    const int64_t[::1] offsets,
    const Entry[::1] entries,
    const int64_t[::1] partner_offsets,
    const int32_t[::1] partners,
    Sums[:, :, ::1] sums,
    uint8_t[:, ::1] reached,
    int threads,
):
    """Multiplies the given rows of S and L by A."""
    cdef Py_ssize_t tile, lane, row, e, at, rows = offsets.shape[0] - 1
    cdef int32_t partner
    cdef Entry entry
    for tile in prange(reached.shape[0], nogil=True, num_threads=threads, schedule="dynamic"):
        memset(&reached[tile, 0], 0, reached.shape[1])
        for lane in range(min(LANES, rows - tile * LANES)):
            row = tile * LANES + lane
            for e in range(offsets[row], offsets[row + 1]):
                entry = entries[e]
                for at in range(partner_offsets[entry.protein], partner_offsets[entry.protein + 1]):
                    partner = partners[at]
                    if not reached[tile, partner]:
                        reached[tile, partner] = True
                        memset(&sums[tile, partner, 0], 0, LANES * sizeof(Sums))
                    sums[tile, partner, lane].s += entry.s
                    sums[tile, partner, lane].l += entry.l


def add_to_tiles(
    const int64_t[::1] offsets,
    const Entry[::1] entries,
    Py_ssize_t first,
    const int64_t[::1] rows,
    const int64_t[::1] strips,
    int32_t[:, ::1] bounds,
    const Sums[:, :, ::1] sums,
    const uint8_t[:, ::1] reached,
    double[:, :, ::1] totals,
    bint want_avx2,
    int threads,
):
    """Adds to the totals what comes through the proteins `first + rows`.

    The columns are cut at `strips`, so that a thread's totals stay in its second cache. `bounds`
    is room for where each strip begins in each row.
    """
    cdef Scatter scatter = choose_scatter(want_avx2)
    cdef Py_ssize_t i, strip, unit, tile, tiles = totals.shape[0], count = rows.shape[0]
    cdef int64_t at
    cdef const Entry *row
    for i in prange(count, nogil=True, num_threads=threads, schedule="static"):
        at = offsets[rows[i]]
        for strip in range(strips.shape[0]):
            at = first_from(&entries[0], at, offsets[rows[i] + 1], strips[strip])
            bounds[strip, i] = <int32_t>(at - offsets[rows[i]])
    for unit in prange(
        (strips.shape[0] - 1) * tiles, nogil=True, num_threads=threads, schedule="dynamic"
    ):
        strip, tile = unit // tiles, unit % tiles
        for i in range(count):
            if reached[tile, first + rows[i]]:
                row = &entries[0] + offsets[rows[i]]
                scatter(
                    row + bounds[strip, i],
                    row + bounds[strip + 1, i],
                    &sums[tile, first + rows[i], 0],
                    &totals[tile, 0, 0],
                    strips[0],
                )


def finish_tiles(
    double[:, :, ::1] totals,
    const double[::1] row_lengths,
    const double[::1] column_lengths,
    double[:, ::1] scores,
    double[::1] largest,
    int threads,
):
    """Turns totals into rows of scores, notes each tile's largest, and leaves the totals zero."""
    cdef Py_ssize_t tile, part, start, stop, lane, row, column, columns = scores.shape[1]
    cdef double most
    for tile in prange(totals.shape[0], nogil=True, num_threads=threads, schedule="dynamic"):
        most = 0
        for part in range((columns + TURNED_COLUMNS - 1) // TURNED_COLUMNS):
            start = part * TURNED_COLUMNS
            stop = min(start + TURNED_COLUMNS, columns)
            for lane in range(min(LANES, scores.shape[0] - tile * LANES)):
                row = tile * LANES + lane
                for column in range(start, stop):
                    scores[row, column] = (
                        totals[tile, column, lane] / (row_lengths[row] * column_lengths[column])
                    )
                    if fabs(totals[tile, column, lane]) > most:
                        most = fabs(totals[tile, column, lane])
            memset(&totals[tile, start, 0], 0, (stop - start) * LANES * sizeof(double))
        largest[tile] = most


def pair_totals(
    const int64_t[::1] offsets_a,
    const Entry[::1] entries_a,
    const int64_t[::1] offsets_b,
    const Entry[::1] entries_b,
    const int64_t[::1] partner_offsets,
    const int32_t[::1] partners,
    const int64_t[::1] rows_a,
    const int64_t[::1] rows_b,
    const int64_t[::1] groups,
    Sums[:, ::1] sums,
    double[::1] totals,
):
    """T for pairs of rows. Those from `groups[i]` to `groups[i + 1]` share their first row.

    `sums` has a row of zeros for each thread, and is left so.
    """
    cdef Py_ssize_t group, pair, a, e, added, threads = sums.shape[0]
    cdef Sums *own
    cdef double by_s, by_l
    for group in prange(groups.shape[0] - 1, nogil=True, num_threads=threads, schedule="dynamic"):
        own = &sums[threadid(), 0]
        a = rows_a[groups[group]]
        added = spread_row(
            &entries_a[0], offsets_a[a], offsets_a[a + 1], &partner_offsets[0], &partners[0], own, 1
        )
        for pair in range(groups[group], groups[group + 1]):
            by_s = by_l = 0
            for e in range(offsets_b[rows_b[pair]], offsets_b[rows_b[pair] + 1]):
                by_s = by_s + own[entries_b[e].protein].s * entries_b[e].l
                by_l = by_l + own[entries_b[e].protein].l * entries_b[e].s
            totals[pair] = by_s + by_l
        # Taking the row away again is the cheaper way to clear a few sums among many.
        if 4 * added < sums.shape[1]:
            spread_row(
                &entries_a[0], offsets_a[a], offsets_a[a + 1], &partner_offsets[0], &partners[0],
                own, -1,
            )
        else:
            memset(own, 0, sums.shape[1] * sizeof(Sums))


cdef inline Py_ssize_t spread_row(
    const Entry *entries,
    int64_t start,
    int64_t stop,
    const int64_t *partner_offsets,
    const int32_t *partners,
    Sums *sums,
    double sign,
) noexcept nogil:
    cdef Py_ssize_t e, at, added = 0
    cdef double entry_s, entry_l
    cdef uint32_t protein
    for e in range(start, stop):
        protein, entry_s, entry_l = entries[e].protein, sign * entries[e].s, sign * entries[e].l
        for at in range(partner_offsets[protein], partner_offsets[protein + 1]):
            sums[partners[at]].s += entry_s
            sums[partners[at]].l += entry_l
        added += partner_offsets[protein + 1] - partner_offsets[protein]
    return added


cdef inline int64_t first_from(
    const Entry *entries, int64_t start, int64_t stop, int64_t protein
) noexcept nogil:
    """The first of these entries that does not lead to an earlier protein."""
    cdef int64_t middle
    while start < stop:
        middle = (start + stop) >> 1
        if entries[middle].protein < protein:
            start = middle + 1
        else:
            stop = middle
    return start
