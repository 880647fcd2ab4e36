"""Scores sequences that are not in the index, each exactly as if it alone had been added.

A newcomer has no known partners, so its row of T is its own row of S and L, times A, times the S
and L of the index. But its HSPs also raise counts, and may push windows over `t_hc`. The old HSPs
that cover those windows are cut again, and the difference is carried into the row.
"""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.external_sort import read_batches
from sprint_stream.core.progress import ProgressCallback, Stage, silent
from sprint_stream.core.resources import Resources
from sprint_stream.indexing import HSP, HspIndex, search_outside
from sprint_stream.scoring.network import Network
from sprint_stream.scoring.pieces import DROPPED, Cutter, Hsps, too_much_evidence, touching
from sprint_stream.scoring.similarity import Similarity, reported_hsps
from sprint_stream.scoring.sparse import ENTRY, SparseRows, offsets_of
from sprint_stream.scoring.tiles import Tiles
from sprint_stream.scoring.totals import require_exact

# So many sequences share one pass over the shards.
_GROUP = 64
_HSPS_A_BATCH = 1 << 18


def score_outside(
    index: HspIndex,
    similarity: Similarity,
    network: Network,
    sequences: Iterable[str],
    resources: Resources,
    progress: ProgressCallback = silent,
) -> Iterator[NDArray[np.float64]]:
    """For each sequence, its scores with every protein and, last, with itself."""
    sequences = iter(sequences)
    while group := list(islice(sequences, _GROUP)):
        with tempfile.TemporaryDirectory(prefix="outside-", dir=resources.scratch) as folder:
            own = replace(resources, scratch=Path(folder))
            newcomers = _Newcomers(index, similarity, group, own, progress)
            tiles = Tiles(similarity, network, np.array([similarity.proteins]), resources)
            for newcomer in range(len(group)):
                yield newcomers.scores(newcomer, network, tiles)
            del newcomers, tiles


class _Newcomers:
    """A group of sequences, laid after the index. What is found for them waits on scratch."""

    def __init__(
        self,
        index: HspIndex,
        similarity: Similarity,
        sequences: Sequence[str],
        resources: Resources,
        progress: ProgressCallback,
    ) -> None:
        self._similarity, self._folder = similarity, resources.scratch
        stage = Stage(progress, "Searching", len(sequences) + 1)
        residues, self._starts, found = search_outside(index.corpus, sequences, resources)
        self._lengths = np.array([len(sequence) for sequence in sequences], np.int64)
        self._cutter = Cutter(
            index.method,
            np.concatenate([index.starts, self._starts]),
            np.concatenate([index.lengths, self._lengths]),
        )
        for hsps in found:
            self._file_by_newcomer(hsps, index)
        stage.advance()
        self._marked = similarity.mark(residues)

        self._flags = np.zeros(len(residues), np.bool_)
        for newcomer in range(len(sequences)):
            pushed = self._pushed_over(newcomer)
            np.save(self._folder / f"{newcomer}.npy", pushed)
            self._flags[pushed] = True
            stage.advance()
        if self._flags[: self._starts[0]].any():
            for hsps in reported_hsps(index, "Cutting HSPs again", resources.threads, progress):
                self._append("old", touching(hsps, self._flags))
        self._flags.fill(False)

    def scores(self, newcomer: int, network: Network, tiles: Tiles) -> NDArray[np.float64]:
        pushed = np.load(self._folder / f"{newcomer}.npy")
        self._flags[pushed] = True
        self._marked[pushed] |= DROPPED
        row_s, row_l, products = self._own_row(newcomer)
        via_s, via_l = network.times(row_s), network.times(row_l)
        totals = tiles.totals(_sparse_row(row_s, row_l))[0] + self._old_totals(via_s, via_l)
        self._marked[pushed] ^= DROPPED
        totals -= self._old_totals(via_s, via_l)
        self._flags[pushed] = False

        totals = np.append(totals, (via_s * row_l + network.loops * products).sum())
        require_exact(totals)
        length = self._lengths[newcomer]
        scores: NDArray[np.float64] = totals / (
            np.append(self._similarity.lengths, length) * length
        )
        return scores

    def _file_by_newcomer(self, hsps: Hsps, index: HspIndex) -> None:
        hsps = hsps.compress((hsps["a"] >= self._starts[0]) | (index.owners(hsps["a"]) >= 0))
        owners = np.searchsorted(self._starts, hsps["b"], "right") - 1
        for newcomer in np.unique(owners):
            self._append(newcomer, hsps.compress(owners == newcomer))

    def _pushed_over(self, newcomer: int) -> NDArray[np.int64]:
        """The windows that are dropped only once this sequence is there, its own among them."""
        t_hc, start = self._similarity.t_hc, self._starts[newcomer]
        own = slice(start, start + self._lengths[newcomer])
        own_counts = np.full(self._lengths[newcomer], self._cutter.first_count)
        pushed = []
        for positions, counts in chain(self._similarity.counts(), [(own, own_counts)]):
            added = self._cutter.coverage(self._hsps(newcomer), positions.start, positions.stop)
            over = counts + added > t_hc
            over &= self._marked[positions] < DROPPED
            pushed.append(np.flatnonzero(over) + positions.start)
        return np.concatenate(pushed)

    def _own_row(self, newcomer: int) -> NDArray[np.float64]:
        """For each protein of the index, the sums of s, l and s·l over the newcomer's pieces."""
        proteins = self._similarity.proteins
        sums = np.zeros((3, proteins))
        for pieces, _ in self._cutter.cut(self._hsps(newcomer), self._marked):
            listed = pieces.compress(pieces["row"] < proteins)
            scores, windows = listed["s"].astype(np.float64), listed["l"]
            for total, terms in zip(sums, (scores, windows, scores * windows), strict=True):
                total += np.bincount(listed["row"], terms, proteins)
        return sums

    def _old_totals(
        self, via_s: NDArray[np.float64], via_l: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        """What the old HSPs at flagged windows give to the row, as they are cut at present."""
        totals = np.zeros(len(via_s))
        affected = (touching(hsps, self._flags) for hsps in self._hsps("old"))
        for pieces, _ in self._cutter.cut(affected, self._marked):
            terms = via_s[pieces["protein"]] * pieces["l"] + via_l[pieces["protein"]] * pieces["s"]
            totals += np.bincount(pieces["row"], terms, len(totals))
        return totals

    def _append(self, name: int | str, hsps: Hsps) -> None:
        with (self._folder / f"{name}.hsps").open("ab") as file:
            file.write(hsps.tobytes())

    def _hsps(self, name: int | str) -> Iterator[Hsps]:
        path = self._folder / f"{name}.hsps"
        return read_batches(path, HSP, _HSPS_A_BATCH) if path.exists() else iter(())


def _sparse_row(row_s: NDArray[np.float64], row_l: NDArray[np.float64]) -> SparseRows:
    if max(np.abs(row_s).max(initial=0), row_l.max(initial=0)) > np.iinfo(ENTRY["s"]).max:
        raise too_much_evidence()
    proteins = np.flatnonzero(row_l)
    entries = np.empty(len(proteins), ENTRY)
    entries["protein"], entries["s"], entries["l"] = proteins, row_s[proteins], row_l[proteins]
    return SparseRows(offsets_of([len(entries)]), entries)
