"""Files that appear whole or not at all, named after what they hold."""

import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import DTypeLike, NDArray

UNFINISHED = ".unfinished"


@contextmanager
def written_whole(path: Path, *, durable: bool = True) -> Iterator[BinaryIO]:
    """Writes under a temporary name and renames, so two writers of one path do no harm.

    `durable` files are flushed to the disk first, so that a power cut cannot leave half of one.
    """
    temporary = path.with_name(f"{path.name}.{uuid.uuid4().hex[:12]}{UNFINISHED}")
    try:
        with temporary.open("xb") as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def fingerprint(*parts: Any) -> str:
    """A short name for these inputs: arrays, bytes, and plain values with a stable `repr`."""
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            data = np.ascontiguousarray(part).reshape(-1).view(np.uint8).data
        else:
            data = memoryview(part if isinstance(part, bytes) else repr(part).encode())
        digest.update(data.nbytes.to_bytes(8, "little"))
        digest.update(data)
    return digest.hexdigest()[:20]


def map_array(
    path: Path, dtype: DTypeLike, start: int = 0, stop: int | None = None
) -> NDArray[Any]:
    """Maps items `start` to `stop` of a raw file. Its pages go with the last reference."""
    size = np.dtype(dtype).itemsize
    count = (path.stat().st_size // size if stop is None else stop) - start
    if count == 0:
        return np.empty(0, dtype)
    return np.asarray(np.memmap(path, dtype, "r", start * size, (count,)))
