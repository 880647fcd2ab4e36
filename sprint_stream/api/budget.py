"""Shares the user's memory between what the process holds and what its stages may use."""

import math
import shutil
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from sprint_stream.api.options import Options
from sprint_stream.api.scratch import scratch_folder
from sprint_stream.core.errors import ResourceError
from sprint_stream.core.resources import MB, Resources
from sprint_stream.formats.display import file_size
from sprint_stream.indexing import resolve_backend

# Measured with CPython 3.11 on Linux, and rounded up. The RSS itself is not consulted: in a
# notebook it would count the user's own data.
_INTERPRETER = 60 * MB  # with NumPy, joblib, click, rich and the kernels
_SQLITE_WRITER = 30 * MB  # its page cache and one sort
_LOADED_BY_SQLITE_UTILS = {"pandas": 40 * MB, "pyarrow": 50 * MB}
_DASK_CLIENT = 50 * MB
_PER_PROTEIN = 250
_PER_RESIDUE = 1  # what the allocator keeps of the sequences that were read
_PER_KNOWN_PAIR = 48
# While the input is read and matched, before any stage starts.
_READING_PER_PROTEIN = 700
_READING_PER_RESIDUE = 1

# Estimates of disk space can be far off, so only a disk with under this share of one is refused.
_PLAINLY_TOO_LITTLE = 0.25


@dataclass(frozen=True)
class Holdings:
    """What the process keeps in memory besides a stage's own arrays."""

    proteins: int
    residues: int
    known: int = 0
    writes: bool = False
    creates: bool = False
    # Bytes of anything else, such as the pairs that were given to be scored.
    extra: int = 0

    def size(self, options: Options) -> int:
        size = _INTERPRETER + self.extra
        size += self.proteins * _PER_PROTEIN + self.known * _PER_KNOWN_PAIR
        if self.writes:
            size += _SQLITE_WRITER + self.residues * _PER_RESIDUE
        if self.creates:
            size += sum(x for module, x in _LOADED_BY_SQLITE_UTILS.items() if _comes(module))
        if options.dask is not None:
            size += _DASK_CLIENT
        return size

    def least_budget(self, options: Options, least: int) -> int:
        """The least `--memory` that leaves `least` bytes for a stage, in whole megabytes."""
        reading = self.proteins * _READING_PER_PROTEIN + self.residues * _READING_PER_RESIDUE
        return math.ceil((self.size(options) + max(least, reading)) / MB) * MB

    def require(self, options: Options, least: int) -> None:
        if options.memory < (budget := self.least_budget(options, least)):
            raise ResourceError(
                f"A memory budget of {file_size(options.memory)} is too small for this job. "
                f"The least that would do is --memory {budget // MB}MB."
            )

    def resources(self, options: Options, scratch: Path) -> Resources:
        if options.dask is None:
            resolve_backend(options.backend)  # Refuses one that this processor lacks.
        memory = options.memory - self.size(options)
        return Resources(memory, options.thread_count(), scratch, options.backend)


def _comes(module: str) -> bool:
    """Whether sqlite-utils, which makes new databases, brings this module with it."""
    return module in sys.modules if "sqlite_utils" in sys.modules else bool(find_spec(module))


@contextmanager
def standalone_resources(
    options: Options, beside: Path, holdings: Holdings, least: int, label: str = ""
) -> Iterator[Resources]:
    """Resources for work without an open database. Scratch files go next to the file `beside`."""
    holdings.require(options, least)
    with scratch_folder(beside, options.scratch, label) as scratch:
        yield holdings.resources(options, scratch)


def require_disk(needs: Iterable[tuple[Path, int]]) -> None:
    """Refuses if the estimated bytes that go into these folders plainly do not fit."""
    totals: Counter[int] = Counter()
    folders: dict[int, Path] = {}
    for folder, size in needs:
        device = folder.stat().st_dev
        totals[device] += size
        folders.setdefault(device, folder)
    for device, folder in folders.items():
        free = shutil.disk_usage(folder).free
        if free < totals[device] * _PLAINLY_TOO_LITTLE:
            raise ResourceError(
                f"The disk that holds {folder} has {file_size(free)} free, and this job needs "
                f"about {file_size(totals[device])} there. Make room, or choose another disk for "
                "the database or for --scratch."
            )
