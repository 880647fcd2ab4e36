"""Weighs the features of a pair against each other, quickly enough to see every pair."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels import confidence as kernel

_UNITS = 24
_STEPS = 3000
_MOST_EPOCHS = 60
_BATCH = 512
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
    def mean_of(cls, members: Sequence[Self]) -> Self:
        return cls(
            np.concatenate([member.weights for member in members]),
            np.concatenate([member.biases for member in members]),
            np.concatenate([member.votes for member in members]) / np.float32(len(members)),
        )


def fit_perceptron(
    features: NDArray[np.float32], labels: NDArray[np.bool_], seed: int
) -> Perceptron:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPClassifier

    centres, scales = features.mean(axis=1), features.std(axis=1) + np.float32(1e-3)
    examples = np.subtract(features.T, centres, order="C")
    examples /= scales
    batch = min(_BATCH, -(-len(labels) // 10))
    epochs = min(_MOST_EPOCHS, -(-_STEPS * batch // len(labels)))
    learner = MLPClassifier(
        (_UNITS,),
        alpha=_PENALTY * batch / len(labels),
        batch_size=batch,
        learning_rate_init=0.003,
        max_iter=epochs,
        n_iter_no_change=epochs,
        random_state=seed,
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        # scikit-learn answers Ctrl-C with a warning and a half-trained model.
        warnings.filterwarnings("error", "Training interrupted")
        try:
            learner.fit(examples, labels)
        except UserWarning as warning:
            raise warning.__context__ or warning from None

    weights = learner.coefs_[0].T / scales
    biases = learner.intercepts_[0] - weights @ centres
    # A last unit that is always 1 carries the output's bias.
    return Perceptron(
        np.ascontiguousarray(np.vstack([weights, np.zeros_like(scales)]), np.float32),
        np.append(biases, 1).astype(np.float32),
        np.append(learner.coefs_[1], learner.intercepts_[1]).astype(np.float32),
    )
