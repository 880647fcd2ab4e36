"""Multiplies rows of T out, as many tiles at a time as fit in memory."""

from collections.abc import Iterator
from math import prod
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from sprint_stream._kernels import tiles as kernel
from sprint_stream._kernels.tiles import MOST_GROUP_ROWS, TILE_ROWS
from sprint_stream.core.resources import MB, Resources
from sprint_stream.scoring.network import Network
from sprint_stream.scoring.pieces import too_much_evidence
from sprint_stream.scoring.similarity import Similarity
from sprint_stream.scoring.sparse import ENTRY, SparseRows, cut_ranges
from sprint_stream.scoring.totals import EXACT_LIMIT, SUMS, own_totals

_SHORT_SUMS = np.dtype([("s", "i2"), ("l", "i2")])
_LONG_SUMS = np.dtype([("protein", "i8"), ("s", "f8"), ("l", "f8")])
_SHORT_ENTRY = np.dtype([("protein", "u4"), ("l", "i2"), ("s", "i2")])

# So many entries of S and L are mapped at a time.
_MAPPED_ENTRIES = 1_500_000
# The sums of a strip of proteins take 192 kB, and so stay in the second cache.
_STRIP_PROTEINS = 1536
# Strips of a sparser matrix are widened until a row has so many entries in each.
_LEAST_STRIP_ENTRIES = 32
# A tile has room for as many long sums as this many rows could have.
_LONG_ROWS = 2
# So many long sums cost as much as the short ones of all lanes at one protein.
_LONG_SUMS_A_VECTOR = 1.5
# S and L are read and packed once for all the tiles at hand. With more, that no longer shows.
_MOST_TILES = 24
_CACHE_LINE = 64


def least_tile_bytes(proteins: int, widest_row: int, network_bytes: int) -> int:
    """What one thread needs for one tile and its scores."""
    entries = min(TILE_ROWS, proteins) * widest_row
    mapped = max(widest_row, _MAPPED_ENTRIES) * (ENTRY.itemsize + _SHORT_ENTRY.itemsize)
    shared = 4 * MB + 64 * proteins + network_bytes + mapped + entries * ENTRY.itemsize
    return shared + _thread_bytes(proteins) + _tile_bytes(proteins)


def _tile_bytes(proteins: int) -> int:
    cell = _SHORT_SUMS.itemsize + 8
    return proteins * (TILE_ROWS * cell + _LONG_ROWS * _LONG_SUMS.itemsize + 1)


def _thread_bytes(proteins: int) -> int:
    return proteins * SUMS.itemsize + 8 * MOST_GROUP_ROWS * TILE_ROWS


