"""Held-out pairs and drawn negatives, for evaluation and for training alike.

Proteins are numbered from 0 in the order of their names, and pairs are arrays of shape (m, 2).
Every draw is seeded, and none depends on the order in which the pairs were given.
"""

from sprint_stream.sampling.folds import Fold, protein_folds
from sprint_stream.sampling.negatives import draw_negatives, negatives_by_class
from sprint_stream.sampling.pairs import (
    Pairs,
    contains,
    degrees,
    distinct_pairs,
    pair_classes,
    pair_keys,
)

__all__ = [
    "Fold",
    "Pairs",
    "contains",
    "degrees",
    "distinct_pairs",
    "draw_negatives",
    "negatives_by_class",
    "pair_classes",
    "pair_keys",
    "protein_folds",
]
