"""S and L with the counts behind them: made in two passes over the shards, and cached."""

import errno
import shutil
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprint_stream._kernels.pieces import Adder
from sprint_stream.core.external_sort import read_batches, sorted_batches
from sprint_stream.core.files import fingerprint
from sprint_stream.core.progress import Progress, ProgressCallback, Stage, silent
from sprint_stream.core.resources import MB, Resources
from sprint_stream.indexing import HspIndex
from sprint_stream.scoring.ahead import made_ahead
from sprint_stream.scoring.checked import (
    Arrays,
    checked_file,
    finished_manifest,
    load_manifest,
    part_path,
    save_manifest,
)
from sprint_stream.scoring.pieces import (
    DROPPED,
    HSP_BATCH_BYTES,
    PIECE,
    PIECE_BATCH_BYTES,
    Cutter,
    Hsps,
    too_much_evidence,
)
from sprint_stream.scoring.sparse import CROSS, ENTRY, SparseRows, StoredRows, offsets_of

CACHE_FOLDER = "cache"
WORK_FOLDER = "work"
LEAST_WORKING_BYTES = 16 * MB

# Part of the key: a cache of another layout is simply not found, and made again.
_LAYOUT = 1
_PARTS = ("counts", "entries", "crosses")
_POSITIONS_A_BATCH = 1 << 20
# Cutting goes on for so many batches of pieces while the earlier ones are being sorted.
_BATCHES_AHEAD = 6


class Similarity:
    """The symmetric matrices S and L, on disk. They do not depend on the known pairs."""

    def __init__(self, manifest: Path) -> None:
        arrays = load_manifest(manifest)
        self.manifest = manifest
        self.key = manifest.stem
        self.t_hc, self.hsps = int(arrays["t_hc"]), int(arrays["hsps"])
        self.lengths: NDArray[np.int64] = arrays["lengths"]
        self.proteins = len(self.lengths)
        self.sizes: NDArray[np.int64] = arrays["sizes"][0]
        self.offsets = offsets_of(self.sizes)
        self._entries = StoredRows(part_path(manifest, "entries"), ENTRY, self.offsets)
        self.crosses = StoredRows(
            part_path(manifest, "crosses"), CROSS, offsets_of(arrays["sizes"][1])
        )

    def __reduce__(self) -> tuple[type["Similarity"], tuple[Path]]:
        return Similarity, (self.manifest,)

    def rows(self, start: int, stop: int) -> SparseRows:
        return self._entries.rows(start, stop)

    def take(self, proteins: ArrayLike) -> SparseRows:
        return self._entries.take(proteins)

    def ranges(self, max_bytes: int) -> list[tuple[int, int]]:
        return self._entries.ranges(max_bytes)

    def counts(self) -> Iterator[tuple[slice, NDArray[np.unsignedinteger]]]:
        """Ranges of positions and their counts. All those above `t_hc` read as one more than it."""
        return _stored_counts(self.manifest, self.t_hc)

    def mark(self, residues: NDArray[np.uint8]) -> NDArray[np.uint8]:
        """Adds DROPPED to these residues wherever a dropped window starts, and returns them."""
        return _mark(residues, self.manifest, self.t_hc)


def find_similarity(index: HspIndex, t_hc: int) -> Similarity | None:
    """The cache beside the index, if it is there and intact. No shard is read."""
    return _intact(index.folder / CACHE_FOLDER / _name(index, t_hc))


def open_similarity(
    index: HspIndex, t_hc: int, resources: Resources, progress: ProgressCallback = silent
) -> Similarity:
    """Finds the cache or makes it. Beside a read-only index, it is made on scratch."""
    name = _name(index, t_hc)
    kept, spare = index.folder / CACHE_FOLDER / name, resources.scratch.absolute() / name
    if found := _intact(kept) or _intact(spare):
        return found
    try:
        kept.parent.mkdir(exist_ok=True)
        return _build(index, _clamped(t_hc), kept, resources, progress)
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS):
            raise
    return _build(index, _clamped(t_hc), spare, resources, progress)


def prune(folder: Path, keep: Similarity | None) -> None:
    """Removes the blocks of rankings from an index's folder, and every cache but `keep`."""
    shutil.rmtree(folder / WORK_FOLDER, ignore_errors=True)
    for path in (folder / CACHE_FOLDER).glob("*"):
        if keep is None or path.stem != keep.key:
            # Some systems refuse while a reader has the file open. The next writer removes it.
            with suppress(OSError):
                path.unlink()


def reported_hsps(
    index: HspIndex, stage: str, threads: int, progress: ProgressCallback
) -> Iterator[Hsps]:
    """One pass over the live HSPs, as a stage of its own."""
    left = sum(shard.hsps for shard in index.shards)
    report = Stage(progress, stage, left)
    for hsps in made_ahead(index.hsps(), threads):
        yield hsps
        left -= len(hsps)
        report.advance(len(hsps))
    if left:
        report.advance(left)


def cutting_bytes(positions: int) -> int:
    """What a pass that cuts HSPs holds: batches on their way, and two bytes for each residue."""
    return HSP_BATCH_BYTES + (_BATCHES_AHEAD + 2) * PIECE_BATCH_BYTES + 2 * positions


