"""HSPs as the original's files have them, and the way between those and the index."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.external_sort import sorted_batches
from sprint_stream.core.resources import MB, Resources
from sprint_stream.indexing.corpus import Corpus
from sprint_stream.indexing.hsp_index import HspIndex
from sprint_stream.indexing.shards import HSP, Hsps

# A frame of a shard, a chunk of text, and the arrays that they are converted through.
CONVERTING_MEMORY = 55 * MB
LEAST_MEMORY = CONVERTING_MEMORY + 10 * MB

_STEP = 1 << 16
# The matrix of all residues against all falls into one rectangle for each pair of proteins.
# Numbering its cells rectangle by rectangle puts the order of a file into one 64-bit key.
_CELL = np.dtype([("cell", "<u8"), ("length", "<u4")])


class HspLines(NamedTuple):
    """Two proteins, a start in each, and a length in residues."""

    first: NDArray[np.integer]
    second: NDArray[np.integer]
    first_start: NDArray[np.integer]
    second_start: NDArray[np.integer]
    length: NDArray[np.integer]

    def where(self, wanted: NDArray[np.bool_]) -> "HspLines":
        return HspLines(*(column[wanted] for column in self))

    def on_main_diagonal(self) -> NDArray[np.bool_]:
        same: NDArray[np.bool_] = self.first == self.second
        same &= self.first_start == self.second_start
        return same

    def as_hsps(self, corpus: Corpus) -> Hsps:
        """Each line as it stands. The proteins must be numbered by slot."""
        hsps = np.empty(len(self.length), HSP)
        hsps["a"] = corpus.starts[self.first] + self.first_start
        hsps["b"] = corpus.starts[self.second] + self.second_start
        hsps["windows"] = self.length - corpus.method.k + 1
        return hsps


def each_once(batches: Iterable[Hsps], resources: Resources) -> Iterator[Hsps]:
    """Drops self HSPs, and folds the orientations and repeats of an HSP into its longest."""

    def oriented(hsps: Hsps) -> Hsps:
        hsps["a"], hsps["b"] = np.minimum(hsps["a"], hsps["b"]), np.maximum(hsps["a"], hsps["b"])
        return hsps.compress(hsps["a"] != hsps["b"])

    previous = 0
    for hsps in _sorted(map(oriented, batches), ("a", "b", "-windows"), resources):
        sides = hsps["a"].astype(np.uint64) << 32 | hsps["b"]
        yield hsps.compress(np.diff(sides, prepend=np.uint64(previous)) != 0)
        previous = sides[-1]


def in_file_order(index: HspIndex, resources: Resources, first_new: int = 0) -> Iterator[HspLines]:
    """The lines of an index, sorted by proteins and then by starts.

    An HSP within a protein comes in both orientations, and each protein from `first_new` on that
    has a window comes with its self HSP.
    """
    lengths = index.lengths.astype(np.uint64)
    before, total = np.cumsum(lengths) - lengths, lengths.sum()

    def cells(lines: HspLines) -> NDArray[Any]:
        records = np.empty(len(lines.length), _CELL)
        corner = before[lines.first] * total + lengths[lines.first] * before[lines.second]
        row = lines.first_start.astype(np.uint64) * lengths[lines.second]
        records["cell"] = corner + row + lines.second_start.astype(np.uint64)
        records["length"] = lines.length
        return records

    selves = first_new + np.flatnonzero(index.lengths[first_new:] >= index.method.k)
    zeros = np.zeros_like(selves)
    lines = chain([HspLines(selves, selves, zeros, zeros, index.lengths[selves])], _lines(index))
    rows = before * total
    for records in _sorted(map(cells, lines), ("cell",), resources):
        first = np.searchsorted(rows, records["cell"], side="right") - 1
        rest = records["cell"] - rows[first]
        second = np.searchsorted(before, rest // lengths[first], side="right") - 1
        first_start, second_start = np.divmod(
            rest - lengths[first] * before[second], lengths[second]
        )
        yield HspLines(first, second, first_start, second_start, records["length"])


def _lines(index: HspIndex) -> Iterator[HspLines]:
    for hsps in _in_steps(index.hsps()):
        first, second = index.owners(hsps["a"]), index.owners(hsps["b"])
        starts = hsps["a"] - index.starts[first], hsps["b"] - index.starts[second]
        length = hsps["windows"] + index.method.k - 1
        yield HspLines(first, second, starts[0], starts[1], length).where(first <= second)
        yield HspLines(second, first, starts[1], starts[0], length).where(first >= second)


def _sorted(
    batches: Iterable[NDArray[Any]], keys: tuple[str, ...], resources: Resources
) -> Iterator[NDArray[Any]]:
    memory = resources.memory - CONVERTING_MEMORY
    return _in_steps(sorted_batches(batches, keys, memory, resources.scratch))


def _in_steps(batches: Iterable[NDArray[Any]]) -> Iterator[NDArray[Any]]:
    for batch in batches:
        for start in range(0, len(batch), _STEP):
            yield batch[start : start + _STEP]
