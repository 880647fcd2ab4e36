"""The bucket search: a slab of query records against a slab of target records.

Consecutive queries form a chunk, one to a lane. Their spaced-mers are nearly the same, so one walk
of the trie of keys finds the buckets that may hold a hit for any of them. The walk collects ranges
of records in ascending order; the sieve thins them out; the few that remain are checked exactly.
"""

from cython.parallel cimport prange, threadid
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from sprint_stream._kernels.diagonal cimport Hsp, hsp_from_first_hit
from sprint_stream._kernels.lanes cimport (
    LETTER_SCALE, LETTERS, MAX_DEPTH, MAX_LANES, SIEVE_LOOKAHEAD, Candidate, Chunk, Comparer,
    LaneKernels, RecordLayout, RecordRange, Rules, Seed, lowest_bit, prefetch,
)
from sprint_stream._kernels.workspaces cimport workspace_of

cdef enum:
    BATCH = 1024  # records that go through the sieve together
    MAX_TWIGS = 256
    SCORE_RANGE = 256
    # Work is counted in sieved records. This much takes a fraction of a second.
    WORK_PER_CALL = 20_000_000
    WORK_PER_CANDIDATE = 16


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
    # [letter][need - least]: the letters that score at least `need` against it, as bits.
    uint32_t at_least[LETTERS][SCORE_RANGE]
    uint32_t keys_under[MAX_DEPTH]


# The distinct prefixes of one length among a chunk's keys.
cdef struct Level:
    int count
    int letter[MAX_LANES]
    int parent[MAX_LANES]
    int best_rest[MAX_LANES]  # the most that the rest of a spaced-mer can add
    int partial[MAX_LANES]  # the score against the node that the walk is at


# A node just above the buckets, and the last letters that are worth visiting.
cdef struct Twig:
    uint32_t first_key, letters


cdef struct Worker:
    Chunk chunk  # first, for its alignment
    bint chunk_loaded
    const uint8_t *queries
    int query_count
    uint32_t first_query
    uint32_t first, stop, first_key, last_key  # the targets that are still to visit
    Level levels[MAX_DEPTH + 1]
    # `at_least` for the last letters under each prefix that lacks only one.
    uint32_t endings[MAX_LANES][SCORE_RANGE]
    Twig twigs[MAX_TWIGS]
    int twig_count
    RecordRange ranges[BATCH + SIEVE_LOOKAHEAD]
    int range_count, record_count
    Candidate candidates[BATCH]
    Hsp *output
    int64_t found, work


WORKSPACE_BYTES = sizeof(Worker) + 63
LEAST_CAPACITY = 2 * BATCH * MAX_LANES


cdef inline uint32_t position_of(const Job *job, const uint8_t *records, size_t i) noexcept nogil:
    cdef uint32_t position
    memcpy(&position, records + (i + 1) * job.layout.size - 4, 4)
    return position


cdef inline int seed_letter(const Job *job, const uint8_t *record, int i) noexcept nogil:
    cdef int offset = job.layout.flank + job.rules.seeds[job.layout.seed].offsets[i]
    return record[job.layout.slot_of[offset]] // LETTER_SCALE


cdef uint32_t key_of_target(const Job *job, uint32_t target) noexcept nogil:
    cdef const uint8_t *record = job.targets + <size_t> (target - job.first_target) * job.layout.size
    cdef uint32_t key = 0
    cdef int i
    for i in range(job.layout.depth):
        key = key * LETTERS + seed_letter(job, record, i)
    return key


cdef inline int need_index(const Rules *rules, int need) noexcept nogil:
    return min(max(need, rules.least), rules.most + 1) - rules.least


cdef inline bint is_spent(const Job *job, const Worker *worker) noexcept nogil:
    return worker.work > WORK_PER_CALL or worker.found + BATCH * MAX_LANES > job.capacity


