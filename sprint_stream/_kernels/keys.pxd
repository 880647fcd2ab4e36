# A bucket's key is the first `depth` letters of its spaced-mer: a *stem*, as a number in base
# LETTERS, then an *ending* of two letters, as its rank in `Rules.ending_ranks`. A key of one letter
# has the ending that begins with letter 0. Recipes of blocks depend on this order.

from libc.stdint cimport uint8_t, uint32_t

from sprint_stream._kernels.lanes cimport ENDINGS, LETTERS, RecordLayout, Rules


cdef inline uint32_t key_of(
    const Rules *rules, const RecordLayout *layout, const uint8_t *letters, const uint8_t *places,
    int scale,
) noexcept nogil:
    """The key whose letters, times `scale`, lie at `places` in `letters`."""
    cdef uint32_t stem = 0, first = 0, last = letters[places[layout.depth - 1]] // scale
    cdef int i
    for i in range(layout.stem):
        stem = stem * LETTERS + letters[places[i]] // scale
    if layout.depth > 1:
        first = letters[places[layout.stem]] // scale
    return stem * ENDINGS + rules.ending_ranks[first][last]
