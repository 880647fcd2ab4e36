"""95% intervals that allow for pairs sharing proteins.

Pairs of one protein are easy or hard together, so an interval that takes pairs as independent is
too narrow. Each pair's influence on an area is the derivative of that area by the pair's weight
(for AUROC, these are DeLong's placements). The variance is the sum of the products of the
influences of every two pairs that share a protein. No resampling is needed, and so no seed.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sprint_stream.evaluation.metrics import Curve
from sprint_stream.sampling import Pairs, pair_keys

Z = 1.959964


def auroc_interval(curve: Curve, pairs: Pairs) -> tuple[float, float]:
    area = curve.auroc
    beaten_by_positive = 1 - _midpoints(curve.false_positive_rate)
    beating_negative = _midpoints(curve.sensitivity)
    of_positive = (beaten_by_positive - area) / curve.positives
    of_negative = (beating_negative - area) / curve.negatives
    return _interval(area, of_positive, of_negative, curve, pairs)


def aupr_interval(curve: Curve, pairs: Pairs) -> tuple[float, float]:
    area, precision = curve.aupr, curve.precision
    # A pair changes the precision at its own score and at every lower one.
    weight = np.diff(curve.sensitivity, prepend=0) / (curve.true_positives + curve.false_positives)
    of_positive = (precision - area) / curve.positives + _tail_sums(weight * (1 - precision))
    of_negative = -_tail_sums(weight * precision)
    return _interval(area, of_positive, of_negative, curve, pairs)


def wilson_interval(successes: int, trials: int) -> tuple[float, float]:
    centre = successes + Z**2 / 2
    spread = Z * math.sqrt(successes * (trials - successes) / trials + Z**2 / 4)
    low, high = (centre - spread) / (trials + Z**2), (centre + spread) / (trials + Z**2)
    return (low if successes else 0.0), (high if successes < trials else 1.0)


def _interval(
    area: float,
    of_positive: NDArray[np.float64],
    of_negative: NDArray[np.float64],
    curve: Curve,
    pairs: Pairs,
) -> tuple[float, float]:
    if not 0 < area < 1:
        # A perfect ranking shows no variance, however few the pairs are.
        trials = min(curve.positives, curve.negatives)
        return wilson_interval(round(area) * trials, trials)
    influence = np.where(curve.labels, of_positive[curve.steps], of_negative[curve.steps])
    # On the logit scale, the interval cannot leave 0 to 1.
    factor = math.exp(Z * math.sqrt(_variance(influence, pairs)) / (area * (1 - area)))
    return area / (area + (1 - area) * factor), area / (area + (1 - area) / factor)


def _variance(influence: NDArray[np.float64], pairs: Pairs) -> float:
    first, second = pairs.T
    two = first != second
    by_protein = np.bincount(np.r_[first, second[two]], np.r_[influence, influence[two]])
    # A pair may be tested in several folds. Its tests share two proteins, and count only once.
    _, distinct = np.unique(pair_keys(pairs[two]), return_inverse=True)
    by_pair = np.bincount(distinct, influence[two])
    shared = np.sum(by_protein**2) - np.sum(by_pair**2)
    return float(max(shared, np.sum(influence**2)))


def _midpoints(rates: NDArray[np.float64]) -> NDArray[np.float64]:
    return rates - np.diff(rates, prepend=0) / 2


def _tail_sums(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return values[::-1].cumsum()[::-1]
