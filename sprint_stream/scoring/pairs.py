"""Scores given pairs, with no more work than they need.

The costly half of a pair is one protein's row of S·A and L·A. So that protein is the one with more
pairs to score, and its row is made once for them all.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprint_stream._kernels.tiles import pair_totals, spread_rows
from sprint_stream.core.external_sort import sort_order
from sprint_stream.core.progress import ProgressCallback, Stage, silent
from sprint_stream.core.resources import MB, Resources
from sprint_stream.scoring.network import Network, checked_pairs
from sprint_stream.scoring.similarity import Similarity
from sprint_stream.scoring.sparse import ENTRY, cut_ranges, offsets_of
from sprint_stream.scoring.totals import SUMS, own_totals, require_exact

Numbers = NDArray[np.int64]

_PAIR_BYTES = 64
_LEAST_PAIRS = 1 << 14
_LEAST_MAPPED_BYTES = 4 * MB
# These two keep each call of a kernel short.
_MOST_ROWS = 256
_ENTRIES_A_CALL = 100_000_000


def score_pairs(
    similarity: Similarity,
    network: Network,
    pairs: ArrayLike,
    resources: Resources,
    progress: ProgressCallback = silent,
) -> NDArray[np.float64]:
    """One score for each pair, in their order. The result is beyond `resources.memory`."""
    if network.proteins != similarity.proteins:
        raise ValueError("the network and the index have different proteins")
    pairs = checked_pairs(pairs, similarity.proteins)
    scores = np.empty(len(pairs))
    stage = Stage(progress, "Scoring pairs", len(pairs))
    # Half of the memory is for the pairs at hand, a quarter for sums, a quarter for S and L.
    quarter = (resources.memory - network.nbytes) // 4
    ranges = similarity.ranges(max(_LEAST_MAPPED_BYTES, quarter))
    row_bytes = max(1, similarity.proteins) * (SUMS.itemsize + ENTRY.itemsize)
    rows = max(1, min(_MOST_ROWS, len(pairs), quarter // row_bytes))
    sums = np.zeros((rows, similarity.proteins), SUMS)
    step = max(_LEAST_PAIRS, 2 * quarter // _PAIR_BYTES)
    for at in range(0, len(pairs), step):
        some = slice(at, at + step)
        for places, a, b in _by_busier_protein(pairs[some], similarity.proteins, rows):
            totals = _totals(similarity, network, a, b, ranges, sums, resources.threads)
            totals[a == b] = own_totals(similarity, network, a[a == b], totals[a == b])
            require_exact(totals)
            scores[some][places] = totals / (similarity.lengths[a] * similarity.lengths[b])
            stage.advance(len(places))
    return scores


def _by_busier_protein(
    given: NDArray[np.integer], proteins: int, most: int
) -> Iterator[tuple[Numbers, Numbers, Numbers]]:
    """Places among the pairs, and their two sides. Side `a` is sorted, and has `most` proteins."""
    lesser, greater = np.minimum(*given.T).astype(np.int32), np.maximum(*given.T).astype(np.int32)
    uses = np.bincount(lesser, minlength=proteins) + np.bincount(greater, minlength=proteins)
    busier = np.where(uses[lesser] >= uses[greater], lesser, greater)
    other = lesser ^ greater ^ busier
    del lesser, greater
    order = sort_order(busier.view([("a", np.int32)]), ["a"])
    counts = np.bincount(busier)
    offsets = offsets_of(counts[counts > 0])
    for first in range(0, len(offsets) - 1, most):
        start, stop = offsets[first], offsets[min(first + most, len(offsets) - 1)]
        # A bound on the temporaries, when a few proteins have all the pairs.
        step = max(_LEAST_PAIRS, len(given) // 4)
        for at in range(start, stop, step):
            places = order[at : min(at + step, stop)]
            yield places, busier[places].astype(np.int64), other[places].astype(np.int64)


def _totals(
    similarity: Similarity,
    network: Network,
    a: Numbers,
    b: Numbers,
    ranges: list[tuple[int, int]],
    sums: NDArray[np.void],
    threads: int,
) -> NDArray[np.float64]:
    """The cells of T. `sums` has a row of zeros for each protein of `a`, and is left so."""
    proteins, rows_of_sums = np.unique(a, return_inverse=True)
    own = similarity.take(proteins)
    operands = own.offsets, own.entries, network.offsets, network.partners, sums
    additions = spread_rows(*operands, 1, threads)
    totals = np.empty(len(a))
    for start, stop in ranges:
        inside = np.flatnonzero((start <= b) & (b < stop))
        if not len(inside):
            continue
        mapped = similarity.rows(start, stop)
        for low, high in cut_ranges(offsets_of(similarity.sizes[b[inside]]), _ENTRIES_A_CALL):
            some, found = inside[low:high], np.empty(high - low)
            rows = rows_of_sums[some], b[some] - start
            pair_totals(sums, mapped.offsets, mapped.entries, *rows, found, threads)
            totals[some] = found
        del mapped
    # A few additions are taken back sooner than every sum is cleared.
    if 16 * additions < len(proteins) * similarity.proteins:
        spread_rows(*operands, -1, threads)
    else:
        sums[: len(proteins)].view(np.uint8).fill(0)
    return totals