cdef void group_prefixes(const Job *job, Worker *worker) noexcept nogil:
    cdef const Rules *rules = job.rules
    cdef const Seed *seed = &rules.seeds[job.layout.seed]
    cdef int depth = job.layout.depth, lane, i, letter, rest, group, need
    cdef int width = rules.most - rules.least + 2
    cdef const uint8_t *record
    cdef Level *level
    cdef bint is_new
    worker.levels[0].count, worker.levels[0].partial[0] = 1, 0
    for i in range(depth):
        worker.levels[i + 1].count = 0
    for lane in range(worker.query_count):
        record = worker.queries + lane * job.layout.size
        rest = 0
        for i in range(seed.weight):
            rest += rules.best[seed_letter(job, record, i)]
        is_new = lane == 0
        for i in range(depth):
            level = &worker.levels[i + 1]
            letter = seed_letter(job, record, i)
            rest -= rules.best[letter]
            is_new = is_new or letter != level.letter[level.count - 1]
            if is_new:
                level.letter[level.count] = letter
                level.parent[level.count] = worker.levels[i].count - 1
                level.best_rest[level.count] = rest
                level.count += 1
            level.best_rest[level.count - 1] = max(level.best_rest[level.count - 1], rest)

    level = &worker.levels[depth]
    for group in range(worker.levels[depth - 1].count):
        memset(worker.endings[group], 0, width * sizeof(uint32_t))
    rest = 0
    for group in range(level.count):
        rest = max(rest, level.best_rest[group])
        for need in range(width):
            worker.endings[level.parent[group]][need] |= job.at_least[level.letter[group]][need]
    level.best_rest[0] = rest  # one bound for all, as `endings` does not tell them apart


