"""Finds the pairs to keep and their exact ranks among all pairs, without holding all pairs."""

import shutil
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels.ranks import BIN_SHIFT, merge_best
from sprint_stream._kernels.tiles import TILE_ROWS
from sprint_stream.core.blocks import run_blocks
from sprint_stream.core.external_sort import read_batches, sorted_batches
from sprint_stream.core.files import fingerprint, written_whole
from sprint_stream.core.progress import ProgressCallback, Stage, silent
from sprint_stream.core.resources import Resources
from sprint_stream.scoring.checked import finished_manifest, load_manifest, part_path
from sprint_stream.scoring.panels import PanelScorer
from sprint_stream.scoring.passes import (
    BEST,
    BINS,
    PAIR,
    Block,
    collect_block,
    pass_bytes,
    survey_block,
)
from sprint_stream.scoring.selection import Selection
from sprint_stream.scoring.similarity import LEAST_WORKING_BYTES, WORK_FOLDER
from sprint_stream.scoring.sparse import offsets_of

RANKED = np.dtype([("rank", "<i8"), ("a", "<u4"), ("b", "<u4"), ("value", "<f8")])

# Part of the key: blocks of another layout are not resumed.
_LAYOUT = 1
# So many blocks make a kill cheap. Small jobs have fewer, and huge ones more.
_BLOCKS = 32
_LEAST_BLOCK_CELLS = 1_000_000
_MOST_BLOCK_CELLS = 1_000_000_000
# Enough for human. Beyond it, computing the panels twice is kinder to a laptop than storing them.
_MOST_KEPT_PANEL_BYTES = 2_000_000_000
_BATCH_ROWS = 1 << 16


def rank_pairs(
    scorer: PanelScorer,
    selection: Selection,
    folder: Path,
    resources: Resources,
    progress: ProgressCallback = silent,
) -> Iterator[NDArray[Any]]:
    """Scores all pairs, then returns batches of the kept ones in rank order, with `a <= b`.

    Ties go by (a, b). The batches are sorted as they are read, in half of `resources.memory`.
    Finished blocks stay under `folder`, where a rerun finds them, until `prune` removes them.
    """
    top = selection.top_pairs(scorer.proteins)
    blocks = _plan(scorer, selection, folder.absolute() / WORK_FOLDER)
    if top < selection.pairs(scorer.proteins):
        blocks = _survey(blocks, top, resources, progress)
        stage = "Ranking pairs"
    else:
        stage = "Scoring pairs"
    unfinished = [b for b in blocks if finished_manifest(b.collection_path, "pairs") is None]
    _run(collect_block, blocks, unfinished, stage, resources, progress)
    for block in blocks:
        part_path(block.survey_path, "panels").unlink(missing_ok=True)
    return _kept_pairs(blocks, top, resources)


