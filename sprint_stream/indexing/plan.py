"""Cuts a search into blocks.

The plan follows from the proteins and the method alone, never from threads or memory. So a run
can be resumed with other resources, and machines that share no state agree on the blocks.
"""

import json
import math
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from sprint_stream.indexing.corpus import MARGIN, Corpus
from sprint_stream.indexing.cost import estimate_search

Slots = tuple[int, int]

# A kill loses one block. Small jobs have few, lest files cost more than the work.
FEWEST_BLOCKS, USUAL_BLOCKS = 16, 256
SHORTEST_BLOCK_SECONDS, LONGEST_BLOCK_SECONDS = 0.2, 600
FEWEST_QUERIES = 2048


@dataclass(frozen=True)
class Block:
    """Some queries against all targets. Where those are the same proteins, each pair meets once.

    `first` and `stop` are positions for the scan, and places in the sorted order of `seed` for
    the buckets. Databases keep blocks as recipes, so this meaning must not change.
    """

    search: str
    queries: Slots
    targets: Slots
    first: int
    stop: int
    seed: int = 0

    @property
    def recipe(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_recipe(cls, recipe: str) -> Self:
        fields = json.loads(recipe)
        return cls(**fields | {side: tuple(fields[side]) for side in ("queries", "targets")})


def plan_blocks(corpus: Corpus, first_slot: int, search: str) -> list[Block]:
    """The blocks that find every HSP with a side in `first_slot` or later."""
    old, new = int(corpus.lengths[:first_slot].sum()), int(corpus.lengths[first_slot:].sum())
    if new == 0:
        return []
    cost = estimate_search(corpus.method, old, new, 1, search)
    count = max(
        FEWEST_BLOCKS,
        min(USUAL_BLOCKS, round(cost.seconds / SHORTEST_BLOCK_SECONDS)),
        round(cost.seconds / LONGEST_BLOCK_SECONDS),
    )
    if cost.search == "scan":
        return _scan_blocks(corpus, first_slot, count)

    olds, news = (0, first_slot), (first_slot, len(corpus))
    # Chunks are the more alike, the more queries there are.
    larger, smaller = (olds, news) if old > new else (news, olds)
    among_new = new / (new + 2 * old)
    per_seed = count / len(corpus.method.seeds)
    return [
        block
        for seed in range(len(corpus.method.seeds))
        for queries, targets, share in ((news, news, among_new), (larger, smaller, 1 - among_new))
        for block in _bucket_blocks(corpus, seed, queries, targets, math.ceil(per_seed * share))
    ]


def _scan_blocks(corpus: Corpus, first_slot: int, count: int) -> list[Block]:
    first, stop = corpus.position_of(first_slot), corpus.position_of(len(corpus))
    count = max(1, min(count, (stop - first) // FEWEST_QUERIES))
    # A query meets all positions before it, so equal areas lie at square roots.
    low, high = (first - MARGIN) ** 2, (stop - MARGIN) ** 2
    cuts = [MARGIN + math.isqrt(low + (high - low) * i // count) for i in range(count + 1)]
    queries, targets = (first_slot, len(corpus)), (0, len(corpus))
    return [Block("scan", queries, targets, *cut) for cut in pairwise(cuts)]


def _bucket_blocks(
    corpus: Corpus, seed: int, queries: Slots, targets: Slots, count: int
) -> list[Block]:
    records = _record_count(corpus, seed, queries)
    if records == 0 or _record_count(corpus, seed, targets) == 0:
        return []
    count = max(1, min(count, records // FEWEST_QUERIES))
    cuts = [records * i // count for i in range(count + 1)]
    return [Block("buckets", queries, targets, first, stop, seed) for first, stop in pairwise(cuts)]


def _record_count(corpus: Corpus, seed: int, slots: Slots) -> int:
    starts, stops = corpus.seed_positions(seed, slots)
    return int(np.sum(stops - starts))
