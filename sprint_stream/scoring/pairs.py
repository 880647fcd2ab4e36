"""Scores given pairs, with no more work than they need."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprint_stream._kernels.tiles import pair_totals
from sprint_stream.core.external_sort import sort_order
from sprint_stream.core.progress import ProgressCallback, Stage, silent
from sprint_stream.core.resources import MB, Resources
from sprint_stream.scoring.network import Network, checked_pairs
from sprint_stream.scoring.similarity import Similarity
from sprint_stream.scoring.sparse import cut_ranges, offsets_of
from sprint_stream.scoring.totals import SUMS, own_totals, require_exact

# A pair, the lesser protein first, and the two ranges of rows that it needs mapped.
_PAIR = np.dtype([("ranges", "u4"), ("a", "u4"), ("b", "u4")])
_PAIR_BYTES = 80
_LEAST_PAIRS = 1 << 14
_LEAST_MAPPED_BYTES = 4 * MB
# Keeps each call of the kernel short. Starting on a protein costs as much as many of its pairs.
_ENTRIES_A_CALL = 200_000_000
_PAIRS_A_START = 50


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
    # A quarter of the memory each: the pairs at hand, the rows of each side, and the sums.
    quarter = (resources.memory - network.nbytes) // 4
    ranges = similarity.ranges(max(_LEAST_MAPPED_BYTES, quarter))
    threads = min(resources.threads, quarter // (SUMS.itemsize * max(1, similarity.proteins)))
    sums = np.zeros((max(1, threads), similarity.proteins), SUMS)
    step = max(_LEAST_PAIRS, quarter // _PAIR_BYTES)
    for at in range(0, len(pairs), step):
        some = slice(at, at + step)
        for places, scored in _scores(similarity, network, pairs[some], ranges, sums):
            scores[some][places] = scored
            stage.advance(len(places))
    return scores


def _scores(
    similarity: Similarity,
    network: Network,
    given: NDArray[np.integer],
    ranges: list[tuple[int, int]],
    sums: NDArray[np.void],
) -> Iterator[tuple[NDArray[np.int64], NDArray[np.float64]]]:
    """Yields places among the given pairs, and their scores."""
    range_of = np.repeat(np.arange(len(ranges), dtype=np.uint32), np.diff(ranges).ravel())
    pairs = np.empty(len(given), _PAIR)
    pairs["a"], pairs["b"] = np.minimum(*given.T), np.maximum(*given.T)
    pairs["ranges"] = range_of[pairs["a"]] * len(ranges) + range_of[pairs["b"]]
    order = sort_order(pairs, ["ranges", "a"])
    pairs = pairs.take(order)
    sizes = similarity.sizes

    for start, stop in pairwise(_changes(pairs["ranges"])):
        range_a, range_b = (ranges[i] for i in divmod(int(pairs["ranges"][start]), len(ranges)))
        rows_a = similarity.rows(*range_a)
        rows_b = rows_a if range_a == range_b else similarity.rows(*range_b)
        work = sizes[pairs["b"][start:stop]]
        firsts = _changes(pairs["a"][start:stop])[:-1]
        work[firsts] += _PAIRS_A_START * sizes[pairs["a"][start + firsts]]
        for low, high in cut_ranges(offsets_of(work), _ENTRIES_A_CALL):
            some = slice(start + low, start + high)
            a, b = pairs["a"][some].astype(np.int64), pairs["b"][some].astype(np.int64)
            totals = np.empty(len(a))
            pair_totals(
                rows_a.offsets,
                rows_a.entries,
                rows_b.offsets,
                rows_b.entries,
                network.offsets,
                network.partners,
                a - range_a[0],
                b - range_b[0],
                _changes(a),
                sums,
                totals,
            )
            totals[a == b] = own_totals(similarity, network, a[a == b], totals[a == b])
            require_exact(totals)
            yield order[some], totals / (similarity.lengths[a] * similarity.lengths[b])
        del rows_a, rows_b


def _changes(values: NDArray[np.integer]) -> NDArray[np.int64]:
    """Where each series of equal values begins, and where the last one ends."""
    return np.concatenate([[0], np.flatnonzero(values[1:] != values[:-1]) + 1, [len(values)]])
