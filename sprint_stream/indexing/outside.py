"""Searches sequences that are not in the index, without changing it."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels.lanes import Comparer
from sprint_stream.core.resources import Resources
from sprint_stream.indexing.backends import resolve_backend
from sprint_stream.indexing.corpus import MARGIN, Corpus, append_proteins
from sprint_stream.indexing.scan_blocks import scan_hsps
from sprint_stream.indexing.shards import Hsps
from sprint_stream.indexing.workers import Workers


def search_outside(
    corpus: Corpus, sequences: Iterable[str], resources: Resources
) -> tuple[NDArray[np.uint8], NDArray[np.int64], Iterator[Hsps]]:
    """Lays `sequences` after the corpus; returns those residues, their starts and their HSPs.

    Each meets the corpus, removed proteins too, and itself, but not the others. Side `b` of every
    HSP lies in one of `sequences`.
    """
    codes = bytearray(corpus.residues().data)
    starts, lengths = append_proteins(codes, sequences)
    residues = np.frombuffer(codes, np.uint8)
    own = [range(start, start + length) for start, length in zip(starts, lengths, strict=True)]
    newcomers = range(own[0].start, own[-1].stop) if own else range(0)
    areas = [(newcomers, range(MARGIN, newcomers.start)), *zip(own, own, strict=True)]
    comparer = Comparer(corpus.method, resolve_backend(resources.backend))
    workers = Workers(resources.threads, resources.memory // 8)
    return residues, starts, (hsps.copy() for hsps in scan_hsps(areas, residues, comparer, workers))
