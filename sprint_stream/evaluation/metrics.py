"""ROC and precision-recall curves. Tied scores are one step, never ordered among themselves."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprint_stream.evaluation.results import Cutoff, Points

SPECIFICITIES = (0.9995, 0.999, 0.995, 0.99, 0.95)
MAX_POINTS = 200


@dataclass(frozen=True)
class Curve:
    """Counts of the pairs that reach each distinct score, from the highest score down."""

    scores: NDArray[np.float64]
    true_positives: NDArray[np.int64]
    false_positives: NDArray[np.int64]
    # For each pair, its label and the place of its score in `scores`.
    labels: NDArray[np.bool_]
    steps: NDArray[np.intp]

    @classmethod
    def of(cls, labels: ArrayLike, scores: ArrayLike) -> Self:
        """`labels` must hold both a positive and a negative."""
        positive = np.asarray(labels, bool)
        negated, steps = np.unique(-np.asarray(scores, np.float64), return_inverse=True)
        true, false = (
            np.bincount(steps[chosen], minlength=len(negated)).cumsum()
            for chosen in (positive, ~positive)
        )
        return cls(-negated, true, false, positive, steps)

    @property
    def positives(self) -> int:
        return int(self.true_positives[-1])

    @property
    def negatives(self) -> int:
        return int(self.false_positives[-1])

    @property
    def sensitivity(self) -> NDArray[np.float64]:
        return self.true_positives / self.positives

    @property
    def false_positive_rate(self) -> NDArray[np.float64]:
        return self.false_positives / self.negatives

    @property
    def precision(self) -> NDArray[np.float64]:
        return self.true_positives / (self.true_positives + self.false_positives)

    @property
    def auroc(self) -> float:
        """The chance that a positive outscores a negative, a tie counting half."""
        area = np.trapezoid(np.r_[0, self.true_positives], np.r_[0, self.false_positives])
        return float(area) / (self.positives * self.negatives)

    @property
    def aupr(self) -> float:
        """Average precision. A trapezoid would flatter the long step of the scores tied at zero."""
        gained = np.diff(self.true_positives, prepend=0)
        return float(np.sum(gained * self.precision)) / self.positives

    def cutoff(self, specificity: float) -> Cutoff:
        """The most sensitive cut-off that has at least this specificity, at its highest score."""
        # Rounding first keeps 1000 * (1 - 0.9) from falling just short of 100.
        allowed = int(round(self.negatives * (1 - specificity), 6))
        within = self.true_positives[self.false_positives <= allowed]
        found = int(within.max(initial=0))
        if found == 0:
            return Cutoff(specificity, None, 0.0, None, 0.0, 0)
        step = int(np.argmax(within))
        false = int(self.false_positives[step])
        return Cutoff(
            specificity,
            score=float(self.scores[step]),
            sensitivity=found / self.positives,
            precision=found / (found + false),
            f1=2 * found / (found + false + self.positives),
            false_positives=false,
        )

    def roc_points(self) -> Points:
        return _thinned(np.r_[0, self.false_positive_rate], np.r_[0, self.sensitivity])

    def precision_recall_points(self) -> Points:
        """The corners of the staircase whose area is `aupr`."""
        gains = np.diff(self.true_positives, prepend=0) > 0
        recall, precision = self.sensitivity[gains], self.precision[gains]
        return _thinned(np.r_[0, recall.repeat(2)[:-1]], precision.repeat(2))


def _thinned(x: NDArray[np.float64], y: NDArray[np.float64]) -> Points:
    """At most MAX_POINTS points, evenly spread along the line. Long steps keep both their ends."""
    if len(x) > MAX_POINTS:
        distance = np.r_[0, np.hypot(np.diff(x), np.diff(y)).cumsum()]
        after = np.searchsorted(distance, np.linspace(0, distance[-1], MAX_POINTS // 2)[1:-1])
        kept = np.unique(np.r_[0, np.maximum(after - 1, 0), after, len(x) - 1])
        x, y = x[kept], y[kept]
    return tuple(zip(x.round(5).tolist(), y.round(5).tolist(), strict=True))
