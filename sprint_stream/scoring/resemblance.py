"""One protein's pieces, with their places. The cache holds only their sums."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.external_sort import sort_order
from sprint_stream.core.progress import ProgressCallback
from sprint_stream.core.resources import Resources
from sprint_stream.indexing import HspIndex
from sprint_stream.scoring.pieces import Cutter, Hsps
from sprint_stream.scoring.similarity import Similarity, reported_hsps

PLACED_PIECE = np.dtype(
    [("protein", "<u4"), ("here", "<u4"), ("there", "<u4"), ("s", "<i4"), ("l", "<i4")]
)


@dataclass(frozen=True)
class Resemblance:
    """What `protein` resembles, itself included."""

    protein: int
    # Sorted by the protein that they lead to, then by position.
    pieces: NDArray[Any]
    # The proteins that it has an HSP with, dropped or not.
    uncut: NDArray[np.bool_]

    def sums(self, terms: NDArray[Any]) -> NDArray[np.float64]:
        """Adds up a number for each piece, by the protein that the piece leads to."""
        return np.bincount(self.pieces["protein"], terms, len(self.uncut)).astype(np.float64)


def find_resemblances(
    index: HspIndex,
    similarity: Similarity,
    proteins: Sequence[int],
    resources: Resources,
    progress: ProgressCallback,
) -> list[Resemblance]:
    """Takes one pass over the shards."""
    cutter, marked = Cutter.of(index), similarity.mark(index.residues().copy())
    found = {protein: [np.empty(0, PLACED_PIECE)] for protein in proteins}
    uncut = {protein: np.zeros(similarity.proteins, np.bool_) for protein in proteins}
    stored = reported_hsps(index, "Finding similar stretches", resources.threads, progress)
    for hsps in chain([cutter.self_hsps(np.unique(proteins))], stored):
        for protein in found:
            own = _with_a_side_in(hsps, int(index.starts[protein]), int(index.lengths[protein]))
            uncut[protein][index.owners(np.append(own["a"], own["b"]))] = True
            for pieces, places in cutter.cut([own], marked):
                placed = np.empty(len(pieces), PLACED_PIECE)
                placed[["protein", "s", "l"]] = pieces[["protein", "s", "l"]]
                placed[["here", "there"]] = places
                found[protein].append(placed.compress(pieces["row"] == protein))

    def resemblance(protein: int) -> Resemblance:
        pieces = np.concatenate(found[protein])
        order = sort_order(pieces, ["protein", "here", "there", "l"])
        return Resemblance(protein, pieces.take(order), uncut[protein])

    return [resemblance(protein) for protein in proteins]


def _with_a_side_in(hsps: Hsps, start: int, length: int) -> Hsps:
    # Positions are unsigned, so those before the start wrap round and are too large as well.
    return hsps.compress((hsps["a"] - start < length) | (hsps["b"] - start < length))
