"""Runs the blocks whose shards are missing."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter
from pathlib import Path

import numpy as np

from sprint_stream._kernels.lanes import Comparer
from sprint_stream.core.blocks import run_blocks
from sprint_stream.core.files import fingerprint, map_array
from sprint_stream.core.method import Method
from sprint_stream.core.progress import ProgressCallback, Stage, silent
from sprint_stream.core.resources import Resources
from sprint_stream.indexing.backends import resolve_backend
from sprint_stream.indexing.bucket_blocks import bucket_hsps
from sprint_stream.indexing.buckets import Buckets, build_buckets, key_depth
from sprint_stream.indexing.corpus import MARGIN, Corpus
from sprint_stream.indexing.cost import least_search_memory
from sprint_stream.indexing.plan import Block, plan_blocks
from sprint_stream.indexing.scan_blocks import scan_hsps
from sprint_stream.indexing.shards import SHARD_SUFFIX, Shard, inspect_shard, write_shard
from sprint_stream.indexing.workers import Workers


@dataclass(frozen=True)
class BlockTask:
    """All that a worker on another machine needs."""

    block: Block
    method: Method
    residues: Path
    buckets: tuple[Buckets, Buckets] | None
    shard: Path
    least_memory: int


def search_hsps(
    corpus: Corpus,
    first_slot: int,
    resources: Resources,
    progress: ProgressCallback = silent,
    search: str = "auto",
    share: tuple[int, int] | None = None,
) -> tuple[Shard, ...]:
    """The shards of all HSPs with a side in `first_slot` or later, or of share `(i, n)` of them."""
    blocks = plan_blocks(corpus, first_slot, search)
    if share is not None:
        # Neighbouring blocks cost about the same, so dealing them out balances the shares.
        blocks = blocks[share[0] - 1 :: share[1]]
    names = {
        block: fingerprint(corpus.key, corpus.method.key, block.recipe) + SHARD_SUFFIX
        for block in blocks
    }
    shards, missing = [], {}
    for block, name in names.items():
        if shard := inspect_shard(corpus.folder / name, block.recipe):
            shards.append(shard)
        else:
            missing[block] = name

    stage = Stage(progress, "Finding HSPs", len(blocks), len(shards))
    for shard in make_shards(corpus, missing, resources):
        shards.append(shard)
        stage.advance()
    return tuple(sorted(shards, key=attrgetter("name")))


def make_shards(
    corpus: Corpus, names: Mapping[Block, str], resources: Resources
) -> Iterator[Shard]:
    inputs = attrgetter("search", "seed", "queries", "targets")
    for _, group in groupby(sorted(names, key=inputs), key=inputs):
        blocks = list(group)
        least_memory = least_search_memory(blocks[0].search, int(corpus.lengths.sum()))
        with _buckets_for(blocks[0], corpus, resources) as buckets:
            tasks = [
                BlockTask(
                    block,
                    corpus.method,
                    corpus.residues_path,
                    buckets,
                    corpus.folder / names[block],
                    least_memory,
                )
                for block in blocks
            ]
            yield from run_blocks(run_block, tasks, resources, least_memory)


@contextmanager
def _buckets_for(
    block: Block, corpus: Corpus, resources: Resources
) -> Iterator[tuple[Buckets, Buckets] | None]:
    if block.search != "buckets":
        yield None
        return
    weight = corpus.method.seeds[block.seed].count("1")
    depth = key_depth(weight, int(corpus.lengths[slice(*block.queries)].sum()))
    built = {
        slots: build_buckets(corpus, block.seed, slots, depth, resources)
        for slots in {block.queries, block.targets}
    }
    yield built[block.queries], built[block.targets]
    for buckets in built.values():
        buckets.remove()


def run_block(task: BlockTask, resources: Resources) -> Shard:
    block = task.block
    residues = map_array(task.residues, np.uint8)
    comparer = Comparer(task.method, resolve_backend(resources.backend))
    workers = Workers(resources.threads, resources.memory - task.least_memory)
    if task.buckets is None:
        area = range(block.first, block.stop), range(MARGIN, block.stop)
        hsps = scan_hsps([area], residues, comparer, workers)
    else:
        hsps = bucket_hsps(block, *task.buckets, residues, comparer, workers)
    return write_shard(task.shard, hsps, block.recipe)
