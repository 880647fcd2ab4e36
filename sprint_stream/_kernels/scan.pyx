"""The exhaustive search: every window of the queries against every window of the targets.

A unit of work is a strip of query positions against a range of target positions, which is cut
into one stretch for each lane. The stretches go by in tiles of a few columns. Rows and columns
count residues from the start of the strip and the stretch; a window is known by where it ends.
"""

from cython.parallel cimport prange, threadid
from libc.stdint cimport int8_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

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
    int8_t profile[CODES * 2 * TILE_COLUMNS * MAX_LANES]  # vectors first, for their alignment
    int8_t edge[MAX_ROWS * MAX_LANES]
    uint8_t letters[2 * TILE_COLUMNS * MAX_LANES]
    uint8_t query[MAX_K + MAX_ROWS]
    int bounds[MAX_ROWS]
    FlaggedRow flagged[MAX_ROWS]
    Hsp *output
    int64_t capacity, found, work


WORKSPACE_BYTES = sizeof(Worker) + 63
STRIP_LENGTH = STRIP
FINISHED = DONE


cdef inline bint is_spent(const Worker *worker) noexcept nogil:
    return worker.work > WORK_PER_CALL or worker.found + TILE_COLUMNS * MAX_LANES > worker.capacity


cdef ScanStrip load_strip(
    const Rules *rules, int lanes, const uint8_t *residues, const Unit *unit, Worker *worker
) noexcept nogil:
    cdef ScanStrip strip
    cdef int row, bound = 0
    strip.rows, strip.top = unit.query_stop - unit.first_query + rules.k - 1, 0
    strip.query, strip.bounds = &worker.query[MAX_K], worker.bounds
    strip.edge, strip.profile = worker.edge, worker.profile
    memset(worker.query, SEPARATOR, MAX_K)
    memcpy(&worker.query[MAX_K], residues + unit.first_query, strip.rows)
    for row in range(strip.rows):
        bound += rules.best[strip.query[row]] - rules.best[strip.query[row - rules.k]]
        worker.bounds[row] = bound
        strip.top = max(strip.top, bound)
    memset(worker.edge, 127 - strip.top, strip.rows * lanes)
    return strip


cdef void gather_letters(
    int lanes, const uint8_t *residues, int64_t first, int64_t stop, int64_t stretch,
    int64_t first_column, uint8_t *letters,
) noexcept nogil:
    """Transposes a tile's columns. What lies before a stretch scores nothing."""
    cdef int lane, column
    cdef int64_t at
    for lane in range(lanes):
        at = first + lane * stretch + first_column
        for column in range(TILE_COLUMNS):
            letters[column * lanes + lane] = (
                residues[at + column] if first_column + column >= 0 and at + column < stop
                else <uint8_t> SEPARATOR
            )


cdef int64_t scan_unit(
    const Rules *rules, const LaneKernels *kernels, const uint8_t *residues, const Unit *unit,
    Worker *worker,
) noexcept nogil:
    """Returns the unit's next cursor. Sums are not saved: a resumed unit adds them up again."""
    cdef int lanes = kernels.lanes, k = rules.k, count, column, flag
    cdef ScanStrip strip = load_strip(rules, lanes, residues, unit, worker)
    cdef int64_t stretch = (unit.target_stop - unit.first_target + lanes - 1) // lanes
    cdef int64_t tile, first_column, first_row, i, j, start
    cdef const FlaggedRow *flagged
    cdef uint64_t bits
    for tile in range((stretch + k - 1 + TILE_COLUMNS - 1) // TILE_COLUMNS):
        first_column = tile * TILE_COLUMNS
        for i in range(2):
            gather_letters(
                lanes, residues, unit.first_target, unit.target_stop + k - 1, stretch,
                first_column - i * k, &worker.letters[i * TILE_COLUMNS * lanes],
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
