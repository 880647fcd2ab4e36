"""The bucket search: a slab of query records against a slab of target records.

A key is a *stem* and an *ending* of two letters. Consecutive queries with the same stem form a
chunk, one to a lane, and one walk of the trie of stems serves them all. Which endings may make a
hit under a stem depends only on the score that is still needed, so that is worked out once for
each need. The walk lists the records of those buckets in ascending order; the sieve thins them
out; the few that remain are checked exactly.
"""

from cython.parallel cimport prange, threadid
from libc.stdint cimport int16_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from sprint_stream._kernels.diagonal cimport Hsp, hsp_from_first_hit
from sprint_stream._kernels.lanes cimport (
    BATCH, ENDING, LETTER_SCALE, LETTERS, MAX_DEPTH, MAX_LANES, SIEVE_LOOKAHEAD, Batch, Candidate,
    Chunk, Comparer, LaneKernels, RecordLayout, Rules, lowest_bit, prefetch,
)
from sprint_stream._kernels.workspaces cimport workspace_of

cdef enum:
    SCORE_RANGE = 256
    MAX_EDGES = LETTERS * (LETTERS + 1)
    MAX_STEMS = LETTERS * LETTERS * LETTERS
    BURST = 16  # records that are listed without asking how many there are
    # Work is counted in sieved records. This much takes a fraction of a second.
    WORK_PER_CALL = 10_000_000
    WORK_PER_CANDIDATE = 8


cdef struct Job:
    const Rules *rules
    const LaneKernels *kernels
    RecordLayout layout
    const uint8_t *residues
    const uint32_t *directory
    const uint8_t *targets
    uint32_t first_target
    bint triangle
    int64_t capacity
    uint32_t endings  # keys under one stem
    # [letter][need - least]: the letters that score at least `need` against it, as bits.
    uint32_t at_least[LETTERS][SCORE_RANGE]


# The queries of a chunk whose endings begin with one letter.
cdef struct Branch:
    int letter
    uint32_t at_least[SCORE_RANGE]  # for any of their last letters


# The endings that reach one need, as the first and the stop of each series of them.
cdef struct Edges:
    int count  # -1 until it is worked out
    uint16_t at[MAX_EDGES]


cdef struct Visit:
    uint32_t stem
    int score


cdef struct Worker:
    Chunk chunk  # first, for its alignment
    bint chunk_loaded
    const uint8_t *queries
    int query_count
    uint32_t first_query
    uint32_t first, stop  # the targets that are still to visit
    uint32_t first_stem, last_stem  # and their stems
    int stem[MAX_DEPTH]
    int best_from[MAX_DEPTH]  # the most that the letters from each place of the stem on can add
    int best_past_key
    Branch branches[LETTERS]
    int branch_count
    Edges edges[2 * SCORE_RANGE]
    Visit visits[MAX_STEMS + 1]
    int visit_count
    Batch batch
    Candidate candidates[BATCH]
    Hsp *output
    int64_t found, work


WORKSPACE_BYTES = sizeof(Worker) + 63
LEAST_CAPACITY = 2 * BATCH * MAX_LANES
ENDING_LETTERS = ENDING


cdef inline uint32_t position_of(const Job *job, const uint8_t *records, size_t i) noexcept nogil:
    cdef uint32_t position
    memcpy(&position, records + (i + 1) * job.layout.size - 4, 4)
    return position


cdef inline int seed_letter(const Job *job, const uint8_t *record, int i) noexcept nogil:
    cdef int offset = job.layout.flank + job.rules.seeds[job.layout.seed].offsets[i]
    return record[job.layout.slot_of[offset]] // LETTER_SCALE


cdef uint32_t stem_of_target(const Job *job, uint32_t target) noexcept nogil:
    cdef size_t place = target - job.first_target
    cdef uint32_t stem = 0
    cdef int i
    for i in range(job.layout.stem):
        stem = stem * LETTERS + seed_letter(job, job.targets + place * job.layout.size, i)
    return stem


cdef inline int need_index(const Rules *rules, int need) noexcept nogil:
    return min(max(need, rules.least), rules.most + 1) - rules.least


cdef inline bint is_spent(const Job *job, const Worker *worker) noexcept nogil:
    return worker.work > WORK_PER_CALL or worker.found + BATCH * MAX_LANES > job.capacity


