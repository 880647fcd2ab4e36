"""The shard file: the HSPs of one block.

    shard    MAGIC, frames, an empty frame, TRAILER
    frame    FRAME_HEADER, then the HSPs in order of `a`, column by column: the steps of `a` and
             the numbers of windows as small numbers, the low 16 bits of `b`, its high bits
    small    one byte each; then, as uint32, those of 255 and more

All is little-endian. That takes about five bytes an HSP. How HSPs fall into frames depends on
timing, so a frame's CRC guards its bytes, and the shard's checksum names its set of HSPs.
"""

import json
import struct
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.errors import DatabaseError
from sprint_stream.core.files import written_whole

HSP = np.dtype([("a", "<u4"), ("b", "<u4"), ("windows", "<u4")])
Hsps = NDArray[np.void]

SHARD_SUFFIX = ".shard"
MAGIC = b"sprint-stream shard 1\n"
FRAME_HEADER = struct.Struct("<III")  # HSPs, bytes, CRC-32 of the bytes
TRAILER = struct.Struct("<QQ")  # HSPs, checksum
FRAME_HSPS = 1 << 19
BYTES_PER_HSP = 5.2
WRITER_MEMORY = 64 * FRAME_HSPS


@dataclass(frozen=True)
class Shard:
    """`recipe` says how to make the shard again."""

    name: str
    hsps: int
    checksum: str
    recipe: str

    @property
    def imported_from(self) -> str | None:
        source: str | None = json.loads(self.recipe).get("imported")
        return source


class DamagedShardError(DatabaseError):
    def __init__(self, path: Path) -> None:
        super().__init__(
            f"{path} is damaged or missing. Give the command again, and it will be made anew."
        )


def write_shard(path: Path, batches: Iterable[Hsps], recipe: str) -> Shard:
    count = checksum = 0
    with written_whole(path) as file:
        file.write(MAGIC)
        for hsps in _in_frames(batches):
            payload = _pack(hsps)
            file.write(FRAME_HEADER.pack(len(hsps), len(payload), zlib.crc32(payload)))
            file.write(payload)
            count, checksum = count + len(hsps), _checksum(hsps, checksum)
        file.write(FRAME_HEADER.pack(0, 0, 0) + TRAILER.pack(count, checksum))
    return Shard(path.name, count, f"{checksum:016x}", recipe)


def read_shard(path: Path) -> Iterator[Hsps]:
    try:
        with path.open("rb") as file:
            for count, payload in _frames(file, path):
                yield _unpack(count, payload)
    except (FileNotFoundError, ValueError):  # the latter if a frame does not fit its count
        raise DamagedShardError(path) from None


def is_intact(folder: Path, shard: Shard) -> bool:
    """Checks the bytes against their CRCs, and the trailer against what the database lists."""
    path = folder / shard.name
    try:
        with path.open("rb") as file:
            count = sum(count for count, _ in _frames(file, path))
            trailer = file.read(TRAILER.size + 1)
    except (FileNotFoundError, DamagedShardError):
        return False
    return count == shard.hsps and trailer == TRAILER.pack(count, int(shard.checksum, 16))


def inspect_shard(path: Path, recipe: str) -> Shard | None:
    """The shard at `path`, which no database lists yet, if it is there and whole."""
    count = checksum = 0
    try:
        for hsps in read_shard(path):
            count, checksum = count + len(hsps), _checksum(hsps, checksum)
    except DamagedShardError:
        return None
    shard = Shard(path.name, count, f"{checksum:016x}", recipe)
    return shard if is_intact(path.parent, shard) else None


def _frames(file: BinaryIO, path: Path) -> Iterator[tuple[int, bytes]]:
    if file.read(len(MAGIC)) != MAGIC:
        raise DamagedShardError(path)
    while len(header := file.read(FRAME_HEADER.size)) == FRAME_HEADER.size:
        count, size, crc = FRAME_HEADER.unpack(header)
        if count == size == crc == 0:
            return
        if count > FRAME_HSPS or size > 16 * count or zlib.crc32(payload := file.read(size)) != crc:
            break
        yield count, payload
    raise DamagedShardError(path)


def _in_frames(batches: Iterable[Hsps]) -> Iterator[Hsps]:
    frame, filled = np.empty(FRAME_HSPS, HSP), 0
    for batch in batches:
        while len(batch):
            taken, batch = np.split(batch, [FRAME_HSPS - filled])
            _columns(frame)[filled : filled + len(taken)] = _columns(taken)
            filled += len(taken)
            if filled == FRAME_HSPS:
                yield frame
                filled = 0
    if filled:
        yield frame[:filled]


def _columns(hsps: Hsps) -> NDArray[np.uint32]:
    """As a plain array, which NumPy copies much faster than a structured one."""
    return np.ascontiguousarray(hsps).view("<u4").reshape(-1, 3)


def _checksum(hsps: Hsps, so_far: int) -> int:
    """A sum of hashes, which their order cannot change."""
    mixed = hsps["a"].astype(np.uint64) << 32 | hsps["b"]
    mixed *= np.uint64(0x9E3779B97F4A7C15)
    mixed ^= mixed >> 29
    mixed += hsps["windows"]
    mixed *= np.uint64(0xBF58476D1CE4E5B9)
    mixed ^= mixed >> 32
    return (so_far + int(mixed.sum())) % 2**64


def _pack(hsps: Hsps) -> bytes:
    keys = hsps["a"].astype(np.uint64) << 32 | np.arange(len(hsps), dtype=np.uint32)
    keys.sort()
    a, b, windows = _columns(hsps).take(keys.astype(np.uint32), axis=0).T
    high = b >> 16
    columns = (
        *_pack_small(np.diff(a, prepend=np.uint32(0))),
        *_pack_small(windows),
        b.astype("<u2"),
        high.astype("u1" if high.max() < 256 else "<u2"),
    )
    return b"".join(column.tobytes() for column in columns)


def _pack_small(numbers: NDArray[np.uint32]) -> tuple[NDArray[Any], NDArray[Any]]:
    return np.minimum(numbers, 255).astype("u1"), numbers[numbers >= 255].astype("<u4")


def _unpack(count: int, payload: bytes) -> Hsps:
    hsps = np.empty(count, HSP)
    steps, at = _unpack_small(count, payload, 0)
    hsps["a"] = np.cumsum(steps, out=steps)
    hsps["windows"], at = _unpack_small(count, payload, at)
    low = np.frombuffer(payload, "<u2", count, at)
    at += low.nbytes
    high = np.frombuffer(payload, "u1" if len(payload) - at == count else "<u2", count, at)
    hsps["b"] = high.astype(np.uint32) << 16 | low
    return hsps


def _unpack_small(count: int, payload: bytes, at: int) -> tuple[NDArray[np.uint32], int]:
    small = np.frombuffer(payload, "u1", count, at)
    large = np.flatnonzero(small == 255)
    numbers = small.astype(np.uint32)
    numbers[large] = np.frombuffer(payload, "<u4", len(large), at + count)
    return numbers, at + count + 4 * len(large)
