#include "dense.h"

#include <string.h>

/* Where the loader can choose, it takes wider vectors. Each lane does the same steps in either. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define ANY_WIDTH __attribute__((target_clones("avx2", "default")))
#else
#define ANY_WIDTH
#endif

/* Pairs that go through the perceptron side by side, one to a lane. */
#define LANES 64

ANY_WIDTH void dense_dot_rows(const int16_t *left, const int16_t *right, ptrdiff_t axes,
                              const int64_t *a, const int64_t *b, ptrdiff_t pairs, float *out)
{
    for (ptrdiff_t pair = 0; pair < pairs; pair++) {
        const int16_t *one = left + a[pair] * axes, *other = right + b[pair] * axes;
        int32_t total = 0;
        for (ptrdiff_t axis = 0; axis < axes; axis++)
            total += one[axis] * other[axis];
        out[pair] = (float)total;
    }
}

ANY_WIDTH void dense_perceptron(const float *table, ptrdiff_t features, ptrdiff_t pairs,
                                const float *weights, const float *biases, const float *votes,
                                ptrdiff_t units, double *out)
{
    float tail[MOST_FEATURES * LANES] = {0};
    for (ptrdiff_t first = 0; first < pairs; first += LANES) {
        const float *inputs = table + first;
        ptrdiff_t stride = pairs, count = pairs - first < LANES ? pairs - first : LANES;
        if (count < LANES) {
            for (ptrdiff_t feature = 0; feature < features; feature++)
                memcpy(tail + feature * LANES, inputs + feature * pairs, count * sizeof(float));
            inputs = tail, stride = LANES;
        }
        float totals[LANES] = {0}, sums[LANES];
        for (ptrdiff_t unit = 0; unit < units; unit++) {
            for (int lane = 0; lane < LANES; lane++)
                sums[lane] = biases[unit];
            for (ptrdiff_t feature = 0; feature < features; feature++) {
                const float weight = weights[unit * features + feature];
                if (weight != 0)
                    for (int lane = 0; lane < LANES; lane++)
                        sums[lane] += weight * inputs[feature * stride + lane];
            }
            for (int lane = 0; lane < LANES; lane++)
                sums[lane] = sums[lane] > 0 ? sums[lane] : 0;
            for (int lane = 0; lane < LANES; lane++)
                totals[lane] += votes[unit] * sums[lane];
        }
        for (ptrdiff_t lane = 0; lane < count; lane++)
            out[first + lane] = totals[lane];
    }
}
