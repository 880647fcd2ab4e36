"""The inner loops of the learned ranker. Each fills one value for each pair `(a[i], b[i])`.

Evidence is summed in integers, and the perceptron adds its terms in one fixed order. So a pair's
value does not depend on which other pairs are in the call, or on which protein comes first.
"""

from libc.math cimport exp
from libc.stdint cimport int16_t, int32_t, int64_t


cdef extern from "confidence_c/dense.h" nogil:
    enum: MOST_FEATURES
    void dense_dot_rows(
        const int16_t* left, const int16_t* right, Py_ssize_t axes,
        const int64_t* a, const int64_t* b, Py_ssize_t pairs, float* out,
    )
    void dense_perceptron(
        const float* table, Py_ssize_t features, Py_ssize_t pairs, const float* weights,
        const float* biases, const float* votes, Py_ssize_t units, double* out,
    )


cdef struct Sparse:
    const int32_t* offsets
    const int32_t* columns
    const int32_t* weights


cdef Sparse sparse(matrix) except *:
    """Points into a CSR matrix of int32, which the caller keeps alive."""
    cdef const int32_t[::1] offsets = matrix.indptr, columns = matrix.indices, weights = matrix.data
    return Sparse(&offsets[0], &columns[0], &weights[0])


cdef void spread(
    Sparse first, Sparse middle, Py_ssize_t row, int64_t sign, int64_t* reached
) noexcept nogil:
    """Adds `sign` times one row of `first @ middle` to `reached`."""
    cdef Py_ssize_t step, next_step, via
    cdef int64_t weight
    for step in range(first.offsets[row], first.offsets[row + 1]):
        via = first.columns[step]
        weight = sign * first.weights[step]
        for next_step in range(middle.offsets[via], middle.offsets[via + 1]):
            reached[middle.columns[next_step]] += weight * middle.weights[next_step]


def sum_paths(
    first,
    middle,
    last,
    const int64_t[::1] a,
    const int64_t[::1] b,
    int64_t[::1] reached,
    float[::1] out,
):
    """Cells of `first @ middle @ last.T`, or of `first @ middle` if `last` is None.

    `reached` is a zero for each protein, and is left so. Equal `a` should stand together.
    """
    cdef bint two_steps = last is None
    cdef Sparse one = sparse(first), two = sparse(middle)
    cdef Sparse three = one if two_steps else sparse(last)
    cdef Py_ssize_t pair, step, pairs = a.shape[0]
    cdef int64_t total
    with nogil:
        for pair in range(pairs):
            if pair == 0 or a[pair] != a[pair - 1]:
                spread(one, two, a[pair], 1, &reached[0])
            if two_steps:
                total = reached[b[pair]]
            else:
                total = 0
                for step in range(three.offsets[b[pair]], three.offsets[b[pair] + 1]):
                    total += three.weights[step] * reached[three.columns[step]]
            out[pair] = <float>total
            if pair == pairs - 1 or a[pair] != a[pair + 1]:
                spread(one, two, a[pair], -1, &reached[0])


def dot_rows(
    const int16_t[:, ::1] left,
    const int16_t[:, ::1] right,
    const int64_t[::1] a,
    const int64_t[::1] b,
    float[::1] out,
):
    """Cells of `left @ right.T`. The rows must be short enough for sums to fit 32 bits."""
    with nogil:
        dense_dot_rows(&left[0, 0], &right[0, 0], left.shape[1], &a[0], &b[0], a.shape[0], &out[0])


def run_perceptron(
    const float[:, ::1] features,
    const float[:, ::1] weights,
    const float[::1] biases,
    const float[::1] votes,
    double[::1] out,
):
    """`votes @ max(weights @ features + biases, 0)`, with a column of features for each pair."""
    if features.shape[0] > MOST_FEATURES or features.shape[0] != weights.shape[1]:
        raise ValueError("the weights do not fit the features")
    with nogil:
        dense_perceptron(
            &features[0, 0], features.shape[0], features.shape[1], &weights[0, 0],
            &biases[0], &votes[0], weights.shape[0], &out[0],
        )


def calibrate(
    double[::1] values,
    const int64_t[::1] classes,
    const double[:, ::1] knots,
    const double[:, ::1] heights,
):
    """Maps each value through the broken line of its class, which is extended at both ends."""
    cdef Py_ssize_t pair, knot, left
    cdef const double* x
    cdef const double* y
    with nogil:
        for pair in range(values.shape[0]):
            x, y, left = &knots[classes[pair], 0], &heights[classes[pair], 0], 0
            for knot in range(1, knots.shape[1] - 1):
                left += values[pair] >= x[knot]
            values[pair] = y[left] + (values[pair] - x[left]) * (
                (y[left + 1] - y[left]) / (x[left + 1] - x[left])
            )


def to_probabilities(double[::1] log_odds):
    """In place. NumPy's `exp` rounds differently from one instruction set to the next."""
    cdef Py_ssize_t pair
    with nogil:
        for pair in range(log_odds.shape[0]):
            log_odds[pair] = 1 / (1 + exp(-max(log_odds[pair], -700.0)))
