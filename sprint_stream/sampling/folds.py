"""Cross-validation that holds out proteins as well as pairs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sprint_stream.sampling.pairs import Pairs, distinct_pairs


@dataclass(frozen=True)
class Fold:
    training: Pairs
    test: Pairs


def protein_folds(known: Pairs, proteins: int, folds: int, seed: int) -> Iterator[Fold]:
    """Deals the proteins of `known` into folds, and its pairs too.

    A fold holds out every pair of its proteins, which gives C2 and C3, and its own share of the
    other pairs, which gives C1. A self-interaction is never tested: no drawn negative is a protein
    with itself, so any predictor could tell it from them.
    """
    known = distinct_pairs(known)
    rng = np.random.default_rng(seed)
    members = np.unique(known)
    fold_of_protein = np.full(proteins, -1)
    fold_of_protein[members] = rng.permutation(len(members)) % folds
    fold_of_pair = rng.permutation(len(known)) % folds
    between_two = known[:, 0] != known[:, 1]
    for fold in range(folds):
        held_out = (fold_of_protein[known] == fold).any(axis=1)
        held_out |= (fold_of_pair == fold) & between_two
        yield Fold(training=known[~held_out], test=known[held_out & between_two])
