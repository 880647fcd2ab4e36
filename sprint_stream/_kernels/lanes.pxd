from libc.stdint cimport int8_t, int16_t, uint8_t, uint16_t, uint32_t, uint64_t


cdef extern from "search.h" nogil:
    enum:
        LETTERS
        SEPARATOR
        CODES
        MAX_K
        MAX_SEEDS
        MAX_SLOTS
        MAX_DEPTH
        ENDINGS
        ENDING_BYTES
        MAX_LANES
        SCORE_BITS
        LETTER_SCALE
        TILE_COLUMNS
        LOOKAHEAD

    void prefetch(const void *address)
    int lowest_bit(uint64_t bits)

    ctypedef struct Seed:
        int span, weight
        uint8_t offsets[MAX_K]

    ctypedef struct Rules:
        int k, t_hit, t_sim, seed_count
        Seed seeds[MAX_SEEDS]
        int16_t scores[32][32]
        int8_t lane_scores[CODES][32]
        int8_t best[32]
        int least, most
        bint narrow_hits
        uint16_t ending_ranks[LETTERS][LETTERS]

    ctypedef struct RecordLayout:
        int seed, depth, stem, flank, slots, size
        uint8_t slot_of[MAX_SLOTS]

    ctypedef struct Chunk:
        pass

    ctypedef struct Candidate:
        uint64_t lanes, checked
        uint32_t record

    ctypedef struct FlaggedRow:
        uint64_t lanes[TILE_COLUMNS]
        int row

    ctypedef struct ScanStrip:
        int rows, floor
        const uint8_t *query
        int8_t *edge
        int8_t *profile

    ctypedef struct LaneKernels:
        int lanes
        void (*load_chunk)(
            const Rules *, const RecordLayout *, const uint8_t *, int, Chunk *
        ) noexcept nogil
        void (*raise_endings)(int8_t *, const int8_t *, const int8_t *) noexcept nogil
        int (*find_edges)(const int8_t *, int, uint32_t *) noexcept nogil
        int (*sieve)(
            const Rules *, const RecordLayout *, const Chunk *, const uint8_t *,
            const uint32_t *, size_t, Candidate *
        ) noexcept nogil
        int (*scan_tile)(
            const Rules *, const ScanStrip *, const uint8_t *, int, FlaggedRow *
        ) noexcept nogil

    const LaneKernels *avx512_kernels()
    const LaneKernels *avx2_kernels()
    const LaneKernels *portable_kernels()


cdef class Comparer:
    cdef Rules rules
    cdef const LaneKernels *kernels

    cdef RecordLayout record_layout(self, int seed, int depth) noexcept
