"""Sparse matrices by rows, in memory and on disk."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprint_stream.core.files import map_array

# S[row, protein] and L[row, protein].
ENTRY = np.dtype([("protein", "<u4"), ("s", "<i4"), ("l", "<i4")])
# For an entry of several pieces: S·L less the sum of the pieces' s·l.
CROSS = np.dtype([("protein", "<u4"), ("terms", "<f8")])


@dataclass(frozen=True)
class SparseRows:
    """Row `i` is `entries[offsets[i]:offsets[i + 1]]`, sorted by protein."""

    offsets: NDArray[np.int64]
    entries: NDArray[Any]

    def __len__(self) -> int:
        return len(self.offsets) - 1


@dataclass(frozen=True)
class StoredRows:
    """A file of entries, of which only the rows asked for ever take memory."""

    path: Path
    dtype: np.dtype[Any]
    offsets: NDArray[np.int64]

    def rows(self, start: int, stop: int) -> SparseRows:
        """Maps these rows. Their pages leave the RSS with the last reference."""
        offsets = self.offsets[start : stop + 1]
        entries = map_array(self.path, self.dtype, int(offsets[0]), int(offsets[-1]))
        return SparseRows(offsets - offsets[0], entries)

    def take(self, rows: ArrayLike) -> SparseRows:
        """Reads these rows, in this order."""
        rows = np.asarray(rows, np.int64)
        offsets = offsets_of(self.offsets[rows + 1] - self.offsets[rows])
        entries = np.empty(offsets[-1], self.dtype)
        with self.path.open("rb") as file:
            for at, row in enumerate(rows):
                file.seek(int(self.offsets[row]) * entries.itemsize)
                file.readinto(entries[offsets[at] : offsets[at + 1]].view(np.uint8).data)
        return SparseRows(offsets, entries)

    def ranges(self, max_bytes: int) -> list[tuple[int, int]]:
        """Cuts the rows into ranges of at most so many bytes, or of one row."""
        return cut_ranges(self.offsets, max_bytes // self.dtype.itemsize)


def offsets_of(sizes: ArrayLike) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


def cut_ranges(offsets: NDArray[np.int64], most: int) -> list[tuple[int, int]]:
    """Ranges of rows that hold at most `most` items each, or are a single row."""
    ranges, start = [], 0
    while start < len(offsets) - 1:
        stop = max(start + 1, int(np.searchsorted(offsets, offsets[start] + most, "right")) - 1)
        ranges.append((start, stop))
        start = stop
    return ranges


def spans(starts: NDArray[Any], sizes: NDArray[Any]) -> NDArray[np.int64]:
    """The ranges of `sizes` numbers from `starts` on, end to end."""
    offsets = offsets_of(sizes)
    shifts: NDArray[np.int64] = np.repeat(starts - offsets[:-1], sizes)
    return shifts + np.arange(len(shifts))
