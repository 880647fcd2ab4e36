"""Writes one seed's buckets to scratch: a file of sorted records, and a directory into it."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sprint_stream._kernels.buckets import fill_records, sort_positions
from sprint_stream._kernels.lanes import Comparer
from sprint_stream.core.alphabet import LETTERS
from sprint_stream.core.files import map_array
from sprint_stream.core.method import Method
from sprint_stream.core.resources import MB, Resources
from sprint_stream.indexing.corpus import Corpus

Numbers = NDArray[np.uint32]

MAX_DEPTH = 5
# The kernel gets this many bytes of records at a time from each side.
QUERY_SLAB, TARGET_SLAB = 8 * MB, 32 * MB
# Bounds on one call, for the sake of Ctrl-C.
PROTEINS_AT_ONCE = 20_000
# Positions to a pass of the sort, however little memory there is.
FEWEST_SORTED = 1_000_000


@dataclass(frozen=True)
class Buckets:
    stem: Path
    depth: int
    record_size: int
    count: int
    letters: int  # those that occur, as bits

    def records(self, first: int, stop: int) -> NDArray[np.uint8]:
        path = self.stem.with_suffix(".records")
        return map_array(path, np.uint8, first * self.record_size, stop * self.record_size)

    def directory(self) -> NDArray[np.uint32]:
        """Where each key's bucket begins, and where the last one ends."""
        return map_array(self.stem.with_suffix(".directory"), np.uint32)

    def remove(self) -> None:
        for suffix in (".records", ".directory"):
            self.stem.with_suffix(suffix).unlink(missing_ok=True)


def key_depth(weight: int, residues: int) -> int:
    """How many letters of a spaced-mer to sort by. Recipes depend on the order that this gives."""
    depth = 1
    while depth < min(weight, MAX_DEPTH) and len(LETTERS) ** depth < 4 * residues:
        depth += 1
    return depth


def bucket_bytes(method: Method, residues: int) -> int:
    """Scratch for the largest seed. Only one seed's buckets exist at a time."""
    record = 2 * method.k - min(map(len, method.seeds)) + 4
    return residues * 4 * math.ceil(record / 4) + 2 * _directory_bytes(residues)


def least_bucket_memory(residues: int) -> int:
    return _directory_bytes(residues) + min(QUERY_SLAB + TARGET_SLAB, 256 * residues)


def _directory_bytes(residues: int) -> int:
    return int(4 * len(LETTERS) ** key_depth(MAX_DEPTH, residues))


def build_buckets(
    corpus: Corpus, seed: int, slots: tuple[int, int], depth: int, resources: Resources
) -> Buckets:
    comparer = Comparer(corpus.method, "portable")
    residues = corpus.residues()
    starts, stops = corpus.seed_positions(seed, slots)
    parts = [slice(at, at + PROTEINS_AT_ONCE) for at in range(0, len(starts), PROTEINS_AT_ONCE)]
    stem = resources.scratch / f"buckets-{seed}-{slots[0]}-{slots[1]}"

    def sort(first_key: int, counters: Numbers, first_place: int, positions: Numbers) -> None:
        for part in parts:
            sort_positions(
                comparer, seed, depth, residues, starts[part], stops[part],
                first_key, counters, first_place, positions, resources.threads,
            )  # fmt: skip

    directory = np.zeros(len(LETTERS) ** max(2, depth) + 1, np.uint32)
    sort(0, directory[1:], 0, np.empty(0, np.uint32))
    np.cumsum(directory, out=directory)
    stem.with_suffix(".directory").write_bytes(directory.data)
    buckets = Buckets(stem, depth, comparer.record_size(seed), int(directory[-1]), corpus.letters)

    spare = resources.memory - len(residues) - 2 * directory.nbytes - QUERY_SLAB
    at_once = max(spare // 4, FEWEST_SORTED)
    records = np.zeros(
        (min(buckets.count, QUERY_SLAB // buckets.record_size), buckets.record_size), np.uint8
    )
    with stem.with_suffix(".records").open("wb") as file:
        for first in range(0, buckets.count, at_once):
            positions = np.empty(min(at_once, buckets.count - first), np.uint32)
            ends = np.array([first, first + len(positions) - 1], np.uint32)
            first_key, last_key = np.searchsorted(directory, ends, side="right") - 1
            sort(first_key, directory[first_key : last_key + 1].copy(), first, positions)
            for at in range(0, len(positions), len(records)):
                some = positions[at : at + len(records)]
                fill_records(comparer, seed, depth, residues, some, records, resources.threads)
                file.write(records[: len(some)].data)
            del positions, some
    return buckets
