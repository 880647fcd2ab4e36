"""Training examples. Each gets its features from a network that does not hold the pair itself."""

from dataclasses import dataclass, fields
from itertools import islice
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sprint_stream.ranking.algebra import Floats, adjacency
from sprint_stream.ranking.bilinear import fit_embeddings
from sprint_stream.ranking.calibration import classes_of
from sprint_stream.ranking.evidence import Evidence
from sprint_stream.ranking.homology import Relatives
from sprint_stream.sampling import Fold, Pairs, negatives_by_class, pair_classes, protein_folds

# What an example is. Negatives that are matched by degree keep the perceptron from merely finding
# hubs. Those drawn at random are what a ranking of all pairs faces, so they also calibrate it.
KNOWN, MATCHED, RANDOM = range(3)
RANDOM_RATIO = 4

# A fold of eight leaves two thirds of the pairs, so its features look much like the final ones.
_FOLDS = 8
_LEAST_FOLDS = 3
_PAIRS_WANTED = 40_000
_MOST_OF_A_CLASS = 10_000


@dataclass(frozen=True)
class Examples:
    """The last axis of every array runs over the examples."""

    features: NDArray[np.float32]
    a: NDArray[np.int64]
    b: NDArray[np.int64]
    classes: NDArray[np.int64]
    roles: NDArray[np.int8]

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        names = [field.name for field in fields(cls)]
        return cls(*(np.concatenate([getattr(x, name) for x in parts], axis=-1) for name in names))


def inner_folds(known: Pairs, proteins: int) -> list[Fold]:
    """A large network gives enough examples from a few of its folds."""
    count = max(_LEAST_FOLDS, -(-_PAIRS_WANTED * 3 // len(known)))
    return list(islice(protein_folds(known, proteins, _FOLDS, seed=0), count))


def held_out_examples(
    fold: Fold, lengths: NDArray[np.int64], relatives: Relatives, descriptors: Floats, seed: int
) -> Examples:
    embeddings = fit_embeddings(descriptors, adjacency(fold.training, len(lengths)))
    evidence = Evidence(fold.training, lengths, relatives, *embeddings)
    rng = np.random.default_rng(seed)
    shuffled = rng.permutation(fold.test)
    classes = pair_classes(shuffled, evidence.degrees)
    positives = np.concatenate([shuffled[classes == x][:_MOST_OF_A_CLASS] for x in (1, 2, 3)])
    known = np.concatenate([fold.training, fold.test])
    groups = {
        KNOWN: positives,
        MATCHED: negatives_by_class(positives, evidence.degrees, known, "degree", 1, rng),
        RANDOM: negatives_by_class(positives, evidence.degrees, known, "random", RANDOM_RATIO, rng),
    }
    pairs = np.sort(np.concatenate(list(groups.values())))
    roles = np.concatenate([np.full(len(x), role, np.int8) for role, x in groups.items()])
    order = np.argsort(pairs[:, 0], kind="stable")
    a, b = pairs[order, 0], pairs[order, 1]
    return Examples(evidence.features(a, b), a, b, classes_of(a, b, evidence.degrees), roles[order])
