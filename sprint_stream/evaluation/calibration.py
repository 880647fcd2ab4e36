"""Whether a confidence means what it says."""

import numpy as np
from numpy.typing import NDArray

from sprint_stream.evaluation.intervals import wilson_interval
from sprint_stream.evaluation.results import CalibrationBin

# Few pairs interact, so most confidences are small and the bins are narrow there.
BIN_EDGES = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 0.5, 0.7, 0.9)


def calibration_bins(
    labels: NDArray[np.bool_], confidences: NDArray[np.float64], prevalence: float
) -> tuple[CalibrationBin, ...]:
    """Mean confidence against the share of positives, if `prevalence` of all pairs interact.

    A test set is far richer in positives than that, so each negative stands for many.
    """
    positives = int(labels.sum())
    negative_weight = (1 - prevalence) / prevalence * positives / (len(labels) - positives)

    def reweighted(in_test: float) -> float:
        return in_test / (in_test + (1 - in_test) * negative_weight)

    weights = np.where(labels, 1.0, negative_weight)
    places = np.digitize(confidences, BIN_EDGES)
    bins = []
    for place in np.unique(places):
        inside = places == place
        found, pairs = int(labels[inside].sum()), int(inside.sum())
        low, high = wilson_interval(found, pairs)
        mean = float(np.average(confidences[inside], weights=weights[inside]))
        bins.append(
            CalibrationBin(
                mean, reweighted(found / pairs), reweighted(low), reweighted(high), pairs
            )
        )
    return tuple(bins)
