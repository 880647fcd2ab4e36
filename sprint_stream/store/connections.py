"""Snapshots to read from, and transactions that happen wholly or not at all."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path

from sprint_stream.core.errors import DatabaseError
from sprint_stream.store.failures import error_code, not_ours, sqlite_failures
from sprint_stream.store.schema import APPLICATION_ID, FORMAT_VERSION, migrate, restore_views

# The page cache. Each thread of a sort takes as much again before it spills to files.
CACHE_KIB = 8_000
WAIT_SECONDS = 2.0
STEPS_BETWEEN_SIGNAL_CHECKS = 200_000

# Reads the file alone, with no locks and nothing written beside it.
_AS_IT_LIES = "mode=ro&immutable=1"
_NO_ROOM = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR)


def is_vacant(path: Path) -> bool:
    """Whether a database can be made here with nothing lost."""
    return not path.exists() or (path.is_file() and path.stat().st_size == 0)


def _sidecar(path: Path, suffix: str) -> Path:
    return Path(f"{path.resolve()}{suffix}")


def pending_log(path: Path) -> Path | None:
    """The file beside the database that holds changes which it lacks itself, if there is one."""
    log = _sidecar(path, "-wal")
    with suppress(FileNotFoundError):
        if log.stat().st_size:
            return log
    return None


def _connect(path: Path, parameters: str) -> sqlite3.Connection:
    connection = sqlite3.connect(
        f"{path.absolute().as_uri()}?{parameters}",
        uri=True,
        timeout=WAIT_SECONDS,
        isolation_level=None,
        check_same_thread=False,
    )
    # Python handles signals only while it runs Python code, so give it some.
    connection.set_progress_handler(lambda: None, STEPS_BETWEEN_SIGNAL_CHECKS)
    return connection


def _check_format(connection: sqlite3.Connection, path: Path) -> int:
    if connection.execute("pragma application_id").fetchone()[0] != APPLICATION_ID:
        raise not_ours(path)
    version: int = connection.execute("pragma user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise DatabaseError(
            f"{path} has format version {version}, from a later version of sprint-stream; "
            f"this one knows formats up to {FORMAT_VERSION}. Upgrade sprint-stream."
        )
    return version


def _reading_parameters(path: Path) -> str:
    if os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK):
        # Only a connection that may write clears away the -wal and -shm files when it closes.
        return "mode=rw"
    return "mode=ro" if _sidecar(path, "-wal").exists() else _AS_IT_LIES


def _begin_reading(path: Path, parameters: str) -> sqlite3.Connection:
    connection = _connect(path, parameters)
    try:
        connection.execute("pragma query_only = on")
        connection.execute("begin")
        _check_format(connection, path)
    except BaseException:
        connection.close()
        raise
    return connection


def _require_file(path: Path) -> None:
    if not path.exists():
        raise DatabaseError(
            f"{path} does not exist. Check the name, or make the database with `run` or `index`."
        )
    if not path.is_file():
        raise not_ours(path)


@contextmanager
def snapshot(path: Path) -> Iterator[sqlite3.Connection]:
    """A connection that cannot write, and that sees nothing of later changes."""
    _require_file(path)
    with sqlite_failures(path):
        try:
            connection = _begin_reading(path, _reading_parameters(path))
        except sqlite3.OperationalError as error:
            # A full disk has no room for the -shm file, but then no writer is at work either.
            if error_code(error) not in _NO_ROOM or pending_log(path):
                raise
            connection = _begin_reading(path, _AS_IT_LIES)
        with closing(connection):
            yield connection


@contextmanager
def _atomic(connection: sqlite3.Connection, scratch: Path | None) -> Iterator[None]:
    connection.execute(f"pragma cache_size = -{CACHE_KIB}")
    # Some builds overwrite freed pages, which would send all the old predictions through the log.
    connection.execute("pragma secure_delete = off")
    with nullcontext() if scratch is None else _sort_files_in(connection, scratch):
        connection.execute("begin immediate")
        yield  # After an error, closing the connection rolls back.
        connection.execute("commit")


@contextmanager
def _sort_files_in(connection: sqlite3.Connection, folder: Path) -> Iterator[None]:
    """The setting is the whole process's, so it is taken back afterwards."""
    quoted = str(folder).replace("'", "''")
    with suppress(UnicodeEncodeError):  # SQL cannot spell every path.
        connection.execute(f"pragma temp_store_directory = '{quoted}'")
    try:
        yield
    finally:
        connection.execute("pragma temp_store_directory = ''")


@contextmanager
def transaction(path: Path, scratch: Path | None = None) -> Iterator[sqlite3.Connection]:
    """Changes an existing database. Readers see the old one until the block ends without error."""
    _require_file(path)
    with sqlite_failures(path), closing(_connect(path, "mode=rw")) as connection:
        if _check_format(connection, path) < FORMAT_VERSION:
            migrate(connection)
        connection.execute("pragma journal_mode = wal")
        with _atomic(connection, scratch):
            restore_views(connection)
            yield connection
        # The change is made. If a reader or a full disk is in the way of moving it from the log
        # into the file, the last connection to close later on does that.
        with suppress(sqlite3.OperationalError):
            connection.execute("pragma wal_checkpoint(truncate)")


@contextmanager
def creation(path: Path, draft: Path, scratch: Path) -> Iterator[sqlite3.Connection]:
    """Builds a new database in `draft`, and moves it to `path` if the block ends without error."""
    draft.unlink(missing_ok=True)
    try:
        with sqlite_failures(path), closing(_connect(draft, "mode=rwc")) as connection:
            connection.execute("pragma journal_mode = memory")
            connection.execute("pragma auto_vacuum = full")
            migrate(connection)
            with _atomic(connection, scratch):
                yield connection
            connection.execute("pragma journal_mode = wal")
        if not is_vacant(path):
            raise DatabaseError(f"{path} has appeared meanwhile. Move it away and run again.")
        # The log of a database that was deleted would be played into the new one.
        for suffix in ("-wal", "-shm", "-journal"):
            _sidecar(path, suffix).unlink(missing_ok=True)
        draft.replace(path.resolve())
    finally:
        draft.unlink(missing_ok=True)
