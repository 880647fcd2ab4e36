#include "scatter.h"

static void scatter_portable(const Entry *entry, const Entry *end, const Sums *sums,
                             double *totals, int64_t low) {
    double s[TILE_ROWS], l[TILE_ROWS];
    for (int lane = 0; lane < TILE_ROWS; lane++) {
        s[lane] = sums[lane].s;
        l[lane] = sums[lane].l;
    }
    for (; entry < end; entry++) {
        double *total = totals + (entry->protein - low) * TILE_ROWS;
        const double entry_s = entry->s, entry_l = entry->l;
        for (int lane = 0; lane < TILE_ROWS; lane++)
            total[lane] += s[lane] * entry_l + l[lane] * entry_s;
    }
}

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>

enum { VECTORS = TILE_ROWS / 4 };

__attribute__((target("avx2,fma"))) static void
scatter_avx2(const Entry *entry, const Entry *end, const Sums *sums, double *totals, int64_t low) {
    __m256d s[VECTORS], l[VECTORS];
    for (int v = 0; v < VECTORS; v++) {
        const Sums *four = sums + 4 * v;
        s[v] = _mm256_setr_pd(four[0].s, four[1].s, four[2].s, four[3].s);
        l[v] = _mm256_setr_pd(four[0].l, four[1].l, four[2].l, four[3].l);
    }
    for (; entry < end; entry++) {
        double *total = totals + (entry->protein - low) * TILE_ROWS;
        const __m256d entry_s = _mm256_cvtepi32_pd(_mm_set1_epi32(entry->s));
        const __m256d entry_l = _mm256_cvtepi32_pd(_mm_set1_epi32(entry->l));
        for (int v = 0; v < VECTORS; v++) {
            const __m256d half = _mm256_fmadd_pd(s[v], entry_l, _mm256_loadu_pd(total + 4 * v));
            _mm256_storeu_pd(total + 4 * v, _mm256_fmadd_pd(l[v], entry_s, half));
        }
    }
}

Scatter choose_scatter(int want_avx2) {
    const int runnable = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    return want_avx2 && runnable ? scatter_avx2 : scatter_portable;
}
#else
Scatter choose_scatter(int want_avx2) {
    (void)want_avx2;
    return scatter_portable;
}
#endif
