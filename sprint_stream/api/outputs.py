"""Where exports, reports and plots go. None of them may take the place of data."""

import gzip
import io
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO, cast

from sprint_stream.api.folder import index_folder
from sprint_stream.api.options import FilePath
from sprint_stream.core.errors import InputError
from sprint_stream.core.files import written_whole

_SQLITE_MAGIC = b"SQLite format 3\0"
_SQLITE_COMPANIONS = ("-wal", "-shm", "-journal")


def check_output(
    path: FilePath, database: FilePath | None, inputs: Iterable[FilePath] = ()
) -> None:
    """Refuses a `path` that cannot be written, or whose writing would destroy data."""
    if _is_stream(Path(path)):
        return
    target = Path(path).resolve()
    if target.is_dir():
        raise InputError(f"{path} is a folder. Name a file to write.")
    if not target.parent.is_dir():
        raise InputError(f"The folder of {path} does not exist. Make it, or choose another.")
    what = None if database is None else _role_in_database(target, Path(database).resolve())
    if what := what or _other_data(target, map(Path, inputs)):
        raise InputError(f"{path} is {what} and will not be overwritten. Choose another name.")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"{path} cannot be written: permission denied. Choose another place.")


@contextmanager
def binary_output(path: FilePath) -> Iterator[BinaryIO]:
    """A file that appears whole or not at all, compressed if its name ends in .gz."""
    path = Path(path)
    with ExitStack() as stack:
        opened = (
            path.open("wb") if _is_stream(path) else written_whole(path.resolve(), durable=False)
        )
        file = stack.enter_context(opened)
        if path.suffix.lower() == ".gz":
            compressed = gzip.GzipFile("", "wb", compresslevel=4, fileobj=file, mtime=0)
            file = cast(BinaryIO, stack.enter_context(compressed))
        yield file


@contextmanager
def text_output(path: FilePath) -> Iterator[TextIO]:
    with binary_output(path) as file:
        text = io.TextIOWrapper(file, encoding="utf-8", newline="\n")
        try:
            yield text
        finally:
            text.detach()


def _is_stream(path: Path) -> bool:
    """A device or a named pipe must be written to, not replaced."""
    return path.is_fifo() or path.is_char_device()


def _role_in_database(target: Path, database: Path) -> str | None:
    if target == database or _is_same_file(target, database):
        return "the database"
    companions = [database.with_name(database.name + end) for end in _SQLITE_COMPANIONS]
    if target in companions or target.is_relative_to(index_folder(database).resolve()):
        return "part of the database"
    return None


def _other_data(target: Path, inputs: Iterable[Path]) -> str | None:
    if not target.is_file():
        return None
    # A relative path was typed in some earlier working folder, so only its name can tell.
    for source in inputs:
        if _is_same_file(target, source) or (not source.anchor and source.name == target.name):
            return "an input"
    with target.open("rb") as file:
        return "a database" if file.read(len(_SQLITE_MAGIC)) == _SQLITE_MAGIC else None


def _is_same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return False
