"""Spreads a pair's score over the residues that it comes from, and finds the peaks.

A term `s1·l2 + s2·l1` is the sum of `w1 + w2` over every window of the one piece and every window
of the other, where `w` is a window's score. Each such pair of windows gives its part evenly to its
k by k pairs of residues. So the map is a sum of outer products of two kinds of track along each
protein: the *weight* of the windows that cover a residue, and their *depth*, or number.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sprint_stream.indexing import HspIndex
from sprint_stream.scoring.resemblance import Resemblance
from sprint_stream.scoring.sparse import cut_ranges, offsets_of, spans

Floats = NDArray[np.float64]
Numbers = NDArray[np.int64]

_MOST_CELLS_A_SIDE = 400
_MOST_PEAKS = 3
# Of the highest peak.
_LEAST_PEAK_HEIGHT = 0.1
_ITEMS_A_STEP = 1 << 17


@dataclass(frozen=True)
class Peak:
    """Ranges of residues, from 0 and without their stops, that hold `share` of the score."""

    start_a: int
    stop_a: int
    start_b: int
    stop_b: int
    share: float


@dataclass(frozen=True, eq=False)
class SiteMap:
    """A cell covers `step_a` by `step_b` residues. Grid and profiles sum to the score."""

    grid: Floats
    step_a: int
    step_b: int
    profile_a: Floats
    profile_b: Floats
    peaks: tuple[Peak, ...]


class Links(NamedTuple):
    """The groups of pieces of A and of B that meet, and how often; sorted by `a`."""

    a: Numbers
    b: Numbers
    weights: Floats


def map_sites(index: HspIndex, first: Resemblance, second: Resemblance, links: Links) -> SiteMap:
    """`links` are the known pairs between the proteins that the two resemble."""
    a, b = (_Tracks(index, side, side.pieces["protein"]) for side in (first, second))
    maps = _spread(a, b, links)
    is_own = first.protein == second.protein
    if is_own:
        # That counted every pair of pieces twice, but a piece with itself only once.
        loops = np.bincount(links.a, links.weights * (links.a == links.b), len(first.uncut))
        weights = loops[first.pieces["protein"]].astype(np.float64)
        pieces = np.flatnonzero(weights)
        apart = _Tracks(index, first, np.arange(len(first.pieces)))
        again = _spread(apart, apart, Links(pieces, pieces, weights[pieces]))
        maps = [(once + twice) / 2 for once, twice in zip(maps, again, strict=True)]
    grid, profile_a, profile_b = (m / (a.length * b.length * index.method.k**2) for m in maps)
    peaks = tuple(
        Peak(
            rows.start * a.step,
            min(rows.stop * a.step, a.length),
            columns.start * b.step,
            min(columns.stop * b.step, b.length),
            float(grid[rows, columns].sum() / grid.sum()),
        )
        for rows, columns in _peaks(grid, is_own)
    )
    return SiteMap(grid, a.step, b.step, profile_a, profile_b, peaks)


class _Tracks:
    """Weight and depth along one protein, for each group of its pieces. `groups` is sorted."""

    def __init__(self, index: HspIndex, side: Resemblance, groups: NDArray[np.integer]) -> None:
        self._index, self._side, self._groups = index, side, groups.astype(np.int64)
        self.length = int(index.lengths[side.protein])
        self.step = -(-self.length // _MOST_CELLS_A_SIDE)
        self.cells = -(-self.length // self.step)
        # Each group's sums along the whole protein.
        self.weight, self.depth = (
            np.bincount(self._groups, side.pieces[field]) * index.method.k for field in "sl"
        )
        # The same by cell, as sparse rows.
        parts = []
        for group, residue, weight, depth in self._by_residue():
            keys, inverse = np.unique(
                group * self.cells + residue // self.step, return_inverse=True
            )
            parts.append((keys, np.bincount(inverse, weight), np.bincount(inverse, depth)))
        keys, self._weights, self._depths = map(np.concatenate, zip(*parts, strict=True))
        self._cells = keys % self.cells
        self.sizes = np.bincount(keys // self.cells)
        self._offsets = offsets_of(self.sizes)

    def by_cell(self, groups: Numbers, rows: Numbers, factors: Floats) -> tuple[Floats, Floats]:
        """Dense weights and depths: each of `groups`, times its factor, is added to its row."""
        sizes, count = self.sizes[groups], int(rows[-1]) + 1
        items = spans(self._offsets[groups], sizes)
        cells = np.repeat(rows, sizes) * self.cells + self._cells[items]
        weights, depths = (
            np.bincount(cells, track[items] * np.repeat(factors, sizes), count * self.cells)
            .astype(np.float64)
            .reshape(count, -1)
            for track in (self._weights, self._depths)
        )
        return weights, depths

    def profile(self, groups: Numbers, weights: Floats, depths: Floats) -> Floats:
        """The map's sum at each residue, if `groups` meet these sums of the other protein."""
        met_weight = np.bincount(groups, weights, len(self.sizes))
        met_depth = np.bincount(groups, depths, len(self.sizes))
        profile = np.zeros(self.length)
        for group, residue, weight, depth in self._by_residue():
            terms = weight * met_depth[group] + depth * met_weight[group]
            profile += np.bincount(residue, terms, self.length)
        return profile

    def _by_residue(self) -> Iterator[tuple[Numbers, Numbers, Numbers, Numbers]]:
        """Group, place in the protein, weight and depth, for each residue of each piece."""
        index, k = self._index, self._index.method.k
        residues, matrix = index.residues(), index.method.matrix.array()
        lengths = self._side.pieces["l"] + np.int64(k - 1)
        for start, stop in cut_ranges(offsets_of(lengths), _ITEMS_A_STEP):
            pieces, sizes = self._side.pieces[start:stop], lengths[start:stop]
            here, there = spans(pieces["here"], sizes), spans(pieces["there"], sizes)
            # No window starts in a piece's last k - 1 residues, so sums never mix two pieces.
            is_start = here < np.repeat(pieces["here"] + pieces["l"], sizes)
            letters = matrix[residues[here], residues[there]]
            windows = _trailing_sums(letters[::-1], k)[::-1] * is_start
            yield (
                np.repeat(self._groups[start:stop], sizes),
                here - index.starts[self._side.protein],
                _trailing_sums(windows, k),
                _trailing_sums(is_start, k),
            )


