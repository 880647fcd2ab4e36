"""Keeps the folder of shards in line with the database's list."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace

from sprint_stream.core.errors import DatabaseError
from sprint_stream.core.files import UNFINISHED, fingerprint
from sprint_stream.core.progress import ProgressCallback, Stage, silent
from sprint_stream.core.resources import Resources
from sprint_stream.indexing.corpus import RESIDUES_SUFFIX, Corpus
from sprint_stream.indexing.plan import Block
from sprint_stream.indexing.search import make_shards
from sprint_stream.indexing.shards import SHARD_SUFFIX, Hsps, Shard, is_intact, write_shard


def write_imported(corpus: Corpus, batches: Iterable[Hsps], source: str) -> tuple[Shard, ...]:
    """Keeps HSPs that were read from the file `source`."""
    path = corpus.folder / f"imported{UNFINISHED}"
    shard = write_shard(path, batches, json.dumps({"imported": source}))
    name = fingerprint(corpus.key, corpus.method.key, shard.hsps, shard.checksum) + SHARD_SUFFIX
    path.replace(corpus.folder / name)
    return (replace(shard, name=name),)


def repair_shards(
    corpus: Corpus,
    shards: Sequence[Shard],
    resources: Resources,
    progress: ProgressCallback = silent,
) -> list[str]:
    """Makes damaged and missing shards again, and returns their names."""
    damaged = {shard.name: shard for shard in shards if not is_intact(corpus.folder, shard)}
    if not damaged:
        return []
    for shard in damaged.values():
        if shard.imported_from is not None:
            raise DatabaseError(
                f"{corpus.folder / shard.name} is damaged or missing, and its HSPs were imported. "
                f"Give `index` the same proteins again, with --hsps {shard.imported_from}"
            )
    stage = Stage(progress, "Repairing shards", len(damaged))
    names = {Block.from_recipe(shard.recipe): name for name, shard in damaged.items()}
    for shard in make_shards(corpus, names, resources):
        if shard != damaged[shard.name]:
            raise DatabaseError(
                f"{corpus.folder / shard.name} came out different when it was made again, so the "
                "stored sequences have been altered. Index the proteins into a new database."
            )
        stage.advance()
    return sorted(damaged)


def remove_unlisted(corpus: Corpus, shards: Sequence[Shard]) -> None:
    """Removes our own files that nothing needs any more. Only the one writer may call this."""
    needed = {corpus.residues_path.name, *(shard.name for shard in shards)}
    for path in corpus.folder.iterdir():
        if path.suffix in (SHARD_SUFFIX, RESIDUES_SUFFIX, UNFINISHED) and path.name not in needed:
            path.unlink(missing_ok=True)
