"""Sorts more records than fit in memory: sorted spills on scratch, merged batch by batch.

Records are structured arrays. A key is the name of an integer or float field; "-name" sorts
downwards. Every sort here is stable, so the result does not depend on the memory.
"""

import tempfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Records = NDArray[Any]

# Larger sorts in memory are no faster for each record, and would keep Ctrl-C waiting.
_MOST_ROWS = 1 << 21
_LEAST_ROWS = 64
_MOST_SPILLS_MERGED = 256
# For each record, beside its copies: the packed key, a field's codes, the order and a temporary.
_SORTING_BYTES = 40


def sorted_batches(
    batches: Iterable[Records], keys: Sequence[str], memory: int, scratch: Path
) -> Iterator[Records]:
    """Yields all the records in the order of `keys`, in batches that are never empty.

    `memory` covers the batch that was yielded last, but not the one that is being read.
    """
    batches = iter(batches)
    first = next(batches, None)
    if first is None:
        return
    dtype = first.dtype
    rows = min(_MOST_ROWS, max(_LEAST_ROWS, memory // (4 * dtype.itemsize + _SORTING_BYTES)))
    loads = _regrouped(chain([first], batches), dtype, rows)
    del first
    with tempfile.TemporaryDirectory(prefix="sort-", dir=scratch) as folder:
        spills: list[Path] = []
        for load in loads:
            if not spills and len(load) < rows:
                yield load.take(sort_order(load, keys))
                return
            spills.append(_spill([load.take(sort_order(load, keys))], Path(folder)))
            del load
        while len(spills) > _MOST_SPILLS_MERGED:
            spills = [
                _spill(
                    _merged(spills[at : at + _MOST_SPILLS_MERGED], dtype, keys, rows), Path(folder)
                )
                for at in range(0, len(spills), _MOST_SPILLS_MERGED)
            ]
        yield from _merged(spills, dtype, keys, rows)


def sort_order(records: Records, keys: Sequence[str]) -> NDArray[np.int64]:
    """What `np.lexsort` gives, several times as fast.

    The keys' bits are packed above each record's place into 64-bit words, which numpy sorts with
    vector code. Keys that need more than one word take several passes, the lowest bits first.
    """
    if len(records) < 2:
        return np.arange(len(records))
    place_bits = (len(records) - 1).bit_length()
    order: NDArray[np.int64] | None = None
    words, used = np.arange(len(records), dtype=np.uint64), place_bits

    def sorted_by_words() -> NDArray[np.int64]:
        words.sort()
        places = np.bitwise_and(words, (1 << place_bits) - 1, out=words).view(np.int64)
        return places if order is None else order.take(places)

    for key in reversed(keys):
        codes = _codes(records, key)
        bits, done = int(codes.max()).bit_length(), 0
        while done < bits:
            if used == 64:
                order = sorted_by_words()
                words, used = np.arange(len(records), dtype=np.uint64), place_bits
            part = codes >> done if order is None else codes.take(order) >> done
            words |= np.left_shift(part, used, out=part)
            taken = min(bits - done, 64 - used)
            done, used = done + taken, used + taken
    return sorted_by_words()


def read_batches(path: Path, dtype: DTypeLike, rows: int) -> Iterator[Records]:
    """The records of a raw file, at most `rows` at a time."""
    with path.open("rb") as file:
        while True:
            batch = np.empty(rows, dtype)
            count = file.readinto(batch.view(np.uint8).data) // batch.itemsize
            if not count:
                return
            yield batch[:count]


def _codes(records: Records, key: str) -> NDArray[np.uint64]:
    """Unsigned numbers, from 0, that rise in the order that `key` asks for."""
    field = records[key.removeprefix("-")]
    if field.dtype.kind == "f":
        # Adding zero makes -0.0 equal to 0.0. The bits of negative floats run backwards.
        field = np.add(field, 0.0, dtype=np.float64).view(np.int64)
        field ^= (field >> 63) & np.iinfo(np.int64).max
    else:
        field = field.astype(np.uint64 if field.dtype.kind == "u" else np.int64)
    if key.startswith("-"):
        np.invert(field, out=field)
    field -= field.min()
    return field.view(np.uint64)


def _opaque(records: Records) -> Records:
    """The same records as plain bytes, which numpy copies far faster than field by field."""
    return records.view(f"V{records.itemsize}")


def _regrouped(batches: Iterable[Records], dtype: np.dtype[Any], rows: int) -> Iterator[Records]:
    """Loads of `rows` records and a shorter last one, each in the same buffer."""
    load, filled = np.empty(rows, dtype), 0
    for batch in batches:
        rest = _opaque(batch.astype(dtype, copy=False))
        while len(rest):
            taken = min(len(rest), rows - filled)
            _opaque(load)[filled : filled + taken] = rest[:taken]
            rest, filled = rest[taken:], filled + taken
            if filled == rows:
                yield load
                filled = 0
    if filled:
        yield load[:filled]


def _spill(batches: Iterable[Records], folder: Path) -> Path:
    with tempfile.NamedTemporaryFile(dir=folder, delete=False) as file:
        for batch in batches:
            file.write(batch.view(np.uint8).data)
    return Path(file.name)


def _merged(
    spills: list[Path], dtype: np.dtype[Any], keys: Sequence[str], rows: int
) -> Iterator[Records]:
    """Merges sorted files and removes them. Of equal records, the earlier file's come first."""

    def key_of(record: np.void) -> tuple[float, ...]:
        return tuple(
            -record[key[1:]].item() if key.startswith("-") else record[key].item() for key in keys
        )

    share = max(1, rows // max(1, len(spills)))
    heads = dict.fromkeys(spills, np.empty(0, dtype))
    done = dict.fromkeys(spills, 0)
    while True:
        for path in list(heads):
            if done[path] * dtype.itemsize == path.stat().st_size:
                del heads[path]
                path.unlink()
            elif not len(heads[path]):
                heads[path] = np.fromfile(path, dtype, share, offset=done[path] * dtype.itemsize)
        if not heads:
            return
        # Nothing that is still unread can come before the least of the heads' last records.
        limiting = min(heads, key=lambda path: key_of(heads[path][-1]))
        limit = key_of(heads[limiting][-1])
        parts, bisect = [], bisect_right
        for path, head in heads.items():
            if count := bisect(head, limit, key=key_of):
                parts.append(_opaque(head[:count]))
                heads[path] = np.empty(0, dtype)
                done[path] += count
            if path == limiting:
                bisect = bisect_left
        batch = np.concatenate(parts).view(dtype)
        del parts
        batch = batch.take(sort_order(batch, keys))
        yield batch
