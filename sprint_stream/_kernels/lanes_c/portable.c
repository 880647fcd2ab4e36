/* 16 lanes, on whatever every processor of the platform has. */
#include "search.h"

#define LANES 16

#if defined(SPRINT_X86) /* SSE4.1, which NumPy needs too */
#include "x86.h"

#define VECTOR_CODE TARGET("sse4.1")
typedef __m128i vector;

#define v_load(address) _mm_loadu_si128((const vector *)(address))
#define v_store(address, v) _mm_storeu_si128((vector *)(address), v)
#define v_all(value) _mm_set1_epi8((char)(value))
#define v_add _mm_add_epi8
#define v_subtract _mm_sub_epi8
#define v_add_saturating _mm_adds_epi8
#define v_max _mm_max_epi8
#define v_greater(a, b) ((uint64_t)_mm_movemask_epi8(_mm_cmpgt_epi8(a, b)))

ALWAYS_INLINE VECTOR_CODE vector v_look_up(const int8_t *table, vector letters) {
    return _mm_blendv_epi8(_mm_shuffle_epi8(v_load(table), letters),
                           _mm_shuffle_epi8(v_load(table + 16), letters),
                           _mm_cmpgt_epi8(letters, v_all(15)));
}

#elif defined(__aarch64__) || defined(_M_ARM64)
#include <arm_neon.h>

#define VECTOR_CODE
typedef int8x16_t vector;

#define v_load(address) vld1q_s8((const int8_t *)(address))
#define v_store(address, v) vst1q_s8((int8_t *)(address), v)
#define v_all(value) vdupq_n_s8((int8_t)(value))
#define v_add vaddq_s8
#define v_subtract vsubq_s8
#define v_add_saturating vqaddq_s8
#define v_max vmaxq_s8

ALWAYS_INLINE uint64_t v_greater(vector a, vector b) {
    static const uint8_t places[16] = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    uint8x16_t bits = vandq_u8(vcgtq_s8(a, b), vld1q_u8(places));
    return vaddv_u8(vget_low_u8(bits)) | (uint64_t)vaddv_u8(vget_high_u8(bits)) << 8;
}

ALWAYS_INLINE vector v_look_up(const int8_t *table, vector letters) {
    int8x16x2_t halves = {{v_load(table), v_load(table + 16)}};
    return vqtbl2q_s8(halves, vreinterpretq_u8_s8(letters));
}

#else /* plain C, which the compiler vectorises as it can */
#include <string.h>

#define VECTOR_CODE
typedef struct {
    int8_t lane[LANES];
} vector;

#define BY_LANE(expression)                                             \
    vector result;                                                      \
    for (int i = 0; i < LANES; i++) result.lane[i] = (int8_t)(expression); \
    return result

static inline int saturated(int sum) { return sum < -128 ? -128 : sum > 127 ? 127 : sum; }
static inline vector v_load(const void *address) { BY_LANE(((const int8_t *)address)[i]); }
static inline void v_store(void *address, vector v) { memcpy(address, &v, sizeof v); }
static inline vector v_all(int value) { BY_LANE(value); }
static inline vector v_add(vector a, vector b) { BY_LANE(a.lane[i] + b.lane[i]); }
static inline vector v_subtract(vector a, vector b) { BY_LANE(a.lane[i] - b.lane[i]); }
static inline vector v_add_saturating(vector a, vector b) {
    BY_LANE(saturated(a.lane[i] + b.lane[i]));
}
static inline vector v_max(vector a, vector b) {
    BY_LANE(a.lane[i] > b.lane[i] ? a.lane[i] : b.lane[i]);
}
static inline vector v_look_up(const int8_t *table, vector letters) {
    BY_LANE(table[letters.lane[i]]);
}
static inline uint64_t v_greater(vector a, vector b) {
    uint64_t bits = 0;
    for (int i = 0; i < LANES; i++) bits |= (uint64_t)(a.lane[i] > b.lane[i]) << i;
    return bits;
}
#endif

#include "kernels.h"
const LaneKernels *portable_kernels(void) { return &kernels; }
