"""The exhaustive search: every window of the queries against every window of the targets.

A unit of work is a strip of query positions against a range of target positions, which is cut
into one stretch for each lane. The stretches go by in tiles of a few columns. Rows and columns
count residues from the start of the strip and the stretch; a window is known by where it ends.
"""

from cython.parallel cimport prange, threadid
from libc.stdint cimport INT8_MIN, UINT8_MAX, int8_t, int64_t, uint8_t, uint64_t
from libc.string cimport memset

from sprint_stream._kernels.diagonal cimport Hsp, hsp_from_first_window
from sprint_stream._kernels.lanes cimport (
    CODES, MAX_K, MAX_LANES, SEPARATOR, TILE_COLUMNS, Comparer, FlaggedRow, LaneKernels, Rules,
    ScanStrip, lowest_bit,
)
from sprint_stream._kernels.workspaces cimport workspace_of

cdef enum:
    STRIP = 4096
    MAX_ROWS = STRIP + MAX_K
    # Work is counted in rows of a tile. This much takes a fraction of a second.
    WORK_PER_CALL = 30_000_000
    WORK_PER_CANDIDATE = 8
    DONE = -1


cdef packed struct Unit:
    int64_t first_query, query_stop, first_target, target_stop
    int64_t cursor  # the next row to look at, counted through all tiles


cdef struct Worker:
    int8_t profile[CODES * TILE_COLUMNS * MAX_LANES]  # vectors first, for their alignment
    int8_t edge[MAX_ROWS * MAX_LANES]
    uint8_t letters[TILE_COLUMNS * MAX_LANES]
    FlaggedRow flagged[MAX_ROWS]
    Hsp *output
    int64_t capacity, found, work


WORKSPACE_BYTES = sizeof(Worker) + 63
STRIP_LENGTH = STRIP
FINISHED = DONE


cdef inline bint is_spent(const Worker *worker) noexcept nogil:
    return worker.work > WORK_PER_CALL or worker.found + TILE_COLUMNS * MAX_LANES > worker.capacity


cdef int least_sum_at_similar(const Rules *rules) noexcept nogil:
    """The least that a tile's sum can be at the end of a similar window.

    That is `t_sim`, unless the sum can saturate inside the window and then fall below it.
    """
    cdef int after, least = min(rules.t_sim, UINT8_MAX), fall
    for after in range(rules.k):
        fall = max(after * rules.least, rules.t_sim - (rules.k - after) * rules.most)
        least = min(least, UINT8_MAX + fall)
    return least


cdef void gather_letters(
    int lanes, const uint8_t *residues, int64_t first, int64_t stop, int64_t stretch,
    uint8_t *letters,
) noexcept nogil:
    """Transposes a tile's columns, which begin at `first` in lane 0."""
    cdef int lane, column
    cdef int64_t at
    for lane in range(lanes):
        for column in range(TILE_COLUMNS):
            at = first + lane * stretch + column
            letters[column * lanes + lane] = residues[at] if at < stop else <uint8_t> SEPARATOR


cdef int64_t scan_unit(
    const Rules *rules, const LaneKernels *kernels, const uint8_t *residues, const Unit *unit,
    Worker *worker,
) noexcept nogil:
    """Returns the unit's next cursor. Sums are not saved: a resumed unit adds them up again."""
    cdef int lanes = kernels.lanes, k = rules.k, count, column, flag
    cdef int64_t stretch = (unit.target_stop - unit.first_target + lanes - 1) // lanes
    cdef int64_t tile, first_column, first_row, i, j, start
    cdef const FlaggedRow *flagged
    cdef uint64_t bits
    cdef ScanStrip strip
    strip.query = residues + unit.first_query
    strip.rows = unit.query_stop - unit.first_query + k - 1
    strip.floor = INT8_MIN + least_sum_at_similar(rules) - 1
    strip.edge, strip.profile = worker.edge, worker.profile
    memset(worker.edge, INT8_MIN, strip.rows * lanes)
    for tile in range((stretch + k - 1 + TILE_COLUMNS - 1) // TILE_COLUMNS):
        first_column = tile * TILE_COLUMNS
        gather_letters(
            lanes, residues, unit.first_target + first_column, unit.target_stop + k - 1, stretch,
            worker.letters,
        )
        first_row = min(max(unit.cursor - tile * strip.rows, k - 1), strip.rows)
        count = kernels.scan_tile(rules, &strip, worker.letters, first_row, worker.flagged)
        for flag in range(count):
            flagged = &worker.flagged[flag]
            if is_spent(worker):
                return tile * strip.rows + flagged.row
            i = unit.first_query + flagged.row - (k - 1)
            for column in range(TILE_COLUMNS):
                start = first_column + column - (k - 1)
                bits = flagged.lanes[column] if 0 <= start < stretch else 0
                while bits:
                    j = unit.first_target + lowest_bit(bits) * stretch + start
                    bits &= bits - 1
                    worker.work += WORK_PER_CANDIDATE
                    if j < min(i, unit.target_stop):
                        worker.found += hsp_from_first_window(
                            rules, residues, i, j, worker.output + worker.found
                        )
        worker.work += strip.rows
    return DONE


def scan_units(
    Comparer comparer, const uint8_t[::1] residues, Unit[::1] units,
    uint8_t[:, ::1] workspaces, Hsp[:, ::1] output, int64_t[::1] found,
):
    """Finds the HSPs that begin at a query and an earlier target, until a worker is spent."""
    cdef int threads = output.shape[0], thread
    cdef Py_ssize_t unit
    cdef Worker *worker
    cdef bint any_spent = False
    cdef volatile bint *pause = &any_spent
    for thread in range(threads):
        worker = <Worker *> workspace_of(&workspaces[thread, 0])
        worker.output, worker.capacity = &output[thread, 0], output.shape[1]
        worker.found = worker.work = 0

    for unit in prange(units.shape[0], nogil=True, num_threads=threads, schedule="dynamic"):
        if pause[0] or units[unit].cursor == DONE:
            continue
        worker = <Worker *> workspace_of(&workspaces[threadid(), 0])
        units[unit].cursor = scan_unit(
            &comparer.rules, comparer.kernels, &residues[0], &units[unit], worker
        )
        if is_spent(worker):
            pause[0] = True

    for thread in range(threads):
        found[thread] = (<Worker *> workspace_of(&workspaces[thread, 0])).found
