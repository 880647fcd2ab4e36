"""A command's own temporary folder. The system's is avoided, since it often lies in RAM."""

import glob
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sprint_stream.core.errors import InputError
from sprint_stream.store.locks import is_abandoned, try_lock

_LOCK = "lock"
_FILES = "files"
_LONGEST_STEM = 60


@contextmanager
def scratch_folder(beside: Path, under: Path | None = None, label: str = "") -> Iterator[Path]:
    """A new folder next to the file `beside`, or in `under`, that is removed afterwards.

    Those that killed commands left for the same file are removed first; with a `label`, only
    those that have the same one.
    """
    parent = _parent(beside.absolute(), under)
    prefix = f"{beside.name[:_LONGEST_STEM]}-scratch-{label}"
    try:
        parent.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(parent, prefix)
        folder = Path(tempfile.mkdtemp(prefix=prefix, dir=parent))
    except (FileExistsError, FileNotFoundError, NotADirectoryError, PermissionError) as error:
        raise InputError(
            f"Scratch files cannot be written in {parent} ({error.strerror}). "
            "Name another folder with --scratch."
        ) from error
    try:
        with try_lock(folder / _LOCK):
            (folder / _FILES).mkdir()
            yield folder / _FILES
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _parent(beside: Path, under: Path | None) -> Path:
    if under is not None:
        return under.absolute()
    # A database on read-only media can still be asked questions.
    return beside.parent if os.access(beside.parent, os.W_OK) else Path(tempfile.gettempdir())


def _remove_abandoned(parent: Path, prefix: str) -> None:
    # An owner takes the lock before it makes the inner folder, and holds it for life.
    for files in parent.glob(f"{glob.escape(prefix)}*/{_FILES}"):
        if is_abandoned(files.with_name(_LOCK)):
            shutil.rmtree(files.parent, ignore_errors=True)