class Tiles:
    """Room for up to `rows` rows at a time. `sizes` has the entries of each row that will come."""

    def __init__(
        self,
        similarity: Similarity,
        network: Network,
        sizes: NDArray[np.int64],
        resources: Resources,
    ) -> None:
        proteins, widest_row = similarity.proteins, int(similarity.sizes.max(initial=0))
        if network.proteins != proteins:
            raise ValueError("the network and the index have different proteins")
        spare = max(0, resources.memory - least_tile_bytes(proteins, widest_row, network.nbytes))
        threads = min(resources.threads, 1 + spare // 2 // _thread_bytes(proteins))
        spare -= (threads - 1) * _thread_bytes(proteins)
        starts = np.arange(0, len(sizes), TILE_ROWS)
        own_rows = ENTRY.itemsize * int(np.add.reduceat(sizes, starts).max(initial=1))
        most = min(_MOST_TILES, 1 + spare // (_tile_bytes(proteins) + own_rows))
        needed = max(1, len(starts))
        tiles = _parts(needed, _parts(needed, most))
        self.rows = tiles * TILE_ROWS

        self._similarity, self._network = similarity, network
        self._threads, self._want_avx2 = threads, resources.backend != "portable"
        self._degrees = network.degrees.astype(np.int32)
        self._lengths = similarity.lengths.astype(np.float64)
        self._sums = np.zeros((threads, proteins), SUMS)
        self._shorts = _aligned((tiles, proteins, TILE_ROWS), _SHORT_SUMS)
        self._longs = np.empty((tiles, _LONG_ROWS * proteins), _LONG_SUMS)
        self._packed = np.zeros(
            max(widest_row, _MAPPED_ENTRIES) + kernel.SPARE_ENTRIES, _SHORT_ENTRY
        )
        self._lanes = _aligned((threads, MOST_GROUP_ROWS, TILE_ROWS), np.float64)
        density = max(1, int(similarity.offsets[-1])) / max(1, proteins) ** 2
        self._strip = max(_STRIP_PROTEINS, int(_LEAST_STRIP_ENTRIES / density))

    def score(self, proteins: NDArray[np.int64], low: int, scores: NDArray[np.float64]) -> None:
        """Fills a row of `scores` for each of `proteins`: against all those from `low` on."""
        self._multiply(self._similarity.take(proteins), low, scores)
        own = np.arange(len(proteins)), proteins - low
        scores[own] = own_totals(self._similarity, self._network, proteins, scores[own])
        lengths = self._lengths
        if kernel.divide_totals(
            scores, lengths[proteins], lengths[low:], EXACT_LIMIT, self._threads
        ):
            raise too_much_evidence()

    def totals(self, rows: SparseRows) -> NDArray[np.float64]:
        """Rows of T for any rows of S and L, also those of proteins that are not in the index."""
        totals = np.empty((len(rows), self._similarity.proteins))
        self._multiply(rows, 0, totals)
        return totals

    def _multiply(self, rows: SparseRows, low: int, totals: NDArray[np.float64]) -> None:
        network, shorts = self._network, self._shorts[: _parts(len(rows), TILE_ROWS)]
        all_long = self._lanes_would_be_idle(rows)
        (totals if all_long else shorts.view(np.uint8)).fill(0)
        shorts_are_due = not all_long
        reached = np.zeros(shorts.shape[:2], np.uint8)
        long_ranges, waiting = np.empty((len(rows), 2), np.int64), np.ones(len(rows), np.uint8)
        while waiting.any():
            kernel.spread_tiles(
                rows.offsets,
                rows.entries,
                network.offsets,
                network.partners,
                self._sums,
                shorts,
                reached,
                self._longs,
                long_ranges,
                waiting,
                all_long,
            )
            if shorts_are_due:
                self._multiply_shorts(shorts, reached.max(axis=0), low, totals)
                shorts_are_due = False
            self._add_longs(long_ranges, low, totals)

    def _lanes_would_be_idle(self, rows: SparseRows) -> bool:
        """Whether the sums are so few that it is quicker to take them one by one."""
        proteins = self._similarity.proteins
        sums = min(int(self._degrees.take(rows.entries["protein"]).sum()), len(rows) * proteins)
        return sums < _LONG_SUMS_A_VECTOR * _parts(len(rows), TILE_ROWS) * proteins

    def _add_longs(
        self, long_ranges: NDArray[np.int64], low: int, totals: NDArray[np.float64]
    ) -> None:
        for first, mapped in self._mapped_rows(0):
            kernel.add_long_sums(
                mapped.offsets,
                mapped.entries,
                first,
                self._longs,
                long_ranges,
                totals,
                low,
                self._threads,
            )

    def _multiply_shorts(
        self,
        shorts: NDArray[Any],
        reached: NDArray[np.uint8],
        low: int,
        totals: NDArray[np.float64],
    ) -> None:
        strips = _parts(self._similarity.proteins, self._strip)
        for first, mapped in self._mapped_rows(low):
            # Of equal size, and a multiple of two, so that packing them keeps two threads busy.
            count = 2 * _parts(len(mapped), 2 * MOST_GROUP_ROWS)
            groups = np.arange(count + 1) * len(mapped) // count
            kernel.multiply_short_sums(
                mapped.offsets,
                mapped.entries,
                groups,
                self._strip,
                shorts,
                reached,
                self._packed,
                self._lanes,
                totals,
                first - low,
                np.empty((count, 2 + strips * MOST_GROUP_ROWS), np.uint32),
                self._want_avx2,
            )

    def _mapped_rows(self, low: int) -> Iterator[tuple[int, SparseRows]]:
        for start, stop in cut_ranges(self._similarity.offsets[low:], _MAPPED_ENTRIES):
            yield low + start, self._similarity.rows(low + start, low + stop)


def _parts(total: int, size: int) -> int:
    return -(-total // size)


def _aligned(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """A vector that straddles two cache lines would cost two loads."""
    size = prod(shape) * np.dtype(dtype).itemsize
    raw = np.empty(size + _CACHE_LINE, np.uint8)
    skipped = -raw.ctypes.data % _CACHE_LINE
    return raw[skipped : skipped + size].view(dtype).reshape(shape)
