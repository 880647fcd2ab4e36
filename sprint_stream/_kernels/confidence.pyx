"""The inner loops of the learned ranker. Each fills one value for each pair `(a[i], b[i])`.

Evidence is summed in integers, and the perceptron adds its terms in one fixed order. So a pair's
value does not depend on which other pairs are in the call, or on which protein comes first.
"""

from libc.math cimport exp
from libc.stdint cimport int16_t, int32_t, int64_t

cdef enum:
    # Pairs that go through the perceptron side by side, one to a vector lane.
    LANES = 32
    MOST_UNITS = 256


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
    cdef Py_ssize_t pair, axis
    cdef const int16_t* one
    cdef const int16_t* other
    cdef int32_t total
    with nogil:
        for pair in range(a.shape[0]):
            one, other, total = &left[a[pair], 0], &right[b[pair], 0], 0
            for axis in range(left.shape[1]):
                total += one[axis] * other[axis]
            out[pair] = <float>total


def run_perceptron(
    const float[:, ::1] features,
    const float[:, ::1] weights,
    const float[::1] biases,
    const float[::1] votes,
    double[::1] out,
):
    """`votes @ max(weights @ features + biases, 0)`, with a column of features for each pair."""
    if features.shape[0] > MOST_UNITS or features.shape[0] != weights.shape[1]:
        raise ValueError("the weights do not fit the features")
    cdef float inputs[MOST_UNITS][LANES]
    cdef float unit_sums[LANES]
    cdef float totals[LANES]
    cdef float weight
    cdef Py_ssize_t group, first, count, feature, unit, lane
    with nogil:
        for group in range((out.shape[0] + LANES - 1) // LANES):
            first = group * LANES
            count = min(<Py_ssize_t>LANES, out.shape[0] - first)
            for feature in range(features.shape[0]):
                for lane in range(count):
                    inputs[feature][lane] = features[feature, first + lane]
                for lane in range(count, LANES):
                    inputs[feature][lane] = 0
            for lane in range(LANES):
                totals[lane] = 0
            for unit in range(weights.shape[0]):
                for lane in range(LANES):
                    unit_sums[lane] = biases[unit]
                for feature in range(features.shape[0]):
                    weight = weights[unit, feature]
                    for lane in range(LANES):
                        unit_sums[lane] += weight * inputs[feature][lane]
                for lane in range(LANES):
                    unit_sums[lane] = unit_sums[lane] if unit_sums[lane] > 0 else 0
                for lane in range(LANES):
                    totals[lane] += votes[unit] * unit_sums[lane]
            for lane in range(count):
                out[first + lane] = totals[lane]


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