cdef bint sieve_ranges(const Job *job, Worker *worker) noexcept nogil:
    """Finishes the collected ranges. Returns whether the worker can go on."""
    cdef const Candidate *candidate
    cdef uint64_t lanes
    cdef int64_t above
    cdef int count, i, lane
    if worker.range_count == 0:
        return True
    if not worker.chunk_loaded:
        job.kernels.load_chunk(
            job.rules, &job.layout, worker.queries, worker.query_count, &worker.chunk
        )
        worker.chunk_loaded = True
    memset(&worker.ranges[worker.range_count], 0, SIEVE_LOOKAHEAD * sizeof(RecordRange))
    count = job.kernels.sieve(
        job.rules, &job.layout, &worker.chunk, job.targets, worker.ranges, worker.range_count,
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
    worker.first = worker.ranges[worker.range_count - 1].stop + job.first_target
    worker.work += worker.record_count
    worker.range_count = worker.record_count = 0
    return not is_spent(job, worker)


cdef bint collect_ranges(const Job *job, Worker *worker) noexcept nogil:
    """Turns the collected twigs into ranges of records. Returns whether the worker can go on."""
    cdef const uint32_t *starts
    cdef uint32_t edges, first, stop, taken
    cdef int i
    for i in range(worker.twig_count):
        starts = job.directory + worker.twigs[i].first_key
        edges = worker.twigs[i].letters ^ (worker.twigs[i].letters << 1)
        while edges:
            first = max(starts[lowest_bit(edges)], worker.first)
            edges &= edges - 1
            stop = max(first, min(starts[lowest_bit(edges)], worker.stop))
            edges &= edges - 1
            while True:
                taken = min(stop - first, <uint32_t> (BATCH - worker.record_count))
                worker.ranges[worker.range_count].first = first - job.first_target
                worker.ranges[worker.range_count].stop = first - job.first_target + taken
                worker.range_count += taken > 0
                worker.record_count += taken
                if worker.record_count < BATCH:
                    break
                if not sieve_ranges(job, worker):
                    return False
                first += taken
    worker.work += worker.twig_count
    worker.twig_count = 0
    return True


cdef inline bint add_twig(const Job *job, Worker *worker, uint32_t first_key) noexcept nogil:
    cdef const Level *level = &worker.levels[job.layout.depth - 1]
    cdef int group, need = job.rules.t_hit - worker.levels[job.layout.depth].best_rest[0]
    cdef uint32_t letters = 0
    for group in range(level.count):
        letters |= worker.endings[group][need_index(job.rules, need - level.partial[group])]
    prefetch(job.directory + first_key)
    prefetch(job.directory + first_key + LETTERS)
    worker.twigs[worker.twig_count].first_key = first_key
    worker.twigs[worker.twig_count].letters = letters
    worker.twig_count += 1
    return worker.twig_count < MAX_TWIGS or collect_ranges(job, worker)


cdef bint walk(const Job *job, Worker *worker, int length, uint32_t first_key) noexcept nogil:
    """Visits the children of a node of `length` letters. Returns whether the worker can go on."""
    cdef const Rules *rules = job.rules
    cdef const int *partial = worker.levels[length].partial
    cdef Level *level = &worker.levels[length + 1]
    cdef uint32_t letters = 0, key, keys = job.keys_under[length]
    cdef int group, letter, need
    for group in range(level.count):
        need = rules.t_hit - partial[level.parent[group]] - level.best_rest[group]
        letters |= job.at_least[level.letter[group]][need_index(rules, need)]
    while letters:
        letter = lowest_bit(letters)
        letters &= letters - 1
        key = first_key + letter * keys
        if key > worker.last_key or key + keys <= worker.first_key:
            continue
        for group in range(level.count):
            level.partial[group] = (
                partial[level.parent[group]] + rules.scores[letter][level.letter[group]]
            )
        if length + 2 >= min(job.layout.depth, <int> MAX_DEPTH):
            if not add_twig(job, worker, key):
                return False
        elif not walk(job, worker, length + 1, key):
            return False
    return True


cdef bint search_chunk(const Job *job, Worker *worker) noexcept nogil:
    """Visits the targets from `worker.first` on. Returns whether it got to their end."""
    worker.first_key = key_of_target(job, worker.first)
    worker.last_key = key_of_target(job, worker.stop - 1)
    worker.twig_count = worker.range_count = worker.record_count = 0
    worker.chunk_loaded = False
    group_prefixes(job, worker)
    if not (walk(job, worker, 0, 0) if job.layout.depth > 1 else add_twig(job, worker, 0)):
        return False
    if not collect_ranges(job, worker):
        return False
    sieve_ranges(job, worker)
    return True


cdef void fill_tables(Job *job, uint32_t letters_present) noexcept nogil:
    cdef int x, y, need
    memset(job.at_least, 0, sizeof(job.at_least))
    for x in range(LETTERS):
        for y in range(LETTERS):
            for need in range(job.rules.least, job.rules.scores[x][y] + 1):
                job.at_least[x][need - job.rules.least] |= letters_present & 1 << y
    job.keys_under[job.layout.depth - 1] = 1
    for x in reversed(range(job.layout.depth - 1)):
        job.keys_under[x] = job.keys_under[x + 1] * LETTERS


def search_buckets(
    Comparer comparer, int seed, int depth, const uint8_t[::1] residues,
    const uint8_t[::1] queries, uint32_t first_query,
    const uint8_t[::1] targets, uint32_t first_target,
    const uint32_t[::1] directory, uint32_t letters_present, bint triangle,
    uint32_t[::1] cursors, uint8_t[:, ::1] workspaces, Hsp[:, ::1] output, int64_t[::1] found,
):
    """Moves each chunk's cursor on through the targets, until all are at the end or a worker is spent.

    In a `triangle`, queries and targets are slabs of the same buckets.
    """
    cdef Job job
    job.rules, job.kernels = &comparer.rules, comparer.kernels
    job.layout = comparer.record_layout(seed, depth)
    job.residues, job.directory, job.targets = &residues[0], &directory[0], &targets[0]
    job.first_target, job.triangle, job.capacity = first_target, triangle, output.shape[1]
    fill_tables(&job, letters_present)

    cdef int threads = output.shape[0], lanes = job.kernels.lanes, thread
    cdef int64_t query_count = queries.shape[0] // job.layout.size, chunk
    cdef uint32_t stop = first_target + targets.shape[0] // job.layout.size
    cdef Worker *worker
    cdef bint any_spent = False
    cdef volatile bint *pause = &any_spent
    for thread in range(threads):
        worker = <Worker *> workspace_of(&workspaces[thread, 0])
        worker.output, worker.found, worker.work = &output[thread, 0], 0, 0

    for chunk in prange(
        cursors.shape[0], nogil=True, num_threads=threads, schedule="dynamic", chunksize=4
    ):
        if pause[0] or cursors[chunk] == stop:
            continue
        worker = <Worker *> workspace_of(&workspaces[threadid(), 0])
        worker.queries = &queries[chunk * lanes * job.layout.size]
        worker.query_count = min(lanes, query_count - chunk * lanes)
        worker.first_query = first_query + chunk * lanes
        worker.first, worker.stop = cursors[chunk], stop
        if triangle:
            worker.stop = min(stop, worker.first_query + worker.query_count - 1)
        if worker.first >= worker.stop or search_chunk(&job, worker):
            cursors[chunk] = stop
        else:
            cursors[chunk] = worker.first
        if is_spent(&job, worker):
            pause[0] = True

    for thread in range(threads):
        found[thread] = (<Worker *> workspace_of(&workspaces[thread, 0])).found
