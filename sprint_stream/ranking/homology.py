"""Each protein's closest relatives, read from the similarity matrix S."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.resources import MB
from sprint_stream.ranking.algebra import Floats, Sparse, whole_matrix
from sprint_stream.scoring import Similarity

RELATIVES = 24
# The weight of a relative that is beyond doubt.
CERTAIN = 255
# The strength that gets half of that weight. Most chance matches have a tenth of it or less.
_HALF_CERTAIN = 100
_FAMILY_AXES = 100
# A protein's own weight in the mean of its family.
_OWN_WEIGHT = 0.05
_READ_BYTES = 16 * MB


@dataclass(frozen=True)
class Relatives:
    """A row for each protein, the closest relative first. Unused places have the weight zero."""

    proteins: NDArray[np.int32]
    weights: NDArray[np.uint8]

    def matrix(self) -> Sparse:
        rows, places = np.nonzero(self.weights)
        columns, weights = self.proteins[rows, places], self.weights[rows, places]
        return whole_matrix(rows, columns, weights, len(self.weights))


def find_relatives(similarity: Similarity) -> Relatives:
    shape = (similarity.proteins, RELATIVES)
    relatives = Relatives(np.zeros(shape, np.int32), np.zeros(shape, np.uint8))
    for start, stop in similarity.ranges(_READ_BYTES):
        rows = similarity.rows(start, stop)
        for protein, entries in enumerate(np.split(rows.entries, rows.offsets[1:-1]), start):
            others = entries[entries["protein"] != protein]
            lengths = similarity.lengths[others["protein"]] * float(similarity.lengths[protein])
            # Long proteins match by chance more often.
            strength = others["s"] / np.sqrt(np.sqrt(lengths))
            closest = np.argsort(-strength, kind="stable")[:RELATIVES]
            kept = np.maximum(strength[closest], 0)
            relatives.proteins[protein, : len(kept)] = others["protein"][closest]
            relatives.weights[protein, : len(kept)] = np.ceil(
                CERTAIN * kept / (kept + _HALF_CERTAIN)
            )
    return relatives


def with_family(descriptors: Floats, relatives: Relatives) -> Floats:
    """The descriptors, and their leading components averaged over each protein's relatives."""
    axes = np.linalg.eigh(descriptors.T @ descriptors).eigenvectors[:, -_FAMILY_AXES:]
    components = descriptors @ axes
    weights = (relatives.matrix().astype(np.float32) / np.float32(CERTAIN)).power(2)
    totals = _OWN_WEIGHT + weights.sum(axis=1)[:, None]
    means = (_OWN_WEIGHT * components + weights @ components) / totals
    return np.hstack([descriptors, means], dtype=np.float32)
