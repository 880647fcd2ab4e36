"""Files that can be made again, and whose damage must therefore only be noticed.

Large arrays go to raw files. Their checksums go, with the small arrays, to a manifest that is
written last. Nothing is flushed to the disk: what a power cut spoils fails its check.
"""

import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.external_sort import read_batches
from sprint_stream.core.files import written_whole

Arrays = dict[str, NDArray[Any]]
Write = Callable[[NDArray[Any]], None]

_CHECKED_BYTES = 1 << 20


class Checksum:
    """The number of bytes, and their sum as 32-bit words. It keeps up with memory, unlike a CRC."""

    def __init__(self) -> None:
        self._size, self._sum = 0, 0

    def add(self, data: NDArray[np.uint8]) -> None:
        lead = min(len(data), -self._size % 4)
        end = lead + (len(data) - lead) // 4 * 4
        self._sum += int.from_bytes(data[:lead].tobytes(), "little") << 8 * (self._size % 4)
        self._sum += int(data[lead:end].view("<u4").sum(dtype=np.uint32))
        self._sum += int.from_bytes(data[end:].tobytes(), "little")
        self._size += len(data)

    def value(self) -> NDArray[np.int64]:
        return np.array([self._size, self._sum % 2**32], np.int64)


@contextmanager
def checked_file(manifest: Path, part: str, arrays: Arrays) -> Iterator[Write]:
    """Writes arrays to a raw file beside `manifest`, and notes its checksum in `arrays`."""
    checksum = Checksum()
    with written_whole(part_path(manifest, part), durable=False) as file:

        def write(array: NDArray[Any]) -> None:
            data = array.view(np.uint8)
            checksum.add(data)
            file.write(data.data)

        yield write
    arrays[f"{part}_checksum"] = checksum.value()


def part_path(manifest: Path, part: str) -> Path:
    return manifest.with_suffix(f".{part}")


def is_intact(manifest: Path, part: str, arrays: Arrays) -> bool:
    """Whether the raw file was written, and still is as it was."""
    if f"{part}_checksum" not in arrays:
        return False
    checksum = Checksum()
    try:
        for data in read_batches(part_path(manifest, part), np.uint8, _CHECKED_BYTES):
            checksum.add(data)
    except FileNotFoundError:
        return False
    return np.array_equal(checksum.value(), arrays[f"{part}_checksum"])


def save_manifest(manifest: Path, arrays: Arrays) -> None:
    with written_whole(manifest, durable=False) as file:
        np.savez(file, allow_pickle=False, **arrays)


def load_manifest(manifest: Path) -> Arrays:
    with manifest.open("rb") as file, np.load(file) as stored:
        return dict(stored)


def finished_manifest(manifest: Path, *parts: str) -> Arrays | None:
    """The manifest's arrays, unless it or one of these parts is missing or damaged."""
    try:
        # Checked first, since numpy has no one error for a header that it cannot read.
        with zipfile.ZipFile(manifest) as archive:
            if archive.testzip() is not None:
                return None
        arrays = load_manifest(manifest)
    except (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile):
        return None
    return arrays if all(is_intact(manifest, part, arrays) for part in parts) else None
