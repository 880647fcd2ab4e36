"""Maps the perceptron's output to a likelihood ratio: a rising broken line for each class."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from sprint_stream._kernels import confidence as kernel

CLASSES = ("C1", "C2", "C3", "self")
SELF = CLASSES.index("self")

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
    """Logistic regression on the slopes, with the share of positives as a fixed offset."""
    if labels.all() or not labels.any():
        return np.asarray(_LEAST_SLOPE * _KNOTS)
    design, offset = _segments(outputs), log_odds(float(labels.mean()))
    slopes = np.eye(design.shape[1])[1:]
    bends = np.diff(slopes, axis=0)
    penalty = _STIFFNESS * bends.T @ bends + _CAUTION * slopes.T @ slopes

    def loss(line: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        logits = design @ line + offset
        misfit = np.logaddexp(0, logits).sum() - logits[labels].sum()
        gradient = (special.expit(logits) - labels) @ design + penalty @ line
        return misfit + line @ penalty @ line / 2, gradient

    bounds = [(None, None)] + [(_LEAST_SLOPE, None)] * len(slopes)
    start = np.r_[0, np.ones(len(slopes))]
    best = optimize.minimize(loss, start, jac=True, bounds=bounds, method="L-BFGS-B")
    heights: NDArray[np.float64] = _segments(_KNOTS) @ best.x
    return heights


def _segments(outputs: NDArray[np.float64]) -> NDArray[np.float64]:
    """A column of ones, then how far each output goes from zero along each segment."""
    lows, highs = np.r_[-np.inf, _KNOTS[1:-1]], np.r_[_KNOTS[1:-1], np.inf]
    along = np.clip(outputs[:, None], lows, highs) - np.clip(0, lows, highs)
    return np.column_stack([np.ones(len(outputs)), along])
