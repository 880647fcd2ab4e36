"""Scores whole rows of pairs, a tile at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from sprint_stream._kernels import tiles as kernel
from sprint_stream._kernels.tiles import TILE_ROWS
from sprint_stream.core.files import fingerprint
from sprint_stream.core.resources import MB, Resources
from sprint_stream.scoring.network import Network, checked_proteins
from sprint_stream.scoring.panels import Panel
from sprint_stream.scoring.similarity import Similarity
from sprint_stream.scoring.sparse import ENTRY, SparseRows
from sprint_stream.scoring.totals import SUMS, own_totals, require_exact

# So much of S and L is mapped at a time.
_MAPPED_BYTES = 24 * MB
# The totals of a strip of columns take 256 kB, and so stay in the second cache.
_STRIP_COLUMNS = 2048
# Strips of a sparser matrix are widened until a row has so many entries in each.
_LEAST_STRIP_ENTRIES = 48
# S and L are read once for all the tiles at hand. With more of them, that no longer shows.
_MOST_TILES = 16
_CACHE_LINE = 64


def tile_bytes(proteins: int, widest_row: int) -> int:
    """One tile's sums, totals and scores, and its rows of S and L."""
    return TILE_ROWS * (proteins * (SUMS.itemsize + 17) + widest_row * ENTRY.itemsize)


def shared_bytes(proteins: int, network_bytes: int) -> int:
    """What is needed however many tiles there are."""
    return _MAPPED_BYTES + 8 * MB + 80 * proteins + network_bytes


class Tiles:
    """Room for as many tiles as fit, but for no more than `rows` rows."""

    def __init__(
        self, similarity: Similarity, network: Network, rows: int, resources: Resources
    ) -> None:
        proteins = similarity.proteins
        if network.proteins != proteins:
            raise ValueError("the network and the index have different proteins")
        room = resources.memory - shared_bytes(proteins, network.nbytes)
        most = max(1, min(_MOST_TILES, room // max(1, _tile_bytes(similarity))))
        needed = max(1, _parts(rows, TILE_ROWS))
        tiles = _parts(needed, _parts(needed, most))
        self.rows = tiles * TILE_ROWS

        self._similarity, self._network, self._resources = similarity, network, resources
        self._lengths = similarity.lengths.astype(np.float64)
        self._sums = _aligned_zeros((tiles, proteins, TILE_ROWS), SUMS)
        self._reached = np.zeros((tiles, proteins), np.uint8)
        self._totals = _aligned_zeros((tiles * proteins * TILE_ROWS,), np.float64)
        density = max(1, int(similarity.offsets[-1])) / max(1, proteins) ** 2
        self._strip = max(_STRIP_COLUMNS, int(_LEAST_STRIP_ENTRIES / density))

    def score(self, proteins: NDArray[np.int64], low: int, scores: NDArray[np.float64]) -> None:
        """Fills a row of `scores` for each of `proteins`: against all those from `low` on."""
        totals = self._multiply(self._similarity.take(proteins), low)
        tile, lane = np.divmod(np.arange(len(proteins)), TILE_ROWS)
        diagonal = tile, proteins - low, lane
        totals[diagonal] = own_totals(self._similarity, self._network, proteins, totals[diagonal])
        self._finish(totals, self._lengths[proteins], self._lengths[low:], scores)

    def totals(self, rows: SparseRows) -> NDArray[np.float64]:
        """Rows of T for any rows of S and L, also those of proteins that are not in the index."""
        result = np.empty((len(rows), self._similarity.proteins))
        self._finish(self._multiply(rows, 0), np.ones(len(rows)), np.ones(result.shape[1]), result)
        return result

    def _multiply(self, rows: SparseRows, low: int) -> NDArray[np.float64]:
        similarity, network, threads = self._similarity, self._network, self._resources.threads
        tiles = _parts(len(rows), TILE_ROWS)
        sums, reached = self._sums[:tiles], self._reached[:tiles]
        kernel.spread_tiles(
            rows.offsets, rows.entries, network.offsets, network.partners, sums, reached, threads
        )
        columns = similarity.proteins - low
        totals = self._totals[: tiles * columns * TILE_ROWS].reshape(tiles, columns, TILE_ROWS)
        strips = np.linspace(low, low + columns, _parts(columns, self._strip) + 1).astype(np.int64)
        reached_by_any = reached.max(axis=0)
        for start, stop in similarity.ranges(_MAPPED_BYTES):
            through = np.flatnonzero(reached_by_any[start:stop])
            if len(through):
                mapped = similarity.rows(start, stop)
                kernel.add_to_tiles(
                    mapped.offsets,
                    mapped.entries,
                    start,
                    through,
                    strips,
                    np.empty((len(strips), len(through)), np.int32),
                    sums,
                    reached,
                    totals,
                    self._resources.backend != "portable",
                    threads,
                )
        return totals

    def _finish(
        self,
        totals: NDArray[np.float64],
        row_lengths: NDArray[np.float64],
        column_lengths: NDArray[np.float64],
        scores: NDArray[np.float64],
    ) -> None:
        largest = np.empty(len(totals))
        threads = self._resources.threads
        kernel.finish_tiles(totals, row_lengths, column_lengths, scores, largest, threads)
        require_exact(largest)


def score_rows(
    similarity: Similarity, network: Network, rows: ArrayLike, resources: Resources
) -> NDArray[np.float64]:
    """The scores of each of `rows` with every protein. The result is beyond `resources.memory`."""
    rows = checked_proteins(rows, similarity.proteins).astype(np.int64)
    scores = np.empty((len(rows), similarity.proteins))
    tiles = Tiles(similarity, network, len(rows), resources)
    for at in range(0, len(rows), tiles.rows):
        tiles.score(rows[at : at + tiles.rows], 0, scores[at : at + tiles.rows])
    return scores


@dataclass(frozen=True)
class SprintScorer:
    """The `PanelScorer` of SPRINT's score."""

    similarity: Similarity
    network_path: Path
    proteins: int
    key: str
    least_memory: int

    @classmethod
    def create(cls, similarity: Similarity, network: Network, resources: Resources) -> Self:
        """The scorer lasts as long as `resources.scratch`."""
        key = fingerprint("sprint", similarity.key, network.key)
        path = resources.scratch.absolute() / f"network-{key}.npz"
        network.save(path)
        least = shared_bytes(similarity.proteins, network.nbytes) + _tile_bytes(similarity)
        return cls(similarity, path, similarity.proteins, key, least)

    def panels(self, start: int, stop: int, resources: Resources) -> Iterator[Panel]:
        tiles = Tiles(self.similarity, Network.load(self.network_path), stop - start, resources)
        buffer = np.empty(tiles.rows * (self.proteins - start))
        for first in range(start, stop, tiles.rows):
            rows = np.arange(first, min(first + tiles.rows, stop))
            scores = buffer[: len(rows) * (self.proteins - first)].reshape(len(rows), -1)
            tiles.score(rows, first, scores)
            yield Panel(first, scores)


def _tile_bytes(similarity: Similarity) -> int:
    return tile_bytes(similarity.proteins, int(np.diff(similarity.offsets).max(initial=0)))


def _parts(total: int, size: int) -> int:
    return -(-total // size)


def _aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """A vector that straddles two cache lines would cost two loads."""
    size = prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    skipped = -raw.ctypes.data % _CACHE_LINE
    return raw[skipped : skipped + size].view(dtype).reshape(shape)