def _trailing_sums(values: NDArray[np.generic], k: int) -> Numbers:
    sums = np.cumsum(values, dtype=np.int64)
    sums[k:] -= sums[:-k].copy()
    return sums


def _spread(a: _Tracks, b: _Tracks, links: Links) -> list[Floats]:
    """The grid and the two profiles, in whole numbers."""
    grid = np.zeros((a.cells, b.cells))
    opens_a_row = np.diff(links.a, prepend=-1) != 0
    work = b.sizes[links.b] + opens_a_row * (a.sizes[links.a] + _MOST_CELLS_A_SIDE)
    for start, stop in cut_ranges(offsets_of(work), 4 * _ITEMS_A_STEP):
        groups, rows = np.unique(links.a[start:stop], return_inverse=True)
        weights_a, depths_a = a.by_cell(groups, np.arange(len(groups)), np.ones(len(groups)))
        weights_b, depths_b = b.by_cell(links.b[start:stop], rows, links.weights[start:stop])
        grid += weights_a.T @ depths_b + depths_a.T @ weights_b
    return [
        grid,
        a.profile(links.a, b.weight[links.b] * links.weights, b.depth[links.b] * links.weights),
        b.profile(links.b, a.weight[links.a] * links.weights, a.depth[links.a] * links.weights),
    ]


def _peaks(grid: Floats, is_symmetric: bool) -> list[tuple[slice, slice]]:
    """The highest summits, each as wide as the map stays above half its height.

    A summit whose ranges run into those of a higher one is a shoulder of that, and no peak.
    """
    around = np.lib.stride_tricks.sliding_window_view(np.pad(grid, 1), (3, 3)).max(axis=(2, 3))
    summits = np.flatnonzero((grid == around) & (grid >= _LEAST_PEAK_HEIGHT * grid.max()))
    taken = np.zeros(grid.shape, np.bool_)
    peaks: list[tuple[slice, slice]] = []
    for summit in summits[np.argsort(-grid.flat[summits], kind="stable")].tolist():
        row, column = divmod(summit, grid.shape[1])
        if len(peaks) == _MOST_PEAKS or taken[row, column]:
            continue
        rows, columns = _above_half(grid[:, column], row), _above_half(grid[row], column)
        if not taken[rows, columns].any():
            peaks.append((rows, columns))
            taken[rows, columns] = True
            if is_symmetric:
                taken[columns, rows] = True
    return peaks


def _above_half(line: Floats, summit: int) -> slice:
    low = np.flatnonzero(line < line[summit] / 2)
    start, stop = low[low < summit].max(initial=-1) + 1, low[low > summit].min(initial=len(line))
    return slice(int(start), int(stop))
