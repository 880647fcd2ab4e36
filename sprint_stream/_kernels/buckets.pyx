"""Sorts the positions of one seed into buckets, by the keys of `keys.pxd`.

Within a bucket, records keep the order of their positions, so every machine sorts alike. Each
thread reads all positions and owns a range of keys.
"""

from cython.parallel cimport prange
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memcpy

from sprint_stream._kernels.keys cimport key_of
from sprint_stream._kernels.lanes cimport LETTER_SCALE, Comparer, RecordLayout, Rules, prefetch

cdef enum:
    STRETCH = 256  # positions whose counters are fetched from memory together


cdef struct Sorter:
    const Rules *rules
    RecordLayout layout
    const uint8_t *residues
    const int64_t *starts
    const int64_t *stops
    int64_t proteins
    uint32_t *counters  # for the keys from `first_key` on
    uint32_t first_key
    uint32_t *positions  # for the places from `first_place` on
    uint32_t first_place, places


cdef void sort_keys(const Sorter *sorter, uint32_t low, uint32_t high) noexcept nogil:
    cdef const uint8_t *offsets = &sorter.rules.seeds[sorter.layout.seed].offsets[0]
    cdef uint32_t keys[STRETCH]
    cdef uint32_t found_at[STRETCH]
    cdef uint32_t key
    cdef int64_t protein, at
    cdef int count = 0
    for protein in range(sorter.proteins):
        for at in range(sorter.starts[protein], sorter.stops[protein]):
            key = key_of(sorter.rules, &sorter.layout, sorter.residues + at, offsets, 1)
            keys[count], found_at[count] = key - sorter.first_key, at
            # Unsigned differences wrap, so one comparison tests both ends of a range.
            count += <uint32_t> (keys[count] - low) < high - low
            if count == STRETCH:
                place_positions(sorter, keys, found_at, count)
                count = 0
    place_positions(sorter, keys, found_at, count)


cdef void place_positions(
    const Sorter *sorter, uint32_t *keys, const uint32_t *found_at, int count
) noexcept nogil:
    cdef uint32_t *places = keys
    cdef uint32_t *counter
    cdef int i
    for i in range(count):
        prefetch(sorter.counters + keys[i])
    for i in range(count):
        counter = sorter.counters + keys[i]
        places[i] = counter[0] - sorter.first_place
        counter[0] += 1
        if places[i] < sorter.places:
            prefetch(sorter.positions + places[i])
    for i in range(count):
        if places[i] < sorter.places:
            sorter.positions[places[i]] = found_at[i]


def sort_positions(
    Comparer comparer, int seed, int depth, const uint8_t[::1] residues,
    const int64_t[::1] starts, const int64_t[::1] stops, uint32_t first_key,
    uint32_t[::1] counters, uint32_t first_place, uint32_t[::1] positions, int threads,
):
    """One pass of a counting sort over the positions from each start to its stop.

    Each position takes the place that its key's counter shows, and adds one to it. `positions`
    receives those places from `first_place` on that it has room for; if empty, this only counts.
    """
    cdef Sorter sorter
    sorter.rules, sorter.layout = &comparer.rules, comparer.record_layout(seed, depth)
    sorter.residues, sorter.proteins = &residues[0], starts.shape[0]
    sorter.starts, sorter.stops = &starts[0], &stops[0]
    sorter.counters, sorter.first_key = &counters[0], first_key
    sorter.positions, sorter.first_place = &positions[0], first_place
    sorter.places = positions.shape[0]
    cdef int64_t keys = counters.shape[0]
    cdef int share
    for share in prange(threads, nogil=True, num_threads=threads):
        sort_keys(&sorter, keys * share // threads, keys * (share + 1) // threads)


def fill_records(
    Comparer comparer, int seed, int depth, const uint8_t[::1] residues,
    const uint32_t[::1] positions, uint8_t[:, ::1] records, int threads,
):
    cdef RecordLayout layout = comparer.record_layout(seed, depth)
    cdef Py_ssize_t count = positions.shape[0], i
    cdef const uint8_t *letters
    cdef uint8_t *record
    cdef int offset
    for i in prange(count, nogil=True, num_threads=threads):
        prefetch(&residues[positions[min(i + 16, count - 1)]])
        letters = &residues[positions[i] - layout.flank]
        record = &records[i, 0]
        for offset in range(layout.slots):
            record[layout.slot_of[offset]] = letters[offset] * LETTER_SCALE
        memcpy(record + layout.size - 4, &positions[i], 4)
