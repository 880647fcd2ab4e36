"""The bucket search: a slab of query records against a slab of target records.

Consecutive queries whose keys have the same stem form a chunk, one to a lane, and one walk of the
trie of stems serves them all. Which endings may make a hit under a stem depends only on the score
that is still needed, so that is worked out once for each need. The walk lists ranges of keys, in
ascending order; the directory turns them into records; the sieve thins those out; the few that
remain are checked exactly. Each step runs over many items, so that it can fetch ahead.
"""

from cython.parallel cimport prange, threadid
from libc.stdint cimport INT8_MAX, INT8_MIN, int8_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from sprint_stream._kernels.diagonal cimport Hsp, hsp_from_first_hit
from sprint_stream._kernels.keys cimport key_of
from sprint_stream._kernels.lanes cimport (
    ENDING_BYTES, ENDINGS, LETTER_SCALE, LETTERS, LOOKAHEAD, MAX_DEPTH, MAX_K, MAX_LANES,
    SCORE_BITS, Candidate, Chunk, Comparer, LaneKernels, RecordLayout, Rules, lowest_bit, prefetch,
)
from sprint_stream._kernels.workspaces cimport workspace_of

cdef enum:
    BYTE_VALUES = 256
    BATCH = 1024
    BURST = 16  # items that are listed without asking how many there are
    MAX_EDGES = ENDINGS + 1 + BURST
    # Work is counted in sieved records. This much takes a fraction of a second.
    WORK_PER_CALL = 10_000_000
    WORK_PER_CANDIDATE = 8


cdef struct Job:
    const Rules *rules
    const LaneKernels *kernels
    RecordLayout layout
    uint8_t seed_slots[MAX_K]
    const uint8_t *residues
    const uint32_t *directory
    const uint8_t *targets
    uint32_t first_target
    bint triangle
    int64_t capacity
    uint32_t stems
    # [letter][need - INT8_MIN]: the letters that score at least `need` against it, as bits.
    uint32_t at_least[LETTERS][BYTE_VALUES]
    # [first or last][letter][ending]: its score against that letter of the ending.
    int8_t ending_scores[2][LETTERS][ENDING_BYTES]


# The endings that reach one need, as the first and the stop of each series of them.
cdef struct Edges:
    uint32_t at[MAX_EDGES]


# Keys and records are listed with their stem's score in the low SCORE_BITS.
cdef struct Worker:
    Chunk chunk  # first, for its alignment
    int8_t best_by_ending[ENDING_BYTES]
    bint chunk_loaded
    const uint8_t *queries
    int query_count
    uint32_t first_query
    uint32_t first, stop  # the targets that are still to visit
    uint32_t first_stem, last_stem  # and their stems
    int stem[MAX_DEPTH]
    int best_from[MAX_DEPTH]  # the most that the letters from each place of the stem on can add
    int best_past_key
    int edge_counts[BYTE_VALUES]  # by need; -1 until it is worked out
    Edges edges[BYTE_VALUES]
    uint32_t keys[BATCH + MAX_EDGES + 2 * LOOKAHEAD]
    uint32_t records[BATCH + LOOKAHEAD]
    size_t key_count, record_count
    Candidate candidates[BATCH + 1]
    Hsp *output
    int64_t found, work


WORKSPACE_BYTES = sizeof(Worker) + 63
LEAST_CAPACITY = 2 * BATCH * MAX_LANES
KEYS_PER_STEM = ENDINGS

cdef uint32_t STEPS[BURST]
STEPS[:] = [step << SCORE_BITS for step in range(BURST)]


cdef inline uint32_t position_of(const Job *job, const uint8_t *records, size_t i) noexcept nogil:
    cdef uint32_t position
    memcpy(&position, records + (i + 1) * job.layout.size - 4, 4)
    return position


cdef inline int seed_letter(const Job *job, const uint8_t *record, int i) noexcept nogil:
    return record[job.seed_slots[i]] // LETTER_SCALE


cdef uint32_t stem_of_target(const Job *job, uint32_t target) noexcept nogil:
    cdef size_t place = target - job.first_target
    cdef const uint8_t *record = job.targets + place * job.layout.size
    return key_of(job.rules, &job.layout, record, job.seed_slots, LETTER_SCALE) // ENDINGS


cdef inline int as_byte(int score) noexcept nogil:
    return min(max(score, INT8_MIN), INT8_MAX)


