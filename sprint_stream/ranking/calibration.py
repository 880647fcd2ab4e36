"""Maps the perceptron's output to a likelihood ratio: a rising broken line for each class."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels import confidence as kernel
from sprint_stream.ranking.logistic import fit_logistic

CLASSES = ("C1", "C2", "C3", "self")
C3, SELF = CLASSES.index("C3"), CLASSES.index("self")

# Outputs are log-odds among balanced examples, so the same knots suit all data.
_KNOTS = np.array([-4.0, -1.5, 0.0, 1.5, 3.0, 5.0, 8.0])
# Above zero, so that calibration never ties or reorders the pairs of a class.
_LEAST_SLOPE = 0.02
# Against the loss summed over pairs: a line bends, or rises at all, only as far as they demand.
_STIFFNESS, _CAUTION = 4.0, 0.2


@dataclass(frozen=True)
class Calibration:
    """For each class, the log of the likelihood ratio at each knot."""

    knots: NDArray[np.float64]
    heights: NDArray[np.float64]

    def log_ratios(
        self, outputs: NDArray[np.float64], classes: NDArray[np.int64]
    ) -> NDArray[np.float64]:
        values = outputs.copy()
        kernel.calibrate(values, classes, self.knots, self.heights)
        return values


def classes_of(
    a: NDArray[np.int64], b: NDArray[np.int64], degrees: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Places in CLASSES."""
    return np.where(a == b, SELF, (degrees[a] == 0).astype(np.int64) + (degrees[b] == 0))


def log_odds(probability: float) -> float:
    return math.log(probability / (1 - probability))


def fit_calibration(
    outputs: NDArray[np.float64], labels: NDArray[np.bool_], classes: NDArray[np.int64]
) -> Calibration:
    """From held-out known pairs and pairs drawn at random, in any proportion."""
    lines = [_fit_line(outputs[classes == x], labels[classes == x]) for x in range(len(CLASSES))]
    return Calibration(np.tile(_KNOTS, (len(CLASSES), 1)), np.array(lines))


def _fit_line(outputs: NDArray[np.float64], labels: NDArray[np.bool_]) -> NDArray[np.float64]:
    if labels.all() or not labels.any():
        return np.asarray(_LEAST_SLOPE * _KNOTS)
    each = np.eye(len(_KNOTS) - 1)
    bends = np.diff(each, axis=0)
    slopes, intercept = fit_logistic(
        _segments(outputs),
        labels,
        prior=np.zeros(len(each)),
        penalty=_STIFFNESS * bends.T @ bends + _CAUTION * each,
        least=_LEAST_SLOPE,
    )
    return _segments(_KNOTS) @ slopes + intercept - log_odds(float(labels.mean()))


def _segments(outputs: NDArray[np.float64]) -> NDArray[np.float64]:
    """How far each output goes from zero along each segment of the line."""
    lows, highs = np.r_[-np.inf, _KNOTS[1:-1]], np.r_[_KNOTS[1:-1], np.inf]
    along: NDArray[np.float64] = np.clip(outputs[:, None], lows, highs) - np.clip(0, lows, highs)
    return along