cdef void describe_chunk(const Job *job, Worker *worker) noexcept nogil:
    """Finds the stem, the branches, and the bounds by which the walk prunes."""
    cdef const Rules *rules = job.rules
    cdef int depth = job.layout.depth, width = rules.most - rules.least + 2
    cdef int lane, i, letter, last = -1, past_key, best_ending = 0
    cdef const uint8_t *record
    cdef Branch *branch = NULL
    worker.branch_count = worker.best_past_key = 0
    for lane in range(worker.query_count):
        record = worker.queries + lane * job.layout.size
        past_key = 0
        for i in range(depth, rules.seeds[job.layout.seed].weight):
            past_key += rules.best[seed_letter(job, record, i)]
        worker.best_past_key = max(worker.best_past_key, past_key)

        letter = seed_letter(job, record, depth - 2) if depth > 1 else 0
        if branch == NULL or letter != branch.letter:
            branch = &worker.branches[worker.branch_count]
            worker.branch_count += 1
            branch.letter, last = letter, -1
            memset(branch.at_least, 0, width * sizeof(uint32_t))
        if seed_letter(job, record, depth - 1) != last:
            last = seed_letter(job, record, depth - 1)
            best_ending = max(best_ending, rules.best[letter] + rules.best[last])
            for i in range(width):
                branch.at_least[i] |= job.at_least[last][i]

    worker.best_from[job.layout.stem] = best_ending + worker.best_past_key
    for i in reversed(range(job.layout.stem)):
        worker.stem[i] = seed_letter(job, worker.queries, i)
        worker.best_from[i] = worker.best_from[i + 1] + rules.best[worker.stem[i]]
    for i in range(2 * width):
        worker.edges[i].count = -1


