"""The next state of a database, which one transaction builds and commits."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from dataclasses import replace
from pathlib import Path

from sprint_stream import indexing, scoring
from sprint_stream.api.budget import Holdings
from sprint_stream.api.database import Database
from sprint_stream.api.failures import translated
from sprint_stream.api.folder import check_writable, index_folder, without_readers, writer_lock
from sprint_stream.api.options import Options
from sprint_stream.api.scratch import scratch_folder
from sprint_stream.store.connections import creation, is_vacant, snapshot, transaction
from sprint_stream.store.store import Store


class Draft(Database):
    """A state that nobody else sees yet."""

    def __init__(
        self, path: Path, store: Store, options: Options, stack: ExitStack, scratch: Path
    ) -> None:
        # A writer stores the aliases that it is given, and then finds them among the stored ones.
        super().__init__(path, store, replace(options, aliases=None), stack)
        self.scratch = scratch
        self.is_new = store.settings["method"] is None

    @property
    def holdings(self) -> Holdings:
        return replace(super().holdings, writes=True, creates=self.is_new)

    def _hold(self, folder: Path) -> AbstractContextManager[object]:
        return nullcontext()


class _Discarded(Exception):
    """Ends the transaction of a dry run."""


def check_destination(path: Path, *, create: bool) -> None:
    """Refuses what is not ours or cannot be written, before anything is put beside it."""
    if create and path.is_dir():
        check_writable(path)
    # A database that is still being made has only its folder, and the lock will say "busy".
    if not (is_vacant(path) and (create or index_folder(path).is_dir())):
        with snapshot(path):
            pass
    check_writable(path)


@contextmanager
def drafting(
    path: Path, options: Options, *, create: bool = False, dry_run: bool = False
) -> Iterator[Draft]:
    """Commits the draft if the block ends without error, then deletes what it does not need."""
    with translated(path), ExitStack() as stack:
        check_destination(path, create=create)
        stack.enter_context(writer_lock(path))
        scratch = stack.enter_context(scratch_folder(path, options.scratch))
        if create and is_vacant(path):
            opened = creation(path, index_folder(path) / "draft.db", scratch)
        else:
            opened = transaction(path, scratch)
        with suppress(_Discarded), opened as connection:
            draft = Draft(path, Store(connection), options, stack, scratch)
            yield draft
            if dry_run:
                raise _Discarded
            index, shards, t_hc = draft.index, draft.shards, draft.t_hc
        if dry_run:
            return
        # While a reader still uses the old files, they are left for the next writer to delete.
        with without_readers(draft.folder) as alone:
            if alone:
                indexing.remove_unlisted(draft.corpus, shards)
                scoring.prune(draft.folder, scoring.find_similarity(index, t_hc))
