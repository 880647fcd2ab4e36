"""Streams a block's buckets through the kernel, one pair of slabs at a time."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels.bucket_search import KEYS_PER_STEM, search_buckets
from sprint_stream._kernels.lanes import Comparer
from sprint_stream.indexing.buckets import QUERY_SLAB, TARGET_SLAB, Buckets
from sprint_stream.indexing.plan import Block
from sprint_stream.indexing.shards import Hsps
from sprint_stream.indexing.workers import Workers


def bucket_hsps(
    block: Block,
    queries: Buckets,
    targets: Buckets,
    residues: NDArray[np.uint8],
    comparer: Comparer,
    workers: Workers,
) -> Iterator[Hsps]:
    triangle = queries == targets
    for first_query, query_stop in _slabs(block.first, block.stop, QUERY_SLAB, queries):
        chunk_starts = _cut_into_chunks(queries, first_query, query_stop, comparer.lanes)
        last = query_stop if triangle else targets.count
        for first_target, target_stop in _slabs(0, last, TARGET_SLAB, targets):
            cursors = np.full(len(chunk_starts) - 1, first_target, np.uint32)
            while cursors.min() < target_stop:
                # Mapped for one call only, which gives the pages back.
                search_buckets(
                    comparer, block.seed, targets.depth, residues,
                    queries.records(first_query, query_stop), chunk_starts,
                    targets.records(first_target, target_stop), first_target,
                    targets.directory(), targets.letters, triangle,
                    cursors, workers.workspaces, workers.output, workers.found,
                )  # fmt: skip
                yield from workers.results()


def _slabs(first: int, stop: int, slab_bytes: int, buckets: Buckets) -> Iterator[tuple[int, int]]:
    step = slab_bytes // buckets.record_size
    return ((at, min(at + step, stop)) for at in range(first, stop, step))


def _cut_into_chunks(queries: Buckets, first: int, stop: int, lanes: int) -> NDArray[np.uint32]:
    """Where each chunk begins, and the last one ends. No chunk holds two stems."""
    stems = np.unique(queries.directory()[::KEYS_PER_STEM].clip(first, stop)).tolist()
    starts = [at for low, high in pairwise(stems) for at in range(low, high, lanes)]
    return np.array([*starts, stop], np.uint32)
