/* What the Cython side of the search and the vector code in lanes_c/ share. */
#ifndef SPRINT_SEARCH_H
#define SPRINT_SEARCH_H

#include <stddef.h>
#include <stdint.h>

#if defined(_MSC_VER)
#include <intrin.h>
#define ALWAYS_INLINE static __forceinline
#define NEVER_INLINE static __declspec(noinline)
#define prefetch(address) ((void)(address))
static inline int lowest_bit(uint64_t bits) {
    unsigned long place;
    _BitScanForward64(&place, bits);
    return (int)place;
}
#else
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define NEVER_INLINE static __attribute__((noinline))
#define prefetch(address) __builtin_prefetch(address)
#define lowest_bit(bits) __builtin_ctzll(bits)
#endif

#if defined(__x86_64__) || defined(_M_X64)
#define SPRINT_X86 1
#endif

enum {
    LETTERS = 23,
    SEPARATOR = LETTERS,
    CODES = LETTERS + 1,
    MAX_K = 64,
    MAX_SEEDS = 64,
    MAX_SLOTS = 2 * MAX_K,
    MAX_DEPTH = 5,
    ENDINGS = LETTERS * LETTERS,
    MAX_LANES = 64,
    ENDING_BYTES = (ENDINGS / MAX_LANES + 1) * MAX_LANES,
    /* Lists of keys and of records carry a score in their low bits. */
    SCORE_BITS = 8,
    /* They are fetched this far ahead. */
    LOOKAHEAD = 16,
    /* Records hold letters times this, which x86 addressing can scale to a row of a profile. */
    LETTER_SCALE = 8,
    /* Columns of a scan tile: as many as stay in 16 vector registers. */
    TILE_COLUMNS = 13,
};

typedef struct {
    int span, weight;
    uint8_t offsets[MAX_K];
} Seed;

typedef struct {
    int k, t_hit, t_sim, seed_count;
    Seed seeds[MAX_SEEDS];
    /* For exact sums. A separator scores so low that no window that covers one is similar. */
    int16_t scores[32][32];
    /* For 8-bit sums. A separator scores 0. */
    int8_t lane_scores[CODES][32];
    /* The most that a letter can score, but at least 0. */
    int8_t best[32];
    /* The least and the most that any pair of letters scores, with 0 between them. */
    int least, most;
    /* Whether the score of every spaced-mer fits in 8 bits. */
    int narrow_hits;
    uint16_t ending_ranks[LETTERS][LETTERS];
} Rules;

/* A record holds the residues that all windows around one seed position cover, and ends with that
 * position as a uint32. Its slots are ordered for the sieve: the left flank, the right flank, then
 * the seed's span, in which the letters of the key's stem come last. */
typedef struct {
    int seed;
    int depth;  /* letters of the spaced-mer by which the records are sorted */
    int stem;   /* those of them that are not the ending */
    int flank;  /* k - span */
    int slots;  /* k + flank */
    int size;   /* bytes */
    uint8_t slot_of[MAX_SLOTS]; /* by offset from the start of the leftmost window */
} RecordLayout;

/* Consecutive records, one to a lane. */
typedef struct {
    int8_t profile[MAX_SLOTS * CODES * MAX_LANES]; /* [slot][letter][lane] */
    int8_t bias[MAX_LANES];  /* puts the best sum that the lane can reach at 127 */
    int8_t floor[MAX_LANES]; /* a biased sum above this may be similar */
    uint64_t unbounded;      /* lanes whose sums do not fit in 8 bits: they always pass */
    uint64_t exact;          /* lanes whose 8-bit sums are right wherever they have a hit */
} Chunk;

typedef struct {
    uint64_t lanes;   /* these may hold the first hit that selects a run */
    uint64_t checked; /* of them, those known to have a hit here and none earlier in the record */
    uint32_t record;
} Candidate;

/* A query row in which some windows of a scan tile may be similar. */
typedef struct {
    uint64_t lanes[TILE_COLUMNS];
    int row;
} FlaggedRow;

/* Some query residues, against a stretch of target residues in each lane. */
typedef struct {
    int rows;
    int floor;               /* a window may be similar if a sum above this ends with it */
    const uint8_t *query;
    int8_t *edge;            /* [row][lane]: the sums of the column to the left of the tile */
    int8_t *profile;         /* [letter][column][lane] */
} ScanStrip;

typedef struct {
    int lanes;
    void (*load_chunk)(const Rules *, const RecordLayout *, const uint8_t *records, int count,
                       Chunk *);
    void (*raise_endings)(int8_t *best, const int8_t *first_scores, const int8_t *last_scores);
    int (*find_edges)(const int8_t *best, int need, uint32_t *edges);
    /* At most one candidate for each listed record. */
    int (*sieve)(const Rules *, const RecordLayout *, const Chunk *, const uint8_t *records,
                 const uint32_t *listed, size_t count, Candidate *);
    /* The letters are [column][lane]. */
    int (*scan_tile)(const Rules *, const ScanStrip *, const uint8_t *letters, int first_row,
                     FlaggedRow *);
} LaneKernels;

/* Each is NULL unless it is compiled in and this CPU can run it. */
const LaneKernels *avx512_kernels(void);
const LaneKernels *avx2_kernels(void);
const LaneKernels *portable_kernels(void);

#endif