cdef inline void add_to_burst(uint32_t *sums, const uint32_t *items, uint32_t base) noexcept nogil:
    cdef uint32_t burst[BURST]  # a copy that overlaps nothing, so that this becomes vector code
    cdef int i
    for i in range(BURST):
        burst[i] = items[i] + base
    memcpy(sums, burst, sizeof(burst))


cdef inline bint is_spent(const Job *job, const Worker *worker) noexcept nogil:
    return worker.work > WORK_PER_CALL or worker.found + BATCH * MAX_LANES > job.capacity


cdef void describe_chunk(const Job *job, Worker *worker) noexcept nogil:
    """Finds the stem, and the bounds by which the walk prunes."""
    cdef const Rules *rules = job.rules
    cdef int depth = job.layout.depth, lane, i, first, last, ending = -1, best_ending = 0, past_key
    cdef const uint8_t *record
    worker.best_past_key = 0
    memset(worker.best_by_ending, INT8_MIN, ENDING_BYTES)
    memset(worker.edge_counts, -1, sizeof(worker.edge_counts))
    for lane in range(worker.query_count):
        record = worker.queries + lane * job.layout.size
        past_key = 0
        for i in range(depth, rules.seeds[job.layout.seed].weight):
            past_key += rules.best[seed_letter(job, record, i)]
        worker.best_past_key = max(worker.best_past_key, past_key)
        first = seed_letter(job, record, depth - 2) if depth > 1 else 0
        last = seed_letter(job, record, depth - 1)
        if first * LETTERS + last != ending:
            ending = first * LETTERS + last
            best_ending = max(best_ending, rules.best[first] + rules.best[last])
            job.kernels.raise_endings(
                worker.best_by_ending, job.ending_scores[0][first], job.ending_scores[1][last]
            )

    worker.best_from[job.layout.stem] = best_ending + worker.best_past_key
    for i in reversed(range(job.layout.stem)):
        worker.stem[i] = seed_letter(job, worker.queries, i)
        worker.best_from[i] = worker.best_from[i + 1] + rules.best[worker.stem[i]]


