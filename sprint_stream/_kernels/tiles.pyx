"""T = S·A·L + L·A·S, by tiles of TILE_ROWS rows or by single pairs.

S and L are one symmetric sparse matrix of (protein, s, l) entries; `offsets` marks its rows.
A tile's rows of S·A and L·A are its *sums*. Nearly all sums and entries are *short*: they fit in
16 bits, and are multiplied in vector lanes and added in 32 bits, as far as that cannot overflow.
The few *long* ones are multiplied in doubles. All numbers are whole and all arithmetic is exact,
so neither the order of the work nor the way that a term takes can show.
"""

from cython.parallel cimport prange, threadid
from libc.math cimport fabs
from libc.stdint cimport INT16_MAX, INT32_MAX, int16_t, int32_t, int64_t, uint8_t, uint32_t
from libc.stdlib cimport llabs
from libc.string cimport memset

from sprint_stream._kernels.lanes cimport prefetch
from sprint_stream._kernels.sums cimport Entry, Partners, Sums, spread_row

cdef extern from "tiles_c/gather.h" nogil:
    enum:
        LANES "TILE_ROWS"
        ENTRIES_AHEAD

    ctypedef struct ShortSums:
        int16_t s
        int16_t l

    ctypedef struct ShortEntry:
        uint32_t protein
        int16_t l
        int16_t s

    ctypedef void (*Gather)(
        const ShortEntry *, const uint32_t *, int64_t, const ShortSums *, double *
    ) noexcept
    Gather choose_gather(bint want_avx2)

cdef enum:
    GROUP = 640
    # The limits of a short sum. A window scores 35 or more by default, so they go together.
    MOST_S = 32767
    MOST_L = 1023

TILE_ROWS = LANES
MOST_GROUP_ROWS = GROUP
SPARE_ENTRIES = ENTRIES_AHEAD

cdef struct LongSums:
    int64_t protein
    double s, l

# Where one lane's sums are put.
cdef struct Lane:
    ShortSums *shorts
    uint8_t *reached
    LongSums *longs
    Py_ssize_t count, room
    double most_l


def spread_tiles(
    const int64_t[::1] offsets,
    const Entry[::1] entries,
    const int64_t[::1] partner_offsets,
    const int32_t[::1] partner_proteins,
    Sums[:, ::1] sums,
    ShortSums[:, :, ::1] shorts,
    uint8_t[:, ::1] reached,
    LongSums[:, ::1] longs,
    int64_t[:, ::1] long_ranges,
    uint8_t[::1] waiting,
    bint all_long,
):
    """Multiplies the `waiting` rows by A. `sums` has zeros for each thread, and is left so.

    Short sums go to `shorts[tile, protein, lane]`, which begin as zeros, and set `reached`. Long
    ones go to `longs[tile]`, at `long_ranges[row]`. A row whose long sums find no room there keeps
    waiting for another call. There must be room for one row. With `all_long`, none is short.
    """
    cdef Partners partners = Partners(&partner_offsets[0], &partner_proteins[0])
    cdef Py_ssize_t tile, row, used, count, threads = sums.shape[0]
    for tile in prange(shorts.shape[0], nogil=True, num_threads=threads, schedule="dynamic"):
        used = 0
        for row in range(tile * LANES, min((tile + 1) * LANES, waiting.shape[0])):
            long_ranges[row, 0] = used
            if waiting[row]:
                count = spread_lane(
                    &entries[0] + offsets[row],
                    &entries[0] + offsets[row + 1],
                    partners,
                    &sums[threadid(), 0],
                    sums.shape[1],
                    Lane(
                        &shorts[tile, 0, row % LANES],
                        &reached[tile, 0],
                        &longs[tile, 0] + used,
                        0,
                        longs.shape[1] - used,
                        0 if all_long else MOST_L,
                    ),
                )
                if used + count <= longs.shape[1]:
                    used = used + count
                    waiting[row] = False
            long_ranges[row, 1] = used


cdef Py_ssize_t spread_lane(
    const Entry *entry,
    const Entry *end,
    Partners partners,
    Sums *sums,
    Py_ssize_t proteins,
    Lane lane,
) noexcept nogil:
    cdef Py_ssize_t at
    # A few additions are retraced sooner than every protein is visited.
    if 4 * spread_row(entry, end, partners, sums, 1) < proteins:
        while entry < end:
            for at in range(partners.offsets[entry.protein], partners.offsets[entry.protein + 1]):
                if sums[partners.proteins[at]].l:
                    move_sums(sums, partners.proteins[at], &lane)
            entry += 1
    else:
        for at in range(proteins):
            move_sums(sums, at, &lane)
    return lane.count


