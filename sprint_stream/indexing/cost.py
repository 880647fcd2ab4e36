"""What a search will cost, and so which of the two is the cheaper."""

from dataclasses import dataclass

import numpy as np

from sprint_stream.core.alphabet import STANDARD_LETTERS
from sprint_stream.core.defaults import SEARCHES
from sprint_stream.core.errors import InputError
from sprint_stream.core.method import Method
from sprint_stream.indexing.buckets import MAX_DEPTH, bucket_bytes, least_bucket_memory
from sprint_stream.indexing.shards import BYTES_PER_HSP, WRITER_MEMORY
from sprint_stream.indexing.workers import WORKER_MEMORY

# Seconds on one core with AVX2, fitted to yeast and human. They choose the search and the number
# of blocks, and so changing them makes an interrupted run start again.
SCAN_PER_CELL = 3.6e-11
BUCKETS_PER_HIT = 1.4e-09
BUCKETS_PER_WALK = 2.9e-03  # for each query, times the chance of a hit
BUCKETS_PER_RECORD = 2.5e-7
# With the default method, yeast has 1.0e-6 HSPs to a cell and human 1.5e-6.
HSPS_PER_CELL = 1.5e-6


@dataclass(frozen=True)
class SearchCost:
    search: str
    seconds: float
    least_memory: int
    scratch_bytes: int
    shard_bytes: int


def estimate_search(
    method: Method, old_residues: int, new_residues: int, threads: int, search: str = "auto"
) -> SearchCost:
    if search not in SEARCHES:
        raise InputError(f"There is no --search {search}. Choose from: {', '.join(SEARCHES)}.")
    residues = old_residues + new_residues
    cells = new_residues * (old_residues + new_residues / 2)
    # Among themselves, queries walk half of the trie. Against the old ones, they walk it all.
    walks = new_residues + (2 * max(old_residues, new_residues) if old_residues else 0)
    visits = sum(_chance_of_visit(method, seed) for seed in method.seeds)
    seconds = {
        "scan": cells * SCAN_PER_CELL,
        "buckets": len(method.seeds) * residues * BUCKETS_PER_RECORD
        + visits * (walks * BUCKETS_PER_WALK + cells * BUCKETS_PER_HIT),
    }
    if search == "auto":
        search = min(seconds, key=seconds.__getitem__)
    uses_buckets = search == "buckets"
    return SearchCost(
        search,
        seconds[search] / threads,
        least_search_memory(search, residues),
        bucket_bytes(method, residues) if uses_buckets else 0,
        round(residues + cells * HSPS_PER_CELL * BYTES_PER_HSP),
    )


def least_search_memory(search: str, residues: int) -> int:
    buckets = least_bucket_memory(residues) if search == "buckets" else 0
    return residues + WRITER_MEMORY + WORKER_MEMORY + buckets


def _chance_of_visit(method: Method, seed: str) -> float:
    """How often the walk visits a random bucket. It assumes the best of letters past the key."""
    scores = method.matrix.array()[: len(STANDARD_LETTERS), : len(STANDARD_LETTERS)].astype(
        np.int64
    )
    least = int(scores.min())
    chances = np.ones(1)
    for letter in range(seed.count("1")):
        outcomes = scores.ravel() if letter < MAX_DEPTH else scores.max(axis=1)
        chances = np.convolve(chances, np.bincount(outcomes - least) / len(outcomes))
    return float(chances[max(0, method.t_hit - least * seed.count("1")) :].sum())
