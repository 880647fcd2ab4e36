"""Locks that are portable and die with their process: transactions on empty SQLite files."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sprint_stream.store.failures import error_code


@contextmanager
def try_lock(path: Path, *, shared: bool = False, wait: float = 0.0) -> Iterator[bool]:
    """Yields whether the lock was had within `wait` seconds, and holds it meanwhile."""
    # A lock holds no data, so whatever is in the file is damage that SQLite would refuse.
    with suppress(OSError):
        if path.stat().st_size:
            os.truncate(path, 0)
    with closing(sqlite3.connect(path, timeout=wait, isolation_level=None)) as connection:
        yield _acquire(connection, shared)


def is_abandoned(path: Path) -> bool:
    """Whether this lock exists and nobody holds it. One that cannot be tried is left alone."""
    with suppress(OSError, sqlite3.Error):
        if path.is_file() and not path.stat().st_size:
            with try_lock(path) as held:
                return held
    return False


def _acquire(connection: sqlite3.Connection, shared: bool) -> bool:
    try:
        connection.execute("pragma journal_mode = off")
        connection.execute("begin" if shared else "begin exclusive")
        connection.execute("select count(*) from sqlite_master")
    except sqlite3.OperationalError as error:
        if error_code(error) != sqlite3.SQLITE_BUSY:
            raise
        return False
    return True
