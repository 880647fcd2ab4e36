/* The inner loop of scoring: sparse rows of S and L, times a tile's rows of S·A and L·A. */
#ifndef SPRINT_GATHER_H
#define SPRINT_GATHER_H

#include <stdint.h>

/* The rows of a tile. They lie side by side, one to a vector lane. */
#define TILE_ROWS 32
/* Sums are fetched so many entries ahead, so that many must be readable after the last. */
#define ENTRIES_AHEAD 6

/* S·A and L·A of one row at one protein. */
typedef struct {
    int16_t s, l;
} ShortSums;

/* In the opposite order, so that one multiply-and-add of neighbours gives s·l + l·s. */
typedef struct {
    uint32_t protein;
    int16_t l, s;
} ShortEntry;

/* Row r has the entries from bounds[r] to bounds[r + 1]. For each of them, and each lane:
 *     totals[r][lane] += sums[protein][lane].s * entry.l + sums[protein][lane].l * entry.s
 * The caller makes sure that what a row adds fits in 32 bits. */
typedef void (*Gather)(const ShortEntry *entries, const uint32_t *bounds, int64_t rows,
                       const ShortSums *sums, double *totals);

/* The AVX2 form if it is wanted, compiled in and runnable here; otherwise the portable one. */
Gather choose_gather(int want_avx2);

#endif