def _plan(scorer: PanelScorer, selection: Selection, work: Path) -> list[Block]:
    """Blocks of about equal size. They depend on the input alone, so any rerun can resume."""
    proteins = scorer.proteins
    cells_before = offsets_of(np.arange(proteins, 0, -1))
    cells = int(cells_before[-1])
    count = max(1, min(_BLOCKS, cells // _LEAST_BLOCK_CELLS), cells // _MOST_BLOCK_CELLS)
    starts = np.searchsorted(cells_before, np.arange(count) * (cells // count))
    bounds = np.unique(np.append(starts - starts % TILE_ROWS, proteins)).tolist()

    folder = work / fingerprint(_LAYOUT, scorer.key, selection.key, bounds)
    for other in work.glob("*"):
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    sides_path = None
    if selection.between is not None:
        sides_path = folder / "sides.npy"
        with written_whole(sides_path, durable=False) as file:
            np.save(file, np.array(selection.between, bool))
    floor, each = selection.floor, selection.partners_each(proteins)
    return [
        Block(scorer, start, stop, folder, floor, each, sides_path, cutoff=floor)
        for start, stop in pairwise(bounds)
    ]


def _survey(
    blocks: list[Block], top: int, resources: Resources, progress: ProgressCallback
) -> list[Block]:
    """Runs the first pass, and returns the blocks with what the second needs to know."""
    first = blocks[0]
    room = min(_MOST_KEPT_PANEL_BYTES, shutil.disk_usage(first.folder).free // 4)
    unfinished = []
    for block in blocks:
        room -= 8 * block.cells
        if finished_manifest(block.survey_path) is None:
            unfinished.append(replace(block, keep_panels=room >= 0))
    _run(survey_block, blocks, unfinished, "Scoring pairs", resources, progress)

    histogram = np.zeros(BINS, np.int64)
    best = np.zeros((first.scorer.proteins, first.partners_each), BEST)
    bars = np.full(len(best), first.floor)
    for block in blocks:
        survey = load_manifest(block.survey_path)
        histogram[survey["bins"]] += survey["counts"]
        merge_best(survey["best"], best[block.start :], bars[block.start :])
        del survey
    chosen_path = first.folder / "chosen.pairs"
    _write_chosen(best, chosen_path, resources)
    cutoff = max(first.floor, _cutoff(histogram, top))
    return [replace(block, cutoff=cutoff, chosen_path=chosen_path) for block in blocks]


def _run(
    function: Callable[[Block, Resources], Block],
    blocks: list[Block],
    unfinished: list[Block],
    name: str,
    resources: Resources,
    progress: ProgressCallback,
) -> None:
    cells = sum(block.cells for block in blocks)
    stage = Stage(progress, name, cells, cells - sum(block.cells for block in unfinished))
    if unfinished:
        scorer = blocks[0].scorer
        least = scorer.least_memory + pass_bytes(scorer.proteins, blocks[0].partners_each)
        for block in run_blocks(function, unfinished, resources, least):
            stage.advance(block.cells)


def _cutoff(histogram: NDArray[np.int64], top: int) -> float:
    """The lower edge of the highest bin from which on there are `top` values, or else zero."""
    if top == 0:
        return np.inf
    enough = np.flatnonzero(np.cumsum(histogram[::-1])[::-1] >= top)
    return float((enough.max(initial=0) << BIN_SHIFT).view(np.float64))


def _write_chosen(best: NDArray[Any], path: Path, resources: Resources) -> None:
    """Writes the pairs that are among some protein's best, each once, in rank order."""

    def best_pairs() -> Iterator[NDArray[Any]]:
        places = best.reshape(-1)
        for start in range(0, len(places), _BATCH_ROWS):
            used = np.flatnonzero(places["value"][start : start + _BATCH_ROWS]) + start
            protein, partner = used // best.shape[1], places["partner"][used]
            pairs = np.empty(len(used), PAIR)
            pairs["value"] = places["value"][used]
            pairs["a"], pairs["b"] = np.minimum(protein, partner), np.maximum(protein, partner)
            yield pairs

    memory = max(LEAST_WORKING_BYTES, (resources.memory - best.nbytes) // 2)
    previous = np.zeros(1, PAIR)
    with written_whole(path, durable=False) as file:
        for pairs in sorted_batches(best_pairs(), ["-value", "a", "b"], memory, resources.scratch):
            is_new = np.append(pairs[:1] != previous, pairs[1:] != pairs[:-1])
            file.write(pairs.compress(is_new).view(np.uint8).data)
            previous = pairs[-1:].copy()


def _kept_pairs(blocks: list[Block], top: int, resources: Resources) -> Iterator[NDArray[Any]]:
    """The best `top` of the collected pairs, then the chosen ones that rank below them."""
    collected = (
        pairs
        for block in blocks
        for pairs in read_batches(part_path(block.collection_path, "pairs"), PAIR, _BATCH_ROWS)
    )
    # They come in the order of (a, b), and the sort is stable.
    memory = max(LEAST_WORKING_BYTES, resources.memory // 2)
    ordered = sorted_batches(collected, ["-value"], memory, resources.scratch)
    done = 0
    for load in ordered:
        for start in range(0, min(len(load), top - done), _BATCH_ROWS):
            pairs = load[start : start + min(_BATCH_ROWS, top - done)]
            yield _ranked(pairs, np.arange(done + 1, done + 1 + len(pairs)))
            done += len(pairs)

    if blocks and blocks[0].chosen_path is not None:
        ranks = np.zeros(blocks[0].chosen_path.stat().st_size // PAIR.itemsize, np.int64)
        for block in blocks:
            ranks += load_manifest(block.collection_path)["tally"].astype(np.int64)
        np.cumsum(ranks, out=ranks)
        for pairs in read_batches(blocks[0].chosen_path, PAIR, _BATCH_ROWS):
            own, ranks = ranks[: len(pairs)], ranks[len(pairs) :]
            if own[-1] > top:
                yield _ranked(pairs[own > top], own[own > top])


def _ranked(pairs: NDArray[Any], ranks: NDArray[np.int64]) -> NDArray[Any]:
    ranked = np.empty(len(pairs), RANKED)
    ranked["rank"] = ranks
    for field in ("a", "b", "value"):
        ranked[field] = pairs[field]
    return ranked
