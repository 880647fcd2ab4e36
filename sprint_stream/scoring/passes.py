"""The two passes of a ranking over one block of rows. Each leaves a manifest in the work folder.

The first pass *surveys*: a histogram of the values, and each protein's best partners. The second
*collects* the pairs above the cut-off, and tallies all pairs against the chosen partners.
"""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels import ranks as kernel
from sprint_stream.core.files import map_array
from sprint_stream.core.resources import MB, Resources
from sprint_stream.scoring.checked import (
    Arrays,
    checked_file,
    finished_manifest,
    part_path,
    save_manifest,
)
from sprint_stream.scoring.panels import Panel, PanelScorer

PAIR = np.dtype([("value", "<f8"), ("a", "<u4"), ("b", "<u4")])
BEST = np.dtype([("value", "<f8"), ("partner", "<i4")])
BINS = 1 << (63 - kernel.BIN_SHIFT)

# Cells that are collected at a time, and the memory that this may take.
_CELLS_A_STEP = 1 << 18
_STEP_BYTES = 16 * MB
_KEPT_PANEL_BYTES = 8 * MB
_MOST_TALLY_BINS = 1 << 19


@dataclass(frozen=True)
class Block:
    """The pairs whose lesser protein lies from `start` to `stop`."""

    scorer: PanelScorer
    start: int
    stop: int
    folder: Path
    floor: float
    partners_each: int
    # The two masks of `Selection.between`, if there are any.
    sides_path: Path | None
    # Whether the survey keeps its panels, to spare the second pass their making.
    keep_panels: bool = False
    # Known after the survey: the least value to collect, and each protein's best pairs by rank.
    cutoff: float = 0.0
    chosen_path: Path | None = None

    @property
    def cells(self) -> int:
        return (
            (self.stop - self.start) * (2 * self.scorer.proteins - self.start - self.stop + 1) // 2
        )

    @property
    def survey_path(self) -> Path:
        return self.folder / f"survey-{self.start}.npz"

    @property
    def collection_path(self) -> Path:
        return self.folder / f"collection-{self.start}.npz"


def pass_bytes(proteins: int, partners_each: int) -> int:
    """What either pass needs on one thread, beside the scorer's memory."""
    return _STEP_BYTES + 8 * BINS + 16 * proteins + (PAIR.itemsize + 8) * proteins * partners_each


def survey_block(block: Block, resources: Resources) -> Block:
    proteins = block.scorer.proteins
    threads, resources = _share_memory(block, resources, 8 * BINS)
    histograms = np.zeros((threads, BINS), np.int64)
    best, bars = np.zeros((proteins, block.partners_each), BEST), np.full(proteins, block.floor)
    arrays: Arrays = {}
    with ExitStack() as stack:
        keep = None
        if block.keep_panels:
            keep = stack.enter_context(checked_file(block.survey_path, "panels", arrays))
        for panel in _scored_panels(block, resources):
            kernel.survey(panel.values, panel.first, block.floor, histograms, best, bars)
            if keep is not None:
                for i, row in enumerate(panel.values):
                    keep(row[i:])
    histogram = histograms.sum(axis=0)
    bins = np.flatnonzero(histogram)
    arrays |= {"bins": bins, "counts": histogram[bins], "best": best[block.start :]}
    save_manifest(block.survey_path, arrays)
    return block


def collect_block(block: Block, resources: Resources) -> Block:
    chosen = np.empty(0, PAIR) if block.chosen_path is None else map_array(block.chosen_path, PAIR)
    threads, resources = _share_memory(block, resources, 8 * len(chosen))
    tallies = np.zeros((threads, len(chosen)), np.int64)
    above, shift = _tally_bins(chosen)
    kept = finished_manifest(block.survey_path, "panels") is not None
    arrays: Arrays = {}
    with checked_file(block.collection_path, "pairs", arrays) as write:
        for panel in _kept_panels(block) if kept else _scored_panels(block, resources):
            if len(chosen):
                kernel.tally(panel.values, panel.first, chosen, above, shift, tallies)
            for pairs in _pairs_from(panel, block.cutoff):
                write(pairs)
    for other in tallies[1:]:
        tallies[0] += other
    arrays["tally"] = tallies[0].astype(np.min_scalar_type(tallies[0].max(initial=0)))
    save_manifest(block.collection_path, arrays)
    return block


def _share_memory(block: Block, resources: Resources, thread_bytes: int) -> tuple[int, Resources]:
    """The threads that get counters of their own, and what is then left to the scorer."""
    left = resources.memory - pass_bytes(block.scorer.proteins, block.partners_each)
    spare = max(0, left - block.scorer.least_memory) // 2
    further = min(resources.threads - 1, spare // max(1, thread_bytes))
    return 1 + further, replace(resources, memory=left - further * thread_bytes)


def _scored_panels(block: Block, resources: Resources) -> Iterator[Panel]:
    """The scorer's panels, with zero for the pairs that are not ranked."""
    if block.sides_path is None:
        yield from block.scorer.panels(block.start, block.stop, resources)
        return
    left, right = np.load(block.sides_path)
    for panel in block.scorer.panels(block.start, block.stop, resources):
        for a, row in enumerate(panel.values, panel.first):
            row *= ((left[a] & right) | (right[a] & left))[panel.first :]
        yield panel


def _kept_panels(block: Block) -> Iterator[Panel]:
    proteins = block.scorer.proteins
    rows = max(
        1, min(block.stop - block.start, _KEPT_PANEL_BYTES // (8 * (proteins - block.start)))
    )
    buffer = np.zeros(rows * (proteins - block.start))
    with part_path(block.survey_path, "panels").open("rb") as file:
        for first in range(block.start, block.stop, rows):
            count = min(rows, block.stop - first)
            values = buffer[: count * (proteins - first)].reshape(count, -1)
            for i, row in enumerate(values):
                file.readinto(row[i:].data)
            yield Panel(first, values)


def _pairs_from(panel: Panel, cutoff: float) -> Iterator[NDArray[Any]]:
    """The pairs whose value is at least `cutoff`, in the order of (a, b)."""
    columns = panel.values.shape[1]
    cells = panel.values.reshape(-1)
    for start in range(0, len(cells), _CELLS_A_STEP):
        places = np.flatnonzero(cells[start : start + _CELLS_A_STEP] >= cutoff) + start
        i, j = np.divmod(places, columns)
        pairs = np.empty(len(places), PAIR)
        pairs["value"], pairs["a"], pairs["b"] = cells[places], panel.first + i, panel.first + j
        yield pairs.compress(j >= i)


def _tally_bins(chosen: NDArray[Any]) -> tuple[NDArray[np.uint32], int]:
    """The table that lets `kernel.tally` search only a few of the chosen pairs for each cell."""
    if not len(chosen):
        return np.zeros(2, np.uint32), 0
    bins = chosen["value"].view(np.int64) - chosen["value"].view(np.int64)[-1]
    shift = (int(bins[0]) // min(_MOST_TALLY_BINS, 4 * len(chosen))).bit_length()
    bins >>= shift
    counts = np.bincount(bins, minlength=bins[0] + 3)
    return np.cumsum(counts[::-1])[::-1].astype(np.uint32), shift
