"""What SQLite's errors mean to a user."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sprint_stream.core.errors import BusyError, DatabaseError, ResourceError

RERUN = "Make room and give the same command again: it carries on from its finished blocks."


def error_code(error: sqlite3.Error) -> int | None:
    """The primary result code; None if Python's driver raised the error, and not SQLite."""
    code: int | None = getattr(error, "sqlite_errorcode", None)
    return None if code is None else code & 0xFF


def not_ours(path: Path) -> DatabaseError:
    return DatabaseError(
        f"{path} is not a sprint-stream database, and was left as it is. "
        "Check the order of the arguments, or choose another name."
    )


@contextmanager
def sqlite_failures(path: Path) -> Iterator[None]:
    """Raises our own errors in place of those of SQLite that a user can act on."""
    try:
        yield
    except sqlite3.Error as error:
        if (translation := _translate(error, path)) is None:
            raise
        raise translation from error


def _translate(error: sqlite3.Error, path: Path) -> BaseException | None:
    match error_code(error):
        case sqlite3.SQLITE_INTERRUPT:
            # The driver swallows the exception of a signal that arrives during a statement.
            return KeyboardInterrupt()
        case sqlite3.SQLITE_BUSY:
            return BusyError(
                f"{path} is busy: another program is changing it. Try again when that has finished."
            )
        case sqlite3.SQLITE_IOERR if "LOCK" in error.sqlite_errorname:
            return DatabaseError(
                f"The file system of {path} or of its scratch files cannot lock files ({error}). "
                "Choose another, or have it mounted with locks."
            )
        case sqlite3.SQLITE_FULL | sqlite3.SQLITE_IOERR:
            return ResourceError(
                f"The disk that holds {path} or its scratch files is full or failing ({error}). "
                + RERUN
            )
        case sqlite3.SQLITE_NOTADB:
            return not_ours(path)
        case sqlite3.SQLITE_CORRUPT:
            return DatabaseError(
                f"{path} is damaged or cut off ({error}). Copy it again, "
                "or delete it and repeat the run, which reuses the HSPs beside it."
            )
        case sqlite3.SQLITE_ERROR if str(error).startswith("no such"):
            return DatabaseError(
                f"Another program has altered {path} ({error}). `predict` puts back a view that "
                "was dropped; anything else needs a run into a new database."
            )
        case sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_READONLY | sqlite3.SQLITE_PERM:
            return DatabaseError(
                f"{path} or its folder cannot be opened or written ({error}). "
                "Check the permissions, or work on a copy."
            )
    return None
