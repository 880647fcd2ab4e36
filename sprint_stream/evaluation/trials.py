"""What is trained on, and what is tested."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sprint_stream.sampling import (
    Pairs,
    contains,
    degrees,
    distinct_pairs,
    negatives_by_class,
    pair_classes,
    protein_folds,
)


@dataclass(frozen=True)
class Labelled:
    """Test pairs, whether each interacts, and each one's class from 1 to 3."""

    pairs: Pairs
    labels: NDArray[np.bool_]
    classes: NDArray[np.int8]

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls(
            np.concatenate([part.pairs for part in parts]),
            np.concatenate([part.labels for part in parts]),
            np.concatenate([part.classes for part in parts]),
        )


@dataclass(frozen=True)
class Trial:
    """One set of training pairs, and a test for each kind of negatives."""

    training: Pairs
    tests: dict[str, Labelled]


@dataclass(frozen=True)
class Drawing:
    """Which kinds of negatives to draw, and how many for each positive."""

    samplings: tuple[str, ...]
    ratio: float
    seed: int


def cross_validation(known: Pairs, proteins: int, folds: int, drawing: Drawing) -> Iterator[Trial]:
    for number, fold in enumerate(protein_folds(known, proteins, folds, drawing.seed)):
        training_degrees = degrees(fold.training, proteins)
        yield Trial(
            fold.training, _drawn_tests(fold.test, training_degrees, known, drawing, number)
        )


def given_trial(
    known: Pairs,
    proteins: int,
    pairs: Pairs,
    labels: NDArray[np.bool_],
    drawing: Drawing,
    keep_known: bool = False,
) -> Trial:
    """Tests the rows as they stand. A known pair among them is trained on only by request."""
    training = distinct_pairs(known if keep_known else known[~contains(pairs, known)])
    training_degrees = degrees(training, proteins)
    only_drawn = labels.all() and drawing.samplings
    tests = {} if only_drawn else {"given": _labelled(pairs, labels, training_degrees)}
    positives = distinct_pairs(pairs[labels])
    positives = positives[positives[:, 0] != positives[:, 1]]
    return Trial(training, tests | _drawn_tests(positives, training_degrees, known, drawing, 0))


def with_stated_classes(trial: Trial, classes: NDArray[np.int8]) -> Trial:
    """Takes a published split at its word, though proteins that are missing here change it."""
    if "given" not in trial.tests:
        return trial
    return replace(
        trial, tests=trial.tests | {"given": replace(trial.tests["given"], classes=classes)}
    )


def _drawn_tests(
    positives: Pairs,
    training_degrees: NDArray[np.int64],
    known: Pairs,
    drawing: Drawing,
    fold: int,
) -> dict[str, Labelled]:
    tests = {}
    for sampling in drawing.samplings:
        # A generator of its own keeps a test the same whichever others are drawn beside it.
        rng = np.random.default_rng([drawing.seed, fold, *sampling.encode()])
        negatives = negatives_by_class(
            positives, training_degrees, known, sampling, drawing.ratio, rng
        )
        pairs = np.concatenate([positives, negatives])
        tests[sampling] = _labelled(pairs, np.arange(len(pairs)) < len(positives), training_degrees)
    return tests


def _labelled(
    pairs: Pairs, labels: NDArray[np.bool_], training_degrees: NDArray[np.int64]
) -> Labelled:
    return Labelled(pairs, labels, pair_classes(pairs, training_degrees).astype(np.int8))
