#include "gather.h"

#include <string.h>

#include "search.h"

/* The address may be of no use, so it is worked out as a number. */
ALWAYS_INLINE void prefetch_sums(const ShortEntry *entry, const ShortSums *sums) {
    const uintptr_t size = TILE_ROWS * sizeof *sums;
    const uintptr_t lanes = (uintptr_t)sums + entry[ENTRIES_AHEAD].protein * size;
    prefetch((const void *)lanes);
    prefetch((const void *)(lanes + size / 2));
}

static void gather_portable(const ShortEntry *entries, const uint32_t *bounds, int64_t rows,
                            const ShortSums *sums, double *totals) {
    for (int64_t row = 0; row < rows; row++, totals += TILE_ROWS) {
        int32_t added[TILE_ROWS] = {0};
        for (uint32_t at = bounds[row]; at < bounds[row + 1]; at++) {
            prefetch_sums(entries + at, sums);
            const ShortEntry entry = entries[at];
            const ShortSums *lanes = sums + (size_t)entry.protein * TILE_ROWS;
            for (int lane = 0; lane < TILE_ROWS; lane++)
                added[lane] += lanes[lane].s * entry.l + lanes[lane].l * entry.s;
        }
        for (int lane = 0; lane < TILE_ROWS; lane++)
            totals[lane] += added[lane];
    }
}

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))
enum { VECTORS = TILE_ROWS / 8 };

AVX2 static inline void add_four(double *totals, __m128i added) {
    _mm256_storeu_pd(totals, _mm256_add_pd(_mm256_loadu_pd(totals), _mm256_cvtepi32_pd(added)));
}

AVX2 static void gather_avx2(const ShortEntry *entries, const uint32_t *bounds, int64_t rows,
                             const ShortSums *sums, double *totals) {
    for (int64_t row = 0; row < rows; row++, totals += TILE_ROWS) {
        const ShortEntry *entry = entries + bounds[row], *end = entries + bounds[row + 1];
        if (entry == end)
            continue;
        __m256i added[VECTORS];
        for (int v = 0; v < VECTORS; v++)
            added[v] = _mm256_setzero_si256();
#pragma GCC unroll 2
        for (; entry < end; entry++) {
            const __m256i *lanes = (const __m256i *)(sums + (size_t)entry->protein * TILE_ROWS);
            prefetch_sums(entry, sums);
            int32_t l_and_s;
            memcpy(&l_and_s, &entry->l, sizeof l_and_s);
            const __m256i factors = _mm256_set1_epi32(l_and_s);
            for (int v = 0; v < VECTORS; v++) {
                const __m256i terms = _mm256_madd_epi16(factors, _mm256_loadu_si256(lanes + v));
                added[v] = _mm256_add_epi32(added[v], terms);
            }
        }
        for (int v = 0; v < VECTORS; v++) {
            add_four(totals + 8 * v, _mm256_castsi256_si128(added[v]));
            add_four(totals + 8 * v + 4, _mm256_extracti128_si256(added[v], 1));
        }
    }
}

Gather choose_gather(int want_avx2) {
    return want_avx2 && __builtin_cpu_supports("avx2") ? gather_avx2 : gather_portable;
}
#else
Gather choose_gather(int want_avx2) {
    (void)want_avx2;
    return gather_portable;
}
#endif