cdef const Edges *endings_that_reach(const Job *job, Worker *worker, int need) noexcept nogil:
    cdef const Rules *rules = job.rules
    need = min(max(need, 2 * rules.least), 2 * rules.most + 1)
    cdef Edges *edges = &worker.edges[need - 2 * rules.least]
    if edges.count >= 0:
        return edges
    cdef int letter, i, score, count = 0
    cdef uint32_t last_letters, changes
    for letter in range(job.endings // LETTERS):
        last_letters = 0
        for i in range(worker.branch_count):
            score = rules.scores[letter][worker.branches[i].letter] if job.layout.depth > 1 else 0
            last_letters |= worker.branches[i].at_least[need_index(rules, need - score)]
        changes = last_letters ^ (last_letters << 1)
        while changes:
            edges.at[count] = letter * LETTERS + lowest_bit(changes)
            changes &= changes - 1
            count += 1
    edges.count = count
    return edges


cdef void walk(
    const Job *job, Worker *worker, int length, uint32_t prefix, uint32_t stems, int score
) noexcept nogil:
    """Lists the stems worth visiting among the `stems` that begin with a prefix of `length`."""
    cdef int letter, need = job.rules.t_hit - score - worker.best_from[length + 1]
    cdef uint32_t first, letters = job.at_least[worker.stem[length]][need_index(job.rules, need)]
    cdef const int16_t *scores = job.rules.scores[worker.stem[length]]
    stems //= LETTERS
    while letters:
        letter = lowest_bit(letters)
        letters &= letters - 1
        first = prefix + letter * stems
        if first > worker.last_stem or first + stems <= worker.first_stem:
            continue
        if stems > 1:
            walk(job, worker, length + 1, first, stems, score + scores[letter])
        else:
            worker.visits[worker.visit_count] = Visit(first, score + scores[letter])
            worker.visit_count += 1


cdef bint sieve_batch(const Job *job, Worker *worker) noexcept nogil:
    """Finishes the listed records. Returns whether the worker can go on."""
    cdef Batch *batch = &worker.batch
    cdef const Candidate *candidate
    cdef uint64_t lanes
    cdef int64_t above
    cdef int count, i, lane
    if batch.count == 0:
        return True
    if not worker.chunk_loaded:
        job.kernels.load_chunk(
            job.rules, &job.layout, worker.queries, worker.query_count, &worker.chunk
        )
        worker.chunk_loaded = True
    memset(&batch.records[batch.count], 0, SIEVE_LOOKAHEAD * sizeof(uint32_t))
    count = job.kernels.sieve(
        job.rules, &job.layout, &worker.chunk, job.targets, batch, worker.candidates
    )
    for i in range(count):
        prefetch(job.residues + position_of(job, job.targets, worker.candidates[i].record))
    for i in range(count):
        candidate = &worker.candidates[i]
        lanes = candidate.lanes
        # In a triangle, a record meets only the queries that come after it.
        above = <int64_t> candidate.record + job.first_target - worker.first_query
        if job.triangle and above >= 0:
            lanes &= ~(<uint64_t> 1) << above
        while lanes:
            lane = lowest_bit(lanes)
            lanes &= lanes - 1
            worker.work += WORK_PER_CANDIDATE
            worker.found += hsp_from_first_hit(
                job.rules, job.layout.seed, job.residues, position_of(job, worker.queries, lane),
                position_of(job, job.targets, candidate.record), candidate.checked >> lane & 1,
                worker.output + worker.found,
            )
    worker.first = job.first_target + batch.records[batch.count - 1] + 1
    worker.work += batch.count
    batch.count = batch.stem_count = 0
    return not is_spent(job, worker)


cdef inline void close_stem(Batch *batch, int count) noexcept nogil:
    batch.stem_ends[batch.stem_count] = count
    batch.stem_count += count > batch.count
    batch.count = count


cdef bint list_records(const Job *job, Worker *worker, const Visit *visit) noexcept nogil:
    """Adds one stem's records to the batch. Returns whether the worker can go on."""
    cdef const Edges *edges = endings_that_reach(
        job, worker, job.rules.t_hit - visit.score - worker.best_past_key
    )
    cdef const uint32_t *starts = job.directory + visit.stem * job.endings
    cdef uint32_t *records = worker.batch.records
    cdef uint32_t low = worker.first, high = worker.stop, base = job.first_target, first, stop
    cdef size_t edge, i, count = worker.batch.count
    for edge in range(<size_t> edges.count // 2):
        first = min(max(starts[edges.at[2 * edge]], low), high) - base
        stop = min(max(starts[edges.at[2 * edge + 1]], low), high) - base
        while True:
            for i in range(BURST):
                records[count + i] = first + <uint32_t> i
            count += min(stop - first, <uint32_t> BURST)
            if count > BATCH - BURST:
                close_stem(&worker.batch, count)
                if not sieve_batch(job, worker):
                    return False
                count = 0
            if stop - first <= BURST:
                break
            first += BURST
    close_stem(&worker.batch, count)
    return True


cdef bint search_chunk(const Job *job, Worker *worker) noexcept nogil:
    """Visits the targets from `worker.first` on. Returns whether it got to their end."""
    cdef uint32_t stems = 1
    cdef int i
    worker.first_stem = stem_of_target(job, worker.first)
    worker.last_stem = stem_of_target(job, worker.stop - 1)
    worker.visit_count = worker.batch.count = worker.batch.stem_count = 0
    worker.chunk_loaded = False
    describe_chunk(job, worker)
    for i in range(job.layout.stem):
        stems *= LETTERS
    if stems > 1:
        walk(job, worker, 0, 0, stems, 0)
    else:
        worker.visits[0], worker.visit_count = Visit(0, 0), 1
    worker.work += 4 * worker.visit_count
    for i in range(worker.visit_count):
        if not list_records(job, worker, &worker.visits[i]):
            return False
    sieve_batch(job, worker)
    return True


cdef void rank_letters(Job *job, uint32_t letters_present) noexcept nogil:
    cdef int x, y, need
    memset(job.at_least, 0, sizeof(job.at_least))
    for x in range(LETTERS):
        for y in range(LETTERS):
            for need in range(job.rules.least, job.rules.scores[x][y] + 1):
                job.at_least[x][need - job.rules.least] |= letters_present & 1 << y


def search_buckets(
    Comparer comparer, int seed, int depth, const uint8_t[::1] residues,
    const uint8_t[::1] queries, const uint32_t[::1] chunk_starts,
    const uint8_t[::1] targets, uint32_t first_target,
    const uint32_t[::1] directory, uint32_t letters_present, bint triangle,
    uint32_t[::1] cursors, uint8_t[:, ::1] workspaces, Hsp[:, ::1] output, int64_t[::1] found,
):
    """Moves each chunk's cursor through the targets, to their end or until a worker is spent.

    `chunk_starts`, `first_target` and the cursors are places in the sorted order. In a `triangle`,
    queries and targets are slabs of the same buckets.
    """
    cdef Job job
    job.rules, job.kernels = &comparer.rules, comparer.kernels
    job.layout = comparer.record_layout(seed, depth)
    job.residues, job.directory, job.targets = &residues[0], &directory[0], &targets[0]
    job.first_target, job.triangle, job.capacity = first_target, triangle, output.shape[1]
    job.endings = LETTERS * LETTERS if depth > 1 else LETTERS
    rank_letters(&job, letters_present)

    cdef int threads = output.shape[0], thread
    cdef uint32_t stop = first_target + targets.shape[0] // job.layout.size
    cdef Py_ssize_t chunk
    cdef Worker *worker
    cdef bint any_spent = False
    cdef volatile bint *pause = &any_spent
    for thread in range(threads):
        worker = <Worker *> workspace_of(&workspaces[thread, 0])
        worker.output, worker.found, worker.work = &output[thread, 0], 0, 0

    # Neighbouring chunks visit the same records, so a thread takes several and keeps its cache.
    for chunk in prange(
        cursors.shape[0], nogil=True, num_threads=threads, schedule="dynamic", chunksize=16
    ):
        if pause[0] or cursors[chunk] == stop:
            continue
        worker = <Worker *> workspace_of(&workspaces[threadid(), 0])
        worker.first_query = chunk_starts[chunk]
        worker.query_count = chunk_starts[chunk + 1] - worker.first_query
        worker.queries = &queries[(worker.first_query - chunk_starts[0]) * job.layout.size]
        worker.first = cursors[chunk]
        worker.stop = min(stop, chunk_starts[chunk + 1] - 1) if triangle else stop
        if worker.first >= worker.stop or search_chunk(&job, worker):
            cursors[chunk] = stop
        else:
            cursors[chunk] = worker.first
        if is_spent(&job, worker):
            pause[0] = True

    for thread in range(threads):
        found[thread] = (<Worker *> workspace_of(&workspaces[thread, 0])).found
