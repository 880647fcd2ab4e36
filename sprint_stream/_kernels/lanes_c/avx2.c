#include "search.h"
#ifdef SPRINT_X86
#include "x86.h"

#define LANES 32
#define VECTOR_CODE TARGET("avx2")
typedef __m256i vector;

#define v_load(address) _mm256_loadu_si256((const vector *)(address))
#define v_store(address, v) _mm256_storeu_si256((vector *)(address), v)
#define v_all(value) _mm256_set1_epi8((char)(value))
#define v_add _mm256_add_epi8
#define v_subtract _mm256_sub_epi8
#define v_add_saturating _mm256_adds_epi8
#define v_max _mm256_max_epi8
#define v_greater(a, b) ((uint64_t)(uint32_t)_mm256_movemask_epi8(_mm256_cmpgt_epi8(a, b)))

ALWAYS_INLINE VECTOR_CODE vector v_look_up(const int8_t *table, vector letters) {
    vector low = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
    vector high = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table + 1));
    return _mm256_blendv_epi8(_mm256_shuffle_epi8(low, letters), _mm256_shuffle_epi8(high, letters),
                              _mm256_cmpgt_epi8(letters, v_all(15)));
}

#include "kernels.h"
const LaneKernels *avx2_kernels(void) { return cpu_has_avx2() ? &kernels : NULL; }
#else
const LaneKernels *avx2_kernels(void) { return NULL; }
#endif
