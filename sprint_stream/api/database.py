"""An open database. Each part is loaded when it is first used, so simple questions stay quick."""

import os
import time
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sprint_stream import indexing, scoring
from sprint_stream.api.aliases import load_aliases
from sprint_stream.api.budget import Holdings
from sprint_stream.api.costs import least_for_any_command
from sprint_stream.api.failures import translated
from sprint_stream.api.folder import (
    check_folder,
    check_writable,
    copy_from_neighbours,
    index_folder,
    reader_lock,
    writer_lock,
)
from sprint_stream.api.options import FilePath, Options
from sprint_stream.api.scratch import scratch_folder
from sprint_stream.api.settings import Ranking
from sprint_stream.core import blocks, defaults
from sprint_stream.core.errors import InputError, SprintError
from sprint_stream.core.method import Method
from sprint_stream.core.protein import Protein
from sprint_stream.core.resources import Resources
from sprint_stream.formats.account import Account
from sprint_stream.formats.names import NameIndex
from sprint_stream.sampling import distinct_pairs
from sprint_stream.store.connections import snapshot, transaction
from sprint_stream.store.store import Store


class Database:
    """One state of a database: a reader's snapshot, or the state that a writer is building.

    Proteins are numbered in the order of their names. The lists gather what a user must be told.
    """

    def __init__(self, path: Path, store: Store, options: Options, stack: ExitStack) -> None:
        self.path = path
        self.store = store
        self.options = options
        self.progress = options.progress
        self.accounts: list[Account] = []
        self.notes: list[str] = []
        self.repaired: list[str] = []
        self.seconds: dict[str, float] = defaultdict(float)
        # Bytes that the caller holds, which the stages cannot have.
        self.reserved = 0
        # Names the proteins, known pairs and t_hc of the state that was opened.
        self.evidence_key: str | None = store.settings["evidence_key"]
        self._stack = stack
        self._verified = False
        self._in_cluster = False

    @contextmanager
    def timed(self, phase: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[phase] += time.perf_counter() - start

    def forget(self, *parts: str) -> None:
        """Drops loaded parts, to free their memory or because the store has changed."""
        for part in parts:
            vars(self).pop(part, None)

    # Settings

    @cached_property
    def method(self) -> Method:
        return Method.from_json(self.store.settings["method"])

    @property
    def ranking(self) -> Ranking | None:
        stored = self.store.settings["ranking"]
        return None if stored is None else Ranking.from_json(stored)

    @property
    def t_hc(self) -> int:
        ranking = self.ranking
        return defaults.T_HC if ranking is None else ranking.t_hc

    @property
    def ranker(self) -> str:
        ranking = self.ranking
        return "sprint" if ranking is None else ranking.ranker

    def predictions_answer_for(self, ranker: str) -> bool:
        """Whether the stored predictions are current, and ranked as a question asks."""
        ranking, state = self.ranking, self.store.settings["predictions"]
        if ranking is None or state is None or state["key"] is None:
            return False
        return ranking.ranker == ranker and self.options.prevalence in (None, ranking.prevalence)

    # Proteins and known pairs

    @cached_property
    def names(self) -> list[str]:
        return self.store.proteins.names()

    @cached_property
    def slots(self) -> NDArray[np.int64]:
        return self.store.proteins.slots()

    @cached_property
    def lengths(self) -> NDArray[np.int64]:
        return self.store.proteins.lengths()

    @cached_property
    def residues(self) -> int:
        """How many the index holds, those of retired slots too."""
        return self.store.proteins.slot_residues()

    @cached_property
    def name_index(self) -> NameIndex:
        aliases = chain(self.store.aliases.read(), self._given_aliases)
        return NameIndex(self.store.proteins.read(sequences=False), aliases)

    @cached_property
    def _given_aliases(self) -> list[tuple[str, str]]:
        links, accounts = load_aliases(self.options)
        self.accounts += accounts
        return links

    def number(self, typed: str) -> int:
        """The protein that a user means by this name."""
        return bisect_left(self.names, self.protein(typed).name)

    def protein(self, typed: str) -> Protein:
        proteins = self.store.proteins
        # A protein's own name is found without loading the other names of all.
        protein = proteins.get(typed) or proteins.get(self.names[self.name_index.find(typed)])
        assert protein is not None
        return protein

    def require_known(self) -> None:
        if self.store.known.is_empty():
            raise InputError(
                f"{self.path} has no known pairs yet, and scores come from them. "
                "Give a file of them to `predict`."
            )

    @cached_property
    def known(self) -> NDArray[np.int64]:
        """The distinct known pairs, sorted, each with its lesser number first."""
        numbers = np.empty(self.store.proteins.next_slot(), np.int32)
        numbers[self.slots] = np.arange(len(self.slots))
        batches = (numbers[slots] for slots in self.store.known.matched())
        return distinct_pairs(np.concatenate([np.empty((0, 2), np.int32), *batches]))

    @cached_property
    def network(self) -> scoring.Network:
        return scoring.Network(self.known, len(self.slots))

    # Resources

    @cached_property
    def scratch(self) -> Path:
        return self._stack.enter_context(scratch_folder(self.path, self.options.scratch))

    @property
    def holdings(self) -> Holdings:
        return Holdings(len(self.slots), self.residues, len(self.known), extra=self.reserved)

    @property
    def resources(self) -> Resources:
        return self.holdings.resources(self.options, self.scratch)

    def require_memory(self, least: int = 0) -> None:
        """Refuses a budget that leaves too little for this, for scoring or for mending a shard."""
        held = self.holdings
        held.require(self.options, max(least, least_for_any_command(self.method, held)))

    @contextmanager
    def cluster(self) -> Iterator[None]:
        """Sends the blocks that are run inside it wherever the options say. It may be nested."""
        with ExitStack() as stack:
            if not self._in_cluster:
                stack.enter_context(blocks.cluster(self.options.dask, [self.folder, self.scratch]))
                self._in_cluster = True
                stack.callback(setattr, self, "_in_cluster", False)
            yield

    # The index

    @cached_property
    def folder(self) -> Path:
        folder = index_folder(self.path)
        check_folder(folder)
        if not folder.exists() and not os.access(folder.parent, os.W_OK):
            folder = self.scratch / folder.name
        folder.mkdir(exist_ok=True)
        self._stack.enter_context(self._hold(folder))
        return folder

    def _hold(self, folder: Path) -> AbstractContextManager[object]:
        return reader_lock(folder)

    @cached_property
    def corpus(self) -> indexing.Corpus:
        return indexing.Corpus(self.folder, self.method, self.store.proteins.slot_sequences())

    @property
    def shards(self) -> tuple[indexing.Shard, ...]:
        return tuple(indexing.Shard(*row) for row in self.store.shards.read())

    @cached_property
    def index(self) -> indexing.HspIndex:
        """Its shards may be damaged or missing. To read them, take `verified_index`."""
        return indexing.HspIndex(self.corpus, self.shards, self.slots)

    def verify_shards(self) -> None:
        if self._verified:
            return
        self.require_memory()
        shards = self.shards
        copied = copy_from_neighbours(self.path, self.folder, (shard.name for shard in shards))
        with self.cluster():
            made = indexing.repair_shards(self.corpus, shards, self.resources, self.progress)
        self.repaired += sorted({*copied, *made})
        for source in sorted({copied[name] for name in copied.keys() - made}):
            self.notes.append(f"Shards that {self.folder} lacked were copied from {source}.")
        self._verified = True

    def verified_index(self) -> indexing.HspIndex:
        self.verify_shards()
        return self.index

    @cached_property
    def similarity(self) -> scoring.Similarity:
        self.require_memory()
        if (cached := scoring.find_similarity(self.index, self.t_hc)) is not None:
            return cached
        with self.cluster():
            index = self.verified_index()
            return scoring.open_similarity(index, self.t_hc, self.resources, self.progress)


@contextmanager
def open_database(database: FilePath, options: Options | None = None) -> Iterator[Database]:
    """A snapshot to ask questions of. It neither waits for a writer nor holds one up."""
    path = Path(database)
    with translated(path), ExitStack() as stack:
        store = Store(stack.enter_context(snapshot(path)))
        yield Database(path, store, options or Options(), stack)


def save_evaluation(db: Database, evaluation: Any) -> bool:
    """Keeps JSON about a snapshot that has been closed, if the database still is as it was."""
    with suppress(SprintError), translated(db.path):
        check_writable(db.path)
        with writer_lock(db.path), transaction(db.path) as connection:
            settings = Store(connection).settings
            if settings["evidence_key"] == db.evidence_key:
                settings["evaluation"] = evaluation
                return True
    return False
