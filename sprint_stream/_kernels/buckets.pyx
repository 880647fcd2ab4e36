"""Sorts the positions of one seed into buckets.

A bucket's key is the first `depth` letters of its spaced-mer, as a number in base LETTERS. Within
a bucket, records keep the order of their positions, so every machine sorts alike.
"""

from cython.parallel cimport prange
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memcpy

from sprint_stream._kernels.lanes cimport (
    LETTER_SCALE, LETTERS, Comparer, RecordLayout, Seed, prefetch
)


cdef inline uint32_t key_at(const Seed *seed, int depth, const uint8_t *letters) noexcept nogil:
    cdef uint32_t key = 0
    cdef int i
    for i in range(depth):
        key = key * LETTERS + letters[seed.offsets[i]]
    return key


def count_keys(
    Comparer comparer, int seed, int depth, const uint8_t[::1] residues,
    const int64_t[::1] starts, const int64_t[::1] stops, uint32_t[::1] counts,
):
    """Adds up the keys of the positions from each start to its stop.

    Returns the letters of those proteins, as bits.
    """
    cdef const Seed *pattern = &comparer.rules.seeds[seed]
    cdef int64_t protein, at
    cdef uint32_t letters = 0
    with nogil:
        for protein in range(starts.shape[0]):
            for at in range(starts[protein], stops[protein]):
                counts[key_at(pattern, depth, &residues[at])] += 1
            for at in range(starts[protein], stops[protein] + pattern.span - 1):
                letters |= 1 << residues[at]
    return letters


def sort_positions(
    Comparer comparer, int seed, int depth, const uint8_t[::1] residues,
    const int64_t[::1] starts, const int64_t[::1] stops, uint32_t first_key,
    uint32_t[::1] places, uint32_t first_place, uint32_t[::1] positions, int threads,
):
    """Fills `positions`, which is the sorted order from `first_place` on.

    `places` holds where each bucket from `first_key` on begins, and is used up.
    """
    cdef const Seed *pattern = &comparer.rules.seeds[seed]
    cdef int64_t protein, at, keys = places.shape[0]
    cdef uint32_t key, place, low, width
    cdef int share
    for share in prange(threads, nogil=True, num_threads=threads):
        low = keys * share // threads
        width = keys * (share + 1) // threads - low
        for protein in range(starts.shape[0]):
            for at in range(starts[protein], stops[protein]):
                # Unsigned differences wrap, so each comparison tests both ends of a range.
                key = key_at(pattern, depth, &residues[at]) - first_key
                if <uint32_t> (key - low) < width:
                    place = places[key] - first_place
                    places[key] = places[key] + 1
                    if place < positions.shape[0]:
                        positions[place] = at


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
