"""Weighs the features of a pair against each other, quickly enough to see every pair."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels import confidence as kernel

_UNITS = 16
_STEPS = 80
# The weights' penalty against the loss of all examples together, so few examples get a plain model.
_PENALTY = 30.0


@dataclass(frozen=True)
class Perceptron:
    """One layer of rectified units. Its output is the log-odds among its training examples."""

    weights: NDArray[np.float32]
    biases: NDArray[np.float32]
    votes: NDArray[np.float32]

    def __call__(self, features: NDArray[np.float32]) -> NDArray[np.float64]:
        """`features` has a column for each pair."""
        out = np.empty(features.shape[1])
        features = np.ascontiguousarray(features)
        kernel.run_perceptron(features, self.weights, self.biases, self.votes, out)
        return out

    @classmethod
    def linear(cls, slopes: NDArray[np.float64], intercept: float) -> Self:
        """Any x is max(x, 0) - max(-x, 0)."""
        signs = np.array([1, -1], np.float32)
        return cls(np.outer(signs, slopes.astype(np.float32)), signs * np.float32(intercept), signs)

    @classmethod
    def mean_of(cls, members: Sequence[Self]) -> Self:
        return cls(
            np.concatenate([member.weights for member in members]),
            np.concatenate([member.biases for member in members]),
            np.concatenate([member.votes for member in members]) / np.float32(len(members)),
        )


def fit_perceptron(
    features: NDArray[np.float32], labels: NDArray[np.bool_], seed: int
) -> Perceptron:
    # Not at the top: a model is used without scikit-learn.
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPClassifier

    centres, scales = features.mean(axis=1), features.std(axis=1) + np.float32(1e-3)
    examples = np.subtract(features.T, centres, order="C")
    examples /= scales
    learner = MLPClassifier(
        (_UNITS,), solver="lbfgs", alpha=_PENALTY, max_iter=_STEPS, random_state=seed
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        learner.fit(examples, labels)

    weights = learner.coefs_[0].T / scales
    biases = learner.intercepts_[0] - weights @ centres
    # A last unit that is always 1 carries the output's bias.
    return Perceptron(
        np.ascontiguousarray(np.vstack([weights, np.zeros_like(scales)]), np.float32),
        np.append(biases, 1).astype(np.float32),
        np.append(learner.coefs_[1], learner.intercepts_[1]).astype(np.float32),
    )