cdef bint sieve_records(const Job *job, Worker *worker) noexcept nogil:
    """Finishes the listed records. Like the next steps, returns whether the worker can go on."""
    cdef const Candidate *candidate
    cdef uint64_t lanes
    cdef int64_t above
    cdef int count, i, lane
    if worker.record_count == 0:
        return True
    if not worker.chunk_loaded:
        job.kernels.load_chunk(
            job.rules, &job.layout, worker.queries, worker.query_count, &worker.chunk
        )
        worker.chunk_loaded = True
    memset(&worker.records[worker.record_count], 0, LOOKAHEAD * sizeof(uint32_t))
    count = job.kernels.sieve(
        job.rules, &job.layout, &worker.chunk, job.targets, worker.records, worker.record_count,
        worker.candidates,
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
    worker.first = job.first_target + (worker.records[worker.record_count - 1] >> SCORE_BITS) + 1
    worker.work += worker.record_count
    worker.record_count = 0
    return not is_spent(job, worker)


cdef bint list_records(const Job *job, Worker *worker) noexcept nogil:
    """Looks the listed ranges of keys up in the directory."""
    cdef const uint32_t *directory = job.directory
    cdef const uint32_t *key = worker.keys
    cdef const uint32_t *keys_end = key + worker.key_count
    cdef uint32_t *records = worker.records
    cdef uint32_t low = worker.first, high = worker.stop, first, entry, left
    cdef size_t count = worker.record_count
    memset(&worker.keys[worker.key_count], 0, 2 * LOOKAHEAD * sizeof(uint32_t))
    while key < keys_end:
        prefetch(directory + (key[2 * LOOKAHEAD] >> SCORE_BITS))
        first = max(directory[key[0] >> SCORE_BITS], low)
        left = max(min(directory[key[1] >> SCORE_BITS], high), first) - first
        entry = (first - job.first_target) << SCORE_BITS | <uint8_t> key[0]
        key += 2
        while True:
            add_to_burst(records + count, STEPS, entry)
            count += min(left, <uint32_t> BURST)
            if count > BATCH - BURST:
                worker.record_count = count
                if not sieve_records(job, worker):
                    return False
                count = 0
            if left <= BURST:
                break
            entry += BURST << SCORE_BITS
            left -= BURST
    worker.work += worker.key_count // 8
    worker.key_count, worker.record_count = 0, count
    return True


cdef inline bint list_keys(
    const Job *job, Worker *worker, uint32_t stem, int score
) noexcept nogil:
    """Lists the ranges of keys under one stem that may make a hit."""
    cdef int need = as_byte(job.rules.t_hit - score - worker.best_past_key)
    cdef int *count = &worker.edge_counts[need - INT8_MIN]
    cdef uint32_t *edges = worker.edges[need - INT8_MIN].at
    if count[0] < 0:
        count[0] = job.kernels.find_edges(worker.best_by_ending, need, edges)
    cdef uint32_t *keys = &worker.keys[worker.key_count]
    cdef uint32_t base = stem * ENDINGS << SCORE_BITS | <uint8_t> as_byte(score)
    cdef int listed = 0
    while True:
        add_to_burst(keys + listed, edges + listed, base)
        listed += BURST
        if listed >= count[0]:
            break
    worker.key_count += count[0]
    return worker.key_count < BATCH or list_records(job, worker)


cdef bint walk(
    const Job *job, Worker *worker, int length, uint32_t prefix, uint32_t stems, int score
) noexcept nogil:
    """Visits those of the `stems` that begin with a prefix of `length` that may make a hit."""
    cdef int letter, own = worker.stem[length]
    cdef int need = as_byte(job.rules.t_hit - score - worker.best_from[length + 1])
    cdef uint32_t first, letters = job.at_least[own][need - INT8_MIN]
    stems //= LETTERS
    while letters:
        letter = lowest_bit(letters)
        letters &= letters - 1
        first = prefix + letter * stems
        if first > worker.last_stem or first + stems <= worker.first_stem:
            continue
        if stems == 1:
            if not list_keys(job, worker, first, score + job.rules.scores[own][letter]):
                return False
        elif not walk(job, worker, length + 1, first, stems, score + job.rules.scores[own][letter]):
            return False
    return True


cdef bint search_chunk(const Job *job, Worker *worker) noexcept nogil:
    """Visits the targets from `worker.first` on. Returns whether it got to their end."""
    worker.first_stem = stem_of_target(job, worker.first)
    worker.last_stem = stem_of_target(job, worker.stop - 1)
    worker.key_count = worker.record_count = 0
    worker.chunk_loaded = False
    describe_chunk(job, worker)
    cdef bint listed = (
        walk(job, worker, 0, 0, job.stems, 0) if job.stems > 1 else list_keys(job, worker, 0, 0)
    )
    if not (listed and list_records(job, worker)):
        return False
    sieve_records(job, worker)
    return True


cdef void fill_tables(Job *job, uint32_t letters_present) noexcept nogil:
    cdef const Rules *rules = job.rules
    cdef int x, y, z, ending
    memset(job.at_least, 0, sizeof(job.at_least))
    memset(job.ending_scores, INT8_MIN, sizeof(job.ending_scores))
    for x in range(LETTERS):
        for y in range(LETTERS):
            for z in range(rules.scores[x][y] - INT8_MIN + 1):
                job.at_least[x][z] |= letters_present & 1 << y
            for z in range(LETTERS):
                ending = rules.ending_ranks[y][z]
                if letters_present >> z & 1 and (letters_present >> y & 1 or job.layout.depth == 1):
                    job.ending_scores[0][x][ending] = rules.scores[x][y] * (job.layout.depth > 1)
                    job.ending_scores[1][x][ending] = rules.scores[x][z]
    job.stems = 1
    for _ in range(job.layout.stem):
        job.stems *= LETTERS
    for x in range(rules.seeds[job.layout.seed].weight):
        y = job.layout.flank + rules.seeds[job.layout.seed].offsets[x]
        job.seed_slots[x] = job.layout.slot_of[y]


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
    fill_tables(&job, letters_present)

    cdef int threads = output.shape[0], thread
    cdef uint32_t stop = first_target + targets.shape[0] // job.layout.size
    cdef Py_ssize_t chunk
    cdef Worker *worker
    cdef bint any_spent = False
    cdef volatile bint *pause = &any_spent
    for thread in range(threads):
        worker = <Worker *> workspace_of(&workspaces[thread, 0])
        worker.output, worker.found, worker.work = &output[thread, 0], 0, 0

    # Neighbouring chunks visit the same records, so a thread takes many and keeps its cache.
    cdef int together = min(max(cursors.shape[0] // (8 * threads), 1), 64)
    for chunk in prange(
        cursors.shape[0], nogil=True, num_threads=threads, schedule="dynamic", chunksize=together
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
