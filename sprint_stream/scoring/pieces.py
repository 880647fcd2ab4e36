"""Counts how often each window is covered, and cuts HSPs into pieces."""

from collections.abc import Iterable, Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels import pieces as kernel
from sprint_stream.core.errors import InputError
from sprint_stream.core.method import Method
from sprint_stream.indexing import HSP, HspIndex

Hsps = NDArray[Any]

# One item of pieces(row): it leads to `protein`.
PIECE = np.dtype([("row", "<u4"), ("protein", "<u4"), ("s", "<i4"), ("l", "<i4")])
# The positions of a piece's first window: in `row`, and in `protein`.
PLACE = np.dtype([("here", "<u4"), ("there", "<u4")])
DROPPED = np.uint8(kernel.DROPPED)

# A batch of HSPs, with the arrays that it was decoded through.
HSP_BATCH_BYTES = 24_000_000
_PIECES_A_BATCH = 1 << 18
PIECE_BATCH_BYTES = _PIECES_A_BATCH * PIECE.itemsize


class Cutter:
    """Knows where each protein lies among the residues, and how its HSPs count."""

    def __init__(
        self,
        method: Method,
        starts: NDArray[np.int64],
        lengths: NDArray[np.int64],
        as_written: bool = False,
    ) -> None:
        self._starts, self._lengths = starts, lengths
        self._k, self._as_written = method.k, as_written
        self._longest = int(lengths.max(initial=0))
        order = np.argsort(starts)
        ends = (starts + lengths)[order].astype(np.int64)
        pages = np.searchsorted(ends, np.arange(0, ends.max(initial=0), 1 << kernel.PAGE_BITS))
        self._kernel = kernel.Cutter(
            ends,
            order.astype(np.uint32),
            pages.astype(np.uint32),
            method.matrix.array(),
            method.k,
            not as_written,
        )

    @classmethod
    def of(cls, index: HspIndex) -> Self:
        return cls(index.method, index.starts, index.lengths, index.as_written)

    @property
    def first_count(self) -> int:
        """What the implicit self HSPs add to every count."""
        return 0 if self._as_written else 2

    def self_hsps(self, proteins: NDArray[np.integer]) -> Hsps:
        """The implicit self HSPs of these proteins."""
        proteins = proteins[(self._lengths[proteins] >= self._k) & (not self._as_written)]
        hsps = np.empty(len(proteins), HSP)
        hsps["a"] = hsps["b"] = self._starts[proteins]
        hsps["windows"] = self._lengths[proteins] - self._k + 1
        return hsps

    def coverage(self, batches: Iterable[Hsps], start: int, stop: int) -> NDArray[np.int32]:
        """What these HSPs add to the counts of the positions from `start` to `stop`."""
        steps = np.zeros(stop - start, np.int32)
        for hsps in batches:
            self._kernel.cover(np.ascontiguousarray(hsps), steps, start, self._longest)
        return np.cumsum(steps, out=steps)

    def cut(
        self, batches: Iterable[Hsps], marked: NDArray[np.uint8]
    ) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
        """Yields pieces and their places, once for each list that they are in.

        `marked` is the residues, with DROPPED added where a dropped window starts.
        """
        for batch in batches:
            hsps = np.ascontiguousarray(batch)
            room = min(2 * len(hsps), _PIECES_A_BATCH) + self._longest + 1
            while len(hsps):
                pieces, places = np.empty(room, PIECE), np.empty(room, PLACE)
                try:
                    done, listed = self._kernel.cut(hsps, marked, pieces, places)
                except OverflowError:
                    raise too_much_evidence() from None
                hsps = hsps[done:]
                yield pieces[:listed], places[:listed]


def touching(hsps: Hsps, flags: NDArray[np.bool_]) -> Hsps:
    """Those HSPs that have a window at a flagged position, on either side."""
    found = np.empty(len(hsps), np.uint8)
    kernel.touching(np.ascontiguousarray(hsps), flags.view(np.uint8), found)
    return hsps.compress(found.view(np.bool_))


def too_much_evidence() -> InputError:
    return InputError(
        "Some proteins are so repetitive that their evidence is too large to add up exactly. "
        "Give a lower --t-hc, or leave out proteins that are mostly one long repeat."
    )