cdef inline void move_sums(Sums *sums, Py_ssize_t protein, Lane *lane) noexcept nogil:
    cdef Sums here = sums[protein]
    sums[protein] = Sums(0, 0)
    if fabs(here.s) <= MOST_S and here.l <= lane.most_l:
        lane.shorts[protein * LANES] = ShortSums(<int16_t>here.s, <int16_t>here.l)
        lane.reached[protein] |= <int16_t>here.l != 0
    else:
        if lane.count < lane.room:
            lane.longs[lane.count] = LongSums(protein, here.s, here.l)
        lane.count += 1


def multiply_short_sums(
    const int64_t[::1] offsets,
    const Entry[::1] entries,
    const int64_t[::1] groups,
    Py_ssize_t width,
    const ShortSums[:, :, ::1] shorts,
    const uint8_t[::1] reached,
    ShortEntry[::1] packed,
    double[:, :, ::1] lanes,
    double[:, ::1] totals,
    Py_ssize_t column,
    uint32_t[:, ::1] bounds,
    bint want_avx2,
):
    """Sets `totals`, from `column` on, to the short sums times these rows of S and L.

    The rows are taken in `groups`, and the proteins in strips of `width`, so that a strip's sums
    stay in the second cache while a group uses them. The rest is room: `packed` for the entries
    and SPARE_ENTRIES more, `lanes[thread, row of a group, lane]`, and `bounds[group]` for each
    strip of each row, plus two.
    """
    cdef Gather gather = choose_gather(want_avx2)
    cdef Py_ssize_t unit, group, tile, strip, first, rows, lane, row, at
    cdef Py_ssize_t tiles = shorts.shape[0], threads = lanes.shape[0]
    cdef Py_ssize_t strips = (shorts.shape[1] + width - 1) // width
    cdef double *own
    cdef const ShortEntry *block
    for group in prange(bounds.shape[0], nogil=True, num_threads=threads, schedule="dynamic"):
        first = groups[group]
        pack(
            &entries[0] + offsets[first],
            &offsets[first],
            groups[group + 1] - first,
            strips,
            width,
            &reached[0],
            &packed[0] + offsets[first],
            &bounds[group, 0],
        )
    for unit in prange(
        bounds.shape[0] * tiles, nogil=True, num_threads=threads, schedule="dynamic"
    ):
        group, tile = unit // tiles, unit % tiles
        first, rows = groups[group], groups[group + 1] - groups[group]
        own, block = &lanes[threadid(), 0, 0], &packed[0] + offsets[first]
        memset(own, 0, rows * LANES * sizeof(double))
        for strip in range(strips):
            # In order they come from memory far faster than as the entries ask for them.
            for at in range(strip * width, min((strip + 1) * width, shorts.shape[1])):
                if reached[at]:
                    prefetch(&shorts[tile, at, 0])
                    prefetch(&shorts[tile, at, LANES // 2])
            gather(block, &bounds[group, 1 + strip * rows], rows, &shorts[tile, 0, 0], own)
        for at in range(bounds[group, 0], offsets[first + rows] - offsets[first]):
            add_long_entry(
                entries[offsets[first] + block[at].protein],
                &shorts[tile, 0, 0],
                own + block[at].l * LANES,
            )
        for lane in range(min(LANES, totals.shape[0] - tile * LANES)):
            for row in range(rows):
                totals[tile * LANES + lane, column + first + row] = own[row * LANES + lane]


cdef void pack(
    const Entry *entries,
    const int64_t *offsets,
    Py_ssize_t rows,
    Py_ssize_t strips,
    Py_ssize_t width,
    const uint8_t *reached,
    ShortEntry *packed,
    uint32_t *bounds,
) noexcept nogil:
    """Lays out a group's short entries strip by strip, without those that no tile reaches.

    `bounds[1:]` marks their rows. The long ones are noted at the far end, from `bounds[0]` on, with
    their place in `protein` and their row in `l`.
    """
    cdef Py_ssize_t strip, row, at, end, shorts = 0, longs = offsets[rows] - offsets[0]
    cdef int64_t room, most
    cdef int64_t[GROUP] cursors
    cdef Entry entry
    for row in range(rows):
        cursors[row] = offsets[row] - offsets[0]
    bounds[1] = 0
    for strip in range(strips):
        for row in range(rows):
            at, end, room = cursors[row], offsets[row + 1] - offsets[0], INT32_MAX
            while at < end and entries[at].protein < (strip + 1) * width:
                entry = entries[at]
                most = <int64_t>MOST_S * entry.l + MOST_L * llabs(entry.s)
                if most <= room and (llabs(entry.s) | entry.l) <= INT16_MAX:
                    # Written in any case, since a branch here could not be predicted.
                    packed[shorts] = ShortEntry(entry.protein, <int16_t>entry.l, <int16_t>entry.s)
                    shorts += reached[entry.protein]
                    room -= most
                elif reached[entry.protein]:
                    longs -= 1
                    packed[longs] = ShortEntry(<uint32_t>at, <int16_t>row, 0)
                at += 1
            cursors[row] = at
            bounds[2 + strip * rows + row] = <uint32_t>shorts
    bounds[0] = <uint32_t>longs


cdef inline void add_long_entry(Entry entry, const ShortSums *shorts, double *lanes) noexcept nogil:
    cdef Py_ssize_t lane
    shorts += <Py_ssize_t>entry.protein * LANES
    for lane in range(LANES):
        lanes[lane] += <double>shorts[lane].s * entry.l + <double>shorts[lane].l * entry.s


def add_long_sums(
    const int64_t[::1] offsets,
    const Entry[::1] entries,
    Py_ssize_t first,
    const LongSums[:, ::1] longs,
    const int64_t[:, ::1] long_ranges,
    double[:, ::1] totals,
    Py_ssize_t low,
    int threads,
):
    """Adds the long sums at the proteins from `first` on, whose rows of S and L these are.

    `totals` begins at the column `low`.
    """
    cdef Py_ssize_t row, i, at, through
    cdef LongSums sums
    for row in prange(totals.shape[0], nogil=True, num_threads=threads, schedule="dynamic"):
        for i in range(long_ranges[row, 0], long_ranges[row, 1]):
            sums = longs[row // LANES, i]
            through = sums.protein - first
            if 0 <= through < offsets.shape[0] - 1:
                for at in range(offsets[through + 1] - 1, offsets[through] - 1, -1):
                    if entries[at].protein < low:
                        break
                    totals[row, entries[at].protein - low] += (
                        sums.s * entries[at].l + sums.l * entries[at].s
                    )


def divide_totals(
    double[:, ::1] totals,
    const double[::1] row_lengths,
    const double[::1] column_lengths,
    double limit,
    int threads,
):
    """Turns totals into scores. Returns how many of them were as large as `limit`."""
    cdef Py_ssize_t row, column, too_large = 0
    for row in prange(totals.shape[0], nogil=True, num_threads=threads, schedule="static"):
        for column in range(totals.shape[1]):
            if totals[row, column]:
                too_large += fabs(totals[row, column]) >= limit
                totals[row, column] /= row_lengths[row] * column_lengths[column]
    return too_large


def spread_rows(
    const int64_t[::1] offsets,
    const Entry[::1] entries,
    const int64_t[::1] partner_offsets,
    const int32_t[::1] partner_proteins,
    Sums[:, ::1] sums,
    double sign,
    int threads,
):
    """Adds each row times A times `sign` to its row of `sums`, and counts the additions."""
    cdef Partners partners = Partners(&partner_offsets[0], &partner_proteins[0])
    cdef const Entry *start = &entries[0]
    cdef Py_ssize_t row, added = 0
    for row in prange(offsets.shape[0] - 1, nogil=True, num_threads=threads, schedule="dynamic"):
        added += spread_row(
            start + offsets[row], start + offsets[row + 1], partners, &sums[row, 0], sign
        )
    return added


def pair_totals(
    const Sums[:, ::1] sums,
    const int64_t[::1] offsets,
    const Entry[::1] entries,
    const int64_t[::1] rows_of_sums,
    const int64_t[::1] rows,
    double[::1] totals,
    int threads,
):
    """T for single pairs: a row of `sums` times a row of S and L."""
    cdef Py_ssize_t pair, at
    cdef const Sums *own
    cdef double by_s, by_l
    for pair in prange(totals.shape[0], nogil=True, num_threads=threads, schedule="guided"):
        own = &sums[rows_of_sums[pair], 0]
        by_s = by_l = 0
        for at in range(offsets[rows[pair]], offsets[rows[pair] + 1]):
            by_s = by_s + own[entries[at].protein].s * entries[at].l
            by_l = by_l + own[entries[at].protein].l * entries[at].s
        totals[pair] = by_s + by_l
