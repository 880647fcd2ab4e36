"""Every protein that was ever indexed, end to end in one file of residues."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.alphabet import SEPARATOR, encode
from sprint_stream.core.errors import InputError
from sprint_stream.core.files import fingerprint, map_array, written_whole
from sprint_stream.core.method import MAX_K, Method

# Separators at both ends, so that kernels can read around any position without checking.
MARGIN = 2 * MAX_K
MAX_POSITIONS = 2**32 - 1
RESIDUES_SUFFIX = ".residues"


def append_proteins(
    codes: bytearray, sequences: Iterable[str]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Lays the proteins after `codes`, closes it with a margin, and returns starts and lengths."""
    ends = [len(codes)]
    for sequence in sequences:
        codes += encode(sequence)
        codes.append(SEPARATOR)
        ends.append(len(codes))
    codes += bytes([SEPARATOR]) * MARGIN
    if len(codes) > MAX_POSITIONS:
        raise InputError(
            f"An index holds at most {MAX_POSITIONS:,} residues, those of removed proteins "
            "included. Index fewer proteins, in a new database."
        )
    bounds = np.array(ends, dtype=np.int64)
    return bounds[:-1], np.diff(bounds) - 1


class Corpus:
    """The proteins by slot, which is their order of arrival. Removed ones keep their slots."""

    def __init__(self, folder: Path, method: Method, sequences: Iterable[str]) -> None:
        codes = bytearray([SEPARATOR]) * MARGIN
        self.folder = folder.absolute()
        self.method = method
        self.starts, self.lengths = append_proteins(codes, sequences)
        self.key = fingerprint(np.frombuffer(codes, np.uint8))
        self.letters = sum(1 << code for code in range(SEPARATOR) if code in codes)  # as bits
        self.residues_path = self.folder / f"{self.key}{RESIDUES_SUFFIX}"
        if not self._file_holds(codes):
            self.folder.mkdir(exist_ok=True)
            with written_whole(self.residues_path, durable=False) as file:
                file.write(codes)

    def _file_holds(self, codes: bytearray) -> bool:
        try:
            with self.residues_path.open("rb") as file:
                step = 1 << 20
                return all(
                    file.read(step) == codes[at : at + step]
                    for at in range(0, len(codes) + 1, step)
                )
        except FileNotFoundError:
            return False

    def __len__(self) -> int:
        return len(self.starts)

    def residues(self) -> NDArray[np.uint8]:
        return map_array(self.residues_path, np.uint8)

    def position_of(self, slot: int) -> int:
        """Where a slot begins. The slot after the last one may be asked for."""
        return MARGIN + slot + int(self.lengths[:slot].sum())

    def seed_positions(
        self, seed: int, slots: tuple[int, int]
    ) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Starts and stops of the places where a seed fits, in proteins that have a window."""
        starts, lengths = self.starts[slice(*slots)], self.lengths[slice(*slots)]
        long_enough = lengths >= self.method.k
        span = len(self.method.seeds[seed])
        return starts[long_enough], (starts + lengths - span + 1)[long_enough]
