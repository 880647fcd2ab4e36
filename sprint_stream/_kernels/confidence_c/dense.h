/* The two dense loops of the learned ranker. Arrays are C-contiguous. */

#include <stddef.h>
#include <stdint.h>

#define MOST_FEATURES 64

/* out[i] = left[a[i]] . right[b[i]], for rows of `axes` items whose sums fit 32 bits. */
void dense_dot_rows(const int16_t *left, const int16_t *right, ptrdiff_t axes, const int64_t *a,
                    const int64_t *b, ptrdiff_t pairs, float *out);

/* out = votes @ max(weights @ table + biases, 0), for a table of features x pairs. */
void dense_perceptron(const float *table, ptrdiff_t features, ptrdiff_t pairs, const float *weights,
                      const float *biases, const float *votes, ptrdiff_t units, double *out);
