/* The inner loop of scoring: one row of S and L, times one column of a tile's S·A and L·A. */
#ifndef SPRINT_SCATTER_H
#define SPRINT_SCATTER_H

#include <stdint.h>

/* The rows of a tile. They lie side by side, one to a vector lane. */
#define TILE_ROWS 16

typedef struct {
    uint32_t protein;
    int32_t s, l;
} Entry;

typedef struct {
    double s, l;
} Sums;

/* For each entry and lane:
 *     totals[entry.protein - low][lane] += sums[lane].s * entry.l + sums[lane].l * entry.s
 * These are whole numbers, so fused and separate multiplications agree below 2^53. */
typedef void (*Scatter)(const Entry *entry, const Entry *end, const Sums *sums, double *totals,
                        int64_t low);

/* The AVX2 form if it is wanted, compiled in and runnable here; otherwise the portable one. */
Scatter choose_scatter(int want_avx2);

#endif
