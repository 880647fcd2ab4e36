"""One share of an index, for batch systems. It writes shards, and never the database."""

import re
import time
from contextlib import ExitStack
from itertools import chain
from pathlib import Path

from sprint_stream import indexing
from sprint_stream.api.budget import Holdings, require_disk, standalone_resources
from sprint_stream.api.changes import Changes
from sprint_stream.api.draft import check_destination
from sprint_stream.api.failures import translated
from sprint_stream.api.folder import index_folder, writer_lock
from sprint_stream.api.inputs import Proteins, changes_to_match, load_proteins
from sprint_stream.api.options import Options
from sprint_stream.api.results import Summary
from sprint_stream.core.blocks import cluster
from sprint_stream.core.errors import InputError
from sprint_stream.core.method import Method
from sprint_stream.core.protein import Protein
from sprint_stream.store.connections import is_vacant, snapshot
from sprint_stream.store.store import Store


def parse_share(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*(\d{1,6})\s*/\s*(\d{1,6})\s*", str(text))
    if match is None or not 1 <= int(match[1]) <= int(match[2]):
        raise InputError(f"--shard is {text!r}. Give I/N with I from 1 to N, such as 1/8.")
    return int(match[1]), int(match[2])


def index_share(
    proteins: Proteins, path: Path, shard: str, method: Method, predict: bool, options: Options
) -> Summary:
    start = time.perf_counter()
    number, shares = parse_share(shard)
    with translated(path), ExitStack() as stack:
        check_destination(path, create=True)
        given, accounts = load_proteins(proteins, method.k, options.strict)
        stack.enter_context(writer_lock(path, shared=True))
        corpus, first_slot = _future_corpus(path, given, method, predict)
        del given
        old, new = int(corpus.lengths[:first_slot].sum()), int(corpus.lengths[first_slot:].sum())
        if not new:
            note = f"{path} already holds these proteins, so there is nothing to search."
            return Summary(path, None, accounts=tuple(accounts), notes=(note,))

        cost = indexing.estimate_search(method, old, new, options.thread_count(), options.search)
        held, label = Holdings(len(corpus.lengths), old + new), f"{number}of{shares}-"
        resources = stack.enter_context(
            standalone_resources(options, path, held, cost.least_memory, label)
        )
        require_disk(
            [(corpus.folder, cost.shard_bytes // shares), (resources.scratch, cost.scratch_bytes)]
        )
        with cluster(options.dask, [corpus.folder, resources.scratch]):
            indexing.search_hsps(
                corpus, first_slot, resources, options.progress, options.search, (number, shares)
            )
    note = (
        f"Share {number} of {shares} is finished. When all are, give the same command without "
        f"--shard to make {path} from them."
    )
    seconds = {"search": time.perf_counter() - start}
    return Summary(
        path, None, searched=cost.search, accounts=tuple(accounts), notes=(note,), seconds=seconds
    )


def _future_corpus(
    path: Path, given: list[Protein], method: Method, predict: bool
) -> tuple[indexing.Corpus, int]:
    """The corpus that the last, plain `index` will have, and its first slot to be searched."""
    folder = index_folder(path)
    if not is_vacant(path):
        with snapshot(path) as connection:
            store = Store(connection)
            found = changes_to_match(store, given, method, may_start_anew=predict)
            if not found.anew:
                arriving = (protein.sequence for protein in found.arriving(given))
                sequences = chain(store.proteins.slot_sequences(), arriving)
                return indexing.Corpus(folder, method, sequences), store.proteins.next_slot()
    everything = Changes(anew=True).arriving(given)
    return indexing.Corpus(folder, method, (protein.sequence for protein in everything)), 0
