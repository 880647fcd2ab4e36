"""What tiles and single pairs share: the diagonal's rule, and the limit of exact sums."""

import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels.tiles import TILE_ROWS
from sprint_stream.scoring.network import Network
from sprint_stream.scoring.pieces import too_much_evidence
from sprint_stream.scoring.similarity import Similarity
from sprint_stream.scoring.sparse import SparseRows

# Where a row of S·A and one of L·A meet a protein.
SUMS = np.dtype([("s", "f8"), ("l", "f8")])
# Doubles hold whole numbers exactly only below this.
EXACT_LIMIT = 2.0**53


def require_exact(totals: NDArray[np.float64]) -> None:
    if np.abs(totals).max(initial=0) >= EXACT_LIMIT:
        raise too_much_evidence()


def own_totals(
    similarity: Similarity,
    network: Network,
    proteins: NDArray[np.integer],
    diagonal: NDArray[np.float64],
) -> NDArray[np.float64]:
    """The totals of proteins with themselves, from their cells of T.

    T holds every term twice, but only once that of a piece with itself.
    """
    require_exact(diagonal)
    totals = diagonal / 2
    for at in range(0, len(proteins) if network.loops.any() else 0, TILE_ROWS):
        some = slice(at, at + TILE_ROWS)
        totals[some] += _through_loops(similarity.take(proteins[some]), network, "s", "l")
        require_exact(totals[some])
        totals[some] -= _through_loops(similarity.crosses.take(proteins[some]), network, "terms")
    return totals


def _through_loops(rows: SparseRows, network: Network, *factors: str) -> NDArray[np.float64]:
    """Each row's sum of the product of these fields, over the proteins that bind themselves."""
    loops = network.loops.take(rows.entries["protein"])
    places = np.flatnonzero(loops)
    terms = loops[places].astype(np.float64)
    for factor in factors:
        terms *= rows.entries[factor][places]
    owners = np.searchsorted(rows.offsets, places, "right") - 1
    return np.bincount(owners, terms, len(rows)).astype(np.float64)