def _clamped(t_hc: int) -> int:
    """A threshold with the same effect, next to which counts can be stored."""
    return max(-1, min(t_hc, np.iinfo(np.int32).max - 1))


def _name(index: HspIndex, t_hc: int) -> str:
    return f"{fingerprint(_LAYOUT, index.key, _clamped(t_hc))}.npz"


def _intact(manifest: Path) -> Similarity | None:
    return None if finished_manifest(manifest, *_PARTS) is None else Similarity(manifest)


def _build(
    index: HspIndex, t_hc: int, manifest: Path, resources: Resources, progress: ProgressCallback
) -> Similarity:
    arrays: Arrays = {"t_hc": np.array(t_hc), "lengths": index.lengths.astype(np.int64)}
    _write_counts(index, t_hc, manifest, arrays, resources, progress)
    _write_entries(index, t_hc, manifest, arrays, resources, progress)
    save_manifest(manifest, arrays)
    return Similarity(manifest)


def _write_counts(
    index: HspIndex,
    t_hc: int,
    manifest: Path,
    arrays: Arrays,
    resources: Resources,
    progress: ProgressCallback,
) -> None:
    """One pass over the HSPs for each range of positions that fits in memory."""
    cutter, positions = Cutter.of(index), len(index.residues())
    step = max(LEAST_WORKING_BYTES, resources.memory - 2 * HSP_BATCH_BYTES - positions) // 4
    with checked_file(manifest, "counts", arrays) as write:
        for start in range(0, positions, step):
            stage = "Counting windows" + (f", part {start // step + 1}" if step < positions else "")
            hsps = reported_hsps(index, stage, resources.threads, progress)
            counts = cutter.coverage(hsps, start, min(start + step, positions))
            counts += cutter.first_count
            np.minimum(counts, t_hc + 1, out=counts)
            for at in range(0, len(counts), _POSITIONS_A_BATCH):
                write(counts[at : at + _POSITIONS_A_BATCH].astype(_count_type(t_hc)))
            del counts


def _write_entries(
    index: HspIndex,
    t_hc: int,
    manifest: Path,
    arrays: Arrays,
    resources: Resources,
    progress: ProgressCallback,
) -> None:
    cutter, proteins = Cutter.of(index), len(index.lengths)
    stored = sum(shard.hsps for shard in index.shards)
    live = listed = 0

    def counted_hsps() -> Iterator[Hsps]:
        nonlocal live
        yield cutter.self_hsps(np.arange(proteins))
        for hsps in index.hsps():
            live += len(hsps)
            yield hsps

    def all_pieces() -> Iterator[NDArray[Any]]:
        nonlocal listed
        cut = cutter.cut(counted_hsps(), _mark(index.residues().copy(), manifest, t_hc))
        for pieces in made_ahead((pieces for pieces, _ in cut), resources.threads, _BATCHES_AHEAD):
            progress(Progress("Cutting HSPs", live, stored + 1))
            listed += len(pieces)
            yield pieces
        progress(Progress("Cutting HSPs", stored + 1, stored + 1))

    memory = max(LEAST_WORKING_BYTES, resources.memory - cutting_bytes(len(index.residues())))
    ordered = sorted_batches(all_pieces(), ["row", "protein"], memory, resources.scratch)
    # Asking for the first batch cuts all the HSPs, and reports that from this thread.
    ordered = chain(list(islice(ordered, 1)), ordered)
    arrays["hsps"] = np.array(live)
    stage = Stage(progress, "Adding up pieces", listed + 1)
    # A piece of no protein closes the last entry.
    last = np.array([(proteins, 0, 0, 0)], PIECE)
    arrays["sizes"] = np.zeros((2, proteins), np.int64)
    adder = Adder(arrays["sizes"])
    with (
        checked_file(manifest, "entries", arrays) as write_entries,
        checked_file(manifest, "crosses", arrays) as write_crosses,
    ):
        for pieces in chain(made_ahead(ordered, resources.threads), [last]):
            entries, crosses = np.empty(len(pieces), ENTRY), np.empty(len(pieces), CROSS)
            try:
                closed, crossed = adder.add(pieces, entries, crosses)
            except OverflowError:
                raise too_much_evidence() from None
            write_entries(entries[:closed])
            write_crosses(crosses[:crossed])
            stage.advance(len(pieces))


def _count_type(t_hc: int) -> np.dtype[Any]:
    return np.min_scalar_type(t_hc + 1).newbyteorder("<")


def _stored_counts(manifest: Path, t_hc: int) -> Iterator[tuple[slice, NDArray[Any]]]:
    start = 0
    for counts in read_batches(
        part_path(manifest, "counts"), _count_type(t_hc), _POSITIONS_A_BATCH
    ):
        yield slice(start, start + len(counts)), counts
        start += len(counts)


def _mark(residues: NDArray[np.uint8], manifest: Path, t_hc: int) -> NDArray[np.uint8]:
    for positions, counts in _stored_counts(manifest, t_hc):
        residues[positions] |= (counts > t_hc) * DROPPED
    return residues
