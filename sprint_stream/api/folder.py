"""The folder beside a database, and the locks in it that keep commands apart."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path

from sprint_stream.core.errors import BusyError, InputError
from sprint_stream.core.files import written_whole
from sprint_stream.store.locks import try_lock

_SUFFIX = "-hsps"
# Long enough for one of two writers that start together to win.
_WRITER_WAITS = 0.2
# A reader only ever waits for a writer to finish deleting files.
_READER_WAITS = 60.0


def index_folder(database: Path) -> Path:
    real = database.resolve()
    return real.with_name(real.name + _SUFFIX)


def folder_bytes(folder: Path) -> int:
    total = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):  # A writer may be at work.
                total += Path(parent, name).stat().st_size
    return total


def copy_from_neighbours(database: Path, folder: Path, shards: Iterable[str]) -> dict[str, Path]:
    """Fetches the shards that `folder` lacks, and returns where each came from.

    A database that was renamed or copied has left them in a folder beside it, under the same names.
    """
    missing = [name for name in shards if not (folder / name).exists()]
    neighbours = sorted(database.resolve().parent.glob(f"*{_SUFFIX}")) if missing else []
    sources = {}
    for name in missing:
        for neighbour in neighbours:
            with (
                suppress(FileNotFoundError, NotADirectoryError, PermissionError),
                (neighbour / name).open("rb") as source,
            ):
                with written_whole(folder / name) as copy:
                    shutil.copyfileobj(source, copy)
                sources[name] = neighbour
                break
    return sources


def check_folder(folder: Path) -> None:
    if os.path.lexists(folder) and not folder.is_dir():
        what = "a file" if folder.exists() else "a link that leads nowhere"
        raise InputError(f"{folder} is {what}, but the index belongs there. Move it away.")


def check_writable(database: Path) -> None:
    parent, folder = database.resolve().parent, index_folder(database)
    if database.is_dir():
        raise InputError(f"{database} is a folder. Name a file, such as {database / 'ppi.db'}.")
    if not parent.is_dir():
        raise InputError(f"The folder of {database} does not exist. Make it, or choose another.")
    check_folder(folder)
    for place in (parent, database, folder):
        if place.exists() and not os.access(place, os.W_OK):
            raise InputError(f"{place} cannot be written: permission denied. Choose another place.")


def _lock_file(folder: Path, name: str) -> Path:
    (folder / "locks").mkdir(parents=True, exist_ok=True)
    return folder / "locks" / name


@contextmanager
def writer_lock(database: Path, *, shared: bool = False) -> Iterator[None]:
    """Held by the one writer, or `shared` by the shares of an index."""
    folder = index_folder(database)
    lock = _lock_file(folder, "writer")
    with try_lock(lock, shared=shared, wait=_WRITER_WAITS) as held:
        if not held:
            raise BusyError(
                f"{database} is busy: another command is changing it. "
                "Try again when that has finished."
            )
        try:
            yield
        finally:
            if not shared:
                _remove_if_unused(folder, lock)


def _remove_if_unused(folder: Path, lock: Path) -> None:
    """A command that was refused leaves no folder behind."""
    with suppress(OSError):
        if list(folder.iterdir()) == [lock.parent]:
            lock.unlink()
            lock.parent.rmdir()
            folder.rmdir()


def reader_lock(folder: Path) -> AbstractContextManager[bool]:
    """Keeps a writer from deleting the files of the state that this reader sees."""
    lock = folder / "locks" / "readers"
    if not lock.exists() and not os.access(folder, os.W_OK):
        return nullcontext(False)
    return try_lock(_lock_file(folder, lock.name), shared=True, wait=_READER_WAITS)


def without_readers(folder: Path) -> AbstractContextManager[bool]:
    """Yields whether no reader is using the folder, and if so keeps them out meanwhile."""
    return try_lock(_lock_file(folder, "readers"))
