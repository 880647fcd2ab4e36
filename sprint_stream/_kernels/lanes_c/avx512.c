#include "search.h"
#ifdef SPRINT_X86
#include "x86.h"

#define LANES 64
#define VECTOR_CODE TARGET("avx512f,avx512bw")
typedef __m512i vector;

#define v_load(address) _mm512_loadu_si512((const void *)(address))
#define v_store(address, v) _mm512_storeu_si512((void *)(address), v)
#define v_all(value) _mm512_set1_epi8((char)(value))
#define v_add _mm512_add_epi8
#define v_subtract _mm512_sub_epi8
#define v_add_saturating _mm512_adds_epi8
#define v_max _mm512_max_epi8
#define v_greater(a, b) ((uint64_t)_mm512_cmpgt_epi8_mask(a, b))

ALWAYS_INLINE VECTOR_CODE vector v_look_up(const int8_t *table, vector letters) {
    vector low = _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)table));
    vector high = _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)table + 1));
    return _mm512_mask_blend_epi8(_mm512_cmpgt_epi8_mask(letters, v_all(15)),
                                  _mm512_shuffle_epi8(low, letters),
                                  _mm512_shuffle_epi8(high, letters));
}

#include "kernels.h"
const LaneKernels *avx512_kernels(void) { return cpu_has_avx512() ? &kernels : NULL; }
#else
const LaneKernels *avx512_kernels(void) { return NULL; }
#endif
