"""Turns failures of the disk and of memory into errors that say what to do."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sprint_stream.core.errors import DatabaseError, InputError, ResourceError
from sprint_stream.store.failures import RERUN, sqlite_failures

_NO_ROOM = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG}
_NOT_ALLOWED = {errno.EACCES, errno.EPERM, errno.EROFS}
_BAD_PATH = {errno.ENAMETOOLONG, errno.EEXIST, errno.EISDIR, errno.ENOTDIR}


@contextmanager
def translated(path: Path) -> Iterator[None]:
    """`path` is the database or the output that is being worked on."""
    try:
        with sqlite_failures(path):
            yield
    except MemoryError as error:
        raise ResourceError(
            "The system refused more memory. Give the same command with a smaller --memory."
        ) from error
    except OSError as error:
        if error.errno in _NO_ROOM:
            place = error.filename or f"{path} or its scratch files"
            raise ResourceError(
                f"The disk that holds {place} is full ({error.strerror}). {RERUN}"
            ) from error
        if error.errno in _NOT_ALLOWED:
            raise DatabaseError(
                f"{error.filename or path} cannot be read or written ({error.strerror}). "
                "Check the permissions, or choose another place."
            ) from error
        if error.errno in _BAD_PATH:
            raise InputError(
                f"{error.filename or path} cannot be used ({error.strerror}). "
                "Choose another name, or move away what is in its place."
            ) from error
        raise
