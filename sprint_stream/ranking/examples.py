"""Training examples. Each gets its features from a network that does not hold the pair itself."""

from dataclasses import dataclass, fields
from itertools import islice
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.resources import Resources
from sprint_stream.ranking.algebra import Floats, adjacency
from sprint_stream.ranking.calibration import C3, classes_of
from sprint_stream.ranking.embeddings import fit_embeddings
from sprint_stream.ranking.evidence import Evidence
from sprint_stream.ranking.homology import Relatives
from sprint_stream.sampling import Fold, Pairs, negatives_by_class, pair_classes, protein_folds
from sprint_stream.scoring import Network, Similarity, score_pairs

# What an example is: a held-out known pair, or a negative that is matched by degree or random.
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
    # A number that depends on the pair alone.
    tags: NDArray[np.int32]
    classes: NDArray[np.int8]
    roles: NDArray[np.int8]
    # For C3 only.
    sprint_scores: NDArray[np.float64]

    def where(self, chosen: NDArray[np.bool_]) -> Self:
        return type(self)(*(getattr(self, field.name)[..., chosen] for field in fields(self)))

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        names = [field.name for field in fields(cls)]
        return cls(*(np.concatenate([getattr(x, name) for x in parts], axis=-1) for name in names))


def inner_folds(known: Pairs, proteins: int) -> list[Fold]:
    """A large network gives enough examples from a few of its folds."""
    count = max(_LEAST_FOLDS, -(-_PAIRS_WANTED * 3 // len(known)))
    folds = protein_folds(known, proteins, _FOLDS, seed=0)
    # If one protein is in nearly all pairs, the fold that holds it out has nothing to learn from.
    return list(islice((fold for fold in folds if 10 * len(fold.training) > len(known)), count))


def held_out_examples(
    fold: Fold,
    seed: int,
    similarity: Similarity,
    relatives: Relatives,
    descriptors: Floats,
    resources: Resources,
) -> Examples:
    lengths, known = similarity.lengths, np.concatenate([fold.training, fold.test])
    embeddings = fit_embeddings(descriptors, adjacency(fold.training, len(lengths)), known.ravel())
    evidence = Evidence(fold.training, lengths, relatives, embeddings)
    rng = np.random.default_rng(seed)
    shuffled = rng.permutation(fold.test)
    classes = pair_classes(shuffled, evidence.degrees)
    positives = np.concatenate([shuffled[classes == x][:_MOST_OF_A_CLASS] for x in (1, 2, 3)])
    groups = {
        KNOWN: positives,
        MATCHED: negatives_by_class(positives, evidence.degrees, known, "degree", 1, rng),
        RANDOM: negatives_by_class(positives, evidence.degrees, known, "random", RANDOM_RATIO, rng),
    }
    pairs = np.sort(np.concatenate(list(groups.values())))
    roles = np.concatenate([np.full(len(x), role, np.int8) for role, x in groups.items()])
    order = np.argsort(pairs[:, 0], kind="stable")
    a, b = pairs[order, 0], pairs[order, 1]
    classes = classes_of(a, b, evidence.degrees)
    scores, network = np.zeros(len(a)), Network(fold.training, len(lengths))
    scores[classes == C3] = score_pairs(similarity, network, pairs[order][classes == C3], resources)
    tags = (a + b).astype(np.int32)
    return Examples(evidence.features(a, b), tags, classes.astype(np.int8), roles[order], scores)
